//! Hands headphone correction over between a scene's tracks and its Monitor, so that nothing is corrected twice.
//!
//! The Monitor hears the tracks late: Reaper renders tracks 200 ms ahead. So whoever corrects stops first, and the
//! other starts afterwards. The sound in between is not corrected.
//!
//! - The Monitor *claims* the correction, and the tracks stop. The Monitor starts once no track has corrected for
//!   longer than a host renders ahead.
//! - A bypassed Monitor fades its correction out, and then gives up the claim.
//! - A host may stop processing the Monitor without a word. The tracks then take the correction back by themselves.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::fade::FADE_SECONDS;
use super::stream::Stream;

/// How far ahead of the Monitor a host may render the tracks, besides two blocks.
const RENDERED_AHEAD_SECONDS: f64 = 0.3;
/// For how long a track sounds with no block from the Monitor, besides two blocks, before the track corrects again.
const PATIENCE_SECONDS: f64 = 1.0;

/// What the audio threads of one scene share.
#[derive(Default)]
pub struct Handover {
    is_claimed: AtomicBool,
    monitor_blocks: AtomicUsize,
    /// Whether anything but the leading Monitor has corrected sound since that Monitor last looked.
    has_other_corrected: AtomicBool,
}

impl Handover {
    pub fn set_claimed(&self, is_claimed: bool) {
        self.is_claimed.store(is_claimed, SeqCst);
    }

    pub fn is_claimed(&self) -> bool {
        self.is_claimed.load(SeqCst)
    }
}

fn samples_and_two_blocks(seconds: f64, stream: Stream) -> usize {
    (seconds * stream.sample_rate) as usize + 2 * stream.longest_block
}

/// A track's side of the handover.
pub struct TrackHandover {
    seen_monitor_blocks: usize,
    /// How many samples of sound the track has played since the Monitor's last block.
    unanswered_samples: usize,
    patience_samples: usize,
}

impl TrackHandover {
    pub fn new(stream: Stream) -> Self {
        let patience_samples = samples_and_two_blocks(PATIENCE_SECONDS, stream);
        Self { seen_monitor_blocks: 0, unanswered_samples: 0, patience_samples }
    }

    /// Whether the correction of the next block is up to the track, though its scene has a Monitor.
    pub fn has_turn(&mut self, handover: &Handover, is_bouncing: bool) -> bool {
        let blocks = handover.monitor_blocks.load(SeqCst);
        // A stem or a frozen track does not pass the Monitor, and must not change its tone after a second.
        if std::mem::replace(&mut self.seen_monitor_blocks, blocks) != blocks || is_bouncing {
            self.unanswered_samples = 0;
        }
        !handover.is_claimed() || self.unanswered_samples > self.patience_samples
    }

    /// Call this with each block that the track has rendered.
    pub fn note_block(&mut self, handover: &Handover, is_corrected: bool, ears: [&[f32]; 2]) {
        // A host may suspend the Monitor while the tracks are silent.
        if ears.iter().any(|ear| ear.iter().any(|&sample| sample != 0.0)) {
            self.unanswered_samples = self.unanswered_samples.saturating_add(ears[0].len());
            if is_corrected && !handover.has_other_corrected.load(SeqCst) {
                handover.has_other_corrected.store(true, SeqCst);
            }
        }
    }
}

/// Who corrects the Monitor's next block.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    Own,
    /// Another, or nobody. The Monitor's correction fades out.
    Other,
    /// The tracks took over while the host skipped the Monitor. The Monitor's correction must end with no fade.
    Overtaken,
}

/// A Monitor's side of the handover.
pub struct MonitorHandover {
    /// For how many more samples the input may hold another's correction.
    samples_to_wait: usize,
    longest_wait: usize,
    /// For how many more samples the Monitor's own correction would be heard if it began to fade out now.
    samples_to_fade: usize,
    longest_fade: usize,
}

impl MonitorHandover {
    pub fn new(stream: Stream) -> Self {
        Self {
            samples_to_wait: 0,
            longest_wait: samples_and_two_blocks(RENDERED_AHEAD_SECONDS, stream),
            samples_to_fade: 0,
            longest_fade: (FADE_SECONDS * stream.sample_rate) as usize + 1,
        }
    }

    /// A bounce holds nothing that was rendered before the bounce began.
    pub fn begin_bounce(&mut self, handover: &Handover, is_leading: bool) {
        if is_leading {
            self.samples_to_wait = 0;
            handover.has_other_corrected.store(false, SeqCst);
        }
    }

    /// Call this before each block of `len` samples. Only the scene's leading Monitor ever has its turn.
    pub fn advance(
        &mut self,
        handover: &Handover,
        (is_leading, is_bypassed): (bool, bool),
        len: usize,
    ) -> Turn {
        let is_heard = self.samples_to_fade > 0;
        self.samples_to_fade = self.samples_to_fade.saturating_sub(len);
        if is_leading {
            handover.monitor_blocks.fetch_add(1, SeqCst);
            handover.set_claimed(!is_bypassed || is_heard);
        } else if is_heard {
            handover.has_other_corrected.store(true, SeqCst);
        }
        if !is_leading || is_bypassed {
            self.samples_to_wait = self.longest_wait;
            Turn::Other
        } else if handover.has_other_corrected.swap(false, SeqCst) {
            (self.samples_to_wait, self.samples_to_fade) = (self.longest_wait, 0);
            if is_heard { Turn::Overtaken } else { Turn::Other }
        } else if self.samples_to_wait > 0 {
            self.samples_to_wait = self.samples_to_wait.saturating_sub(len);
            Turn::Other
        } else {
            self.samples_to_fade = self.longest_fade;
            Turn::Own
        }
    }
}
