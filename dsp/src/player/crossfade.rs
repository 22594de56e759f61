//! Changes renderers in mid-play.
//!
//! The input fades from the old renderer to the new, and the old one then rings out. Neither is
//! cut off nor started with a jolt, whatever their heads, engines and latencies.

use std::mem;
use std::sync::Arc;

use super::channels::Channels;
use super::mailbox::Mailbox;
use crate::renderer::{Inputs, Renderer};
use crate::simd::filled;

/// Twice what a renderer takes to glide a gain.
const FADE_SECONDS: f64 = 0.04;
/// A room can ring for longer than the next change should wait. It is faded out over this time.
const LONGEST_RING_SECONDS: f64 = 0.5;

struct Leaving {
    renderer: Box<Renderer>,
    /// For how many more samples it can be heard, and over how many of the last it fades.
    remaining: usize,
    fade_out: usize,
}

pub(super) struct Crossfade {
    pub current: Box<Renderer>,
    leaving: Option<Leaving>,
    leaving_ears: [Vec<f32>; 2],
    mailbox: Arc<Mailbox>,
    sample_rate: f64,
}

impl Crossfade {
    pub fn new(
        first: Renderer,
        mailbox: Arc<Mailbox>,
        sample_rate: f64,
        scratch_len: usize,
    ) -> Self {
        let leaving_ears = [0, 1].map(|_| filled(0.0, scratch_len));
        Self { current: Box::new(first), leaving: None, leaving_ears, mailbox, sample_rate }
    }

    pub fn reset(&mut self) {
        self.current.reset();
        self.leaving.iter_mut().for_each(|leaving| leaving.remaining = 0);
    }

    pub fn process<'a>(
        &mut self,
        channels: &Channels,
        inputs: &'a Inputs<'a>,
        [left, right]: [&mut [f32]; 2],
    ) {
        if let Some(done) = self.leaving.take_if(|leaving| leaving.remaining == 0) {
            // If the last one has not been freed yet, that one waits here in its place.
            self.leaving =
                self.mailbox.retire(done.renderer).map(|renderer| Leaving { renderer, ..done });
        }
        if self.leaving.is_none()
            && let Some(new) = self.mailbox.take_new()
        {
            self.start(new, channels, left.len());
            channels.apply(&mut self.current, true);
        } else {
            channels.apply_changes(&mut self.current);
        }
        self.current.process_block(inputs, left, right);
        self.add_leaving(channels, inputs, [left, right]);
    }

    fn start(&mut self, new: Box<Renderer>, channels: &Channels, block: usize) {
        let old = mem::replace(&mut self.current, new);
        let samples = |seconds: f64| (seconds * self.sample_rate) as usize;
        let (tail, longest) = (old.tail_samples(), samples(LONGEST_RING_SECONDS));
        let mut remaining = 0;
        if !old.is_at_rest() {
            remaining = tail.min(longest) + old.latency_samples() + block + samples(FADE_SECONDS);
            channels.apply(&mut self.current, false);
        } else {
            channels.apply_after_rest(&mut self.current);
        }
        self.current.process_block(&|_| &[], &mut [], &mut []);
        let fade_out = if tail > longest { longest } else { 1 };
        self.leaving = Some(Leaving { renderer: old, remaining, fade_out });
    }

    fn add_leaving<'a>(
        &mut self,
        channels: &Channels,
        inputs: &'a Inputs<'a>,
        mut ears: [&mut [f32]; 2],
    ) {
        let Some(Leaving { renderer, remaining, fade_out }) = &mut self.leaving else { return };
        channels.apply(renderer, false);
        let (len, longest) = (ears[0].len().min(*remaining), self.leaving_ears[0].len());
        for start in (0..len).step_by(longest) {
            let [left, right] =
                self.leaving_ears.each_mut().map(|ear| &mut ear[..longest.min(len - start)]);
            renderer.process_block(
                &|channel| inputs(channel).get(start..).unwrap_or_default(),
                left,
                right,
            );
            for (ear, old) in ears.iter_mut().zip([left, right]) {
                for (index, old) in (start..).zip(old) {
                    ear[index] += *old * ((*remaining - index) as f32 / *fade_out as f32).min(1.0);
                }
            }
        }
        *remaining -= len;
    }
}

impl Drop for Crossfade {
    fn drop(&mut self) {
        self.mailbox.close();
    }
}
