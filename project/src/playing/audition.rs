//! Plays the test sound for comparing heads. The editor renders the sound, and the audio thread loops it.
//!
//! The sound plays only while the editor is open and the host is neither playing nor bouncing, so it never gets
//! into an export.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use earfield_dsp::TestSound;

use crate::link::HostLink;
use crate::sync::{Latest, locked};

const FADE_SECONDS: f32 = 0.02;

/// A rendered test sound and its sample rate, or `None` for silence.
pub type Sound = Option<Arc<(TestSound, f64)>>;

#[derive(Default)]
pub struct Audition {
    sound: Mutex<Sound>,
    to_audio: Latest<Sound>,
    /// How far into the sound the audio thread is.
    pub seconds: AtomicF32,
    /// Whether the test sound is muted because the host is playing or bouncing.
    pub is_held: AtomicBool,
    /// Counts the audio thread's blocks, so that the editor can tell when the host sends none.
    pub blocks: AtomicUsize,
}

impl Audition {
    pub fn play(&self, sound: Sound) {
        *locked(&self.sound) = sound;
        self.to_audio.publish(|| locked(&self.sound).clone());
    }

    pub fn player(&self, sample_rate: f64) -> AuditionPlayer {
        let sound = self.to_audio.subscribe(|| locked(&self.sound).clone());
        AuditionPlayer { sound, sample_rate, position: 0, gain: 0.0 }
    }
}

pub struct AuditionPlayer {
    sound: triple_buffer::Output<Sound>,
    sample_rate: f64,
    /// Kept when the head changes, so that two heads are compared at the same point in the sound.
    position: usize,
    gain: f32,
}

impl AuditionPlayer {
    /// Mixes the test sound into `ears`. The old sound fades out before a new sound starts.
    pub fn add(
        &mut self,
        audition: &Audition,
        (host, is_playing): (&HostLink, bool),
        ears: [&mut [f32]; 2],
    ) {
        let is_held = is_playing || host.is_bouncing();
        audition.is_held.store(is_held, Relaxed);
        audition.blocks.fetch_add(1, Relaxed);
        if is_held {
            self.gain = 0.0;
        }
        if self.gain == 0.0 {
            self.sound.update();
        }
        let is_heard = !is_held && host.is_editor_open() && !self.sound.updated();
        let Some((sound, _)) =
            self.sound.peek_output_buffer().as_deref().filter(|sound| sound.1 == self.sample_rate)
        else {
            return self.position = 0;
        };
        let ([left, right], rate) = (ears, self.sample_rate as f32);
        let slope = if is_heard { 1.0 } else { -1.0 } / (FADE_SECONDS * rate);
        for frame in left.iter_mut().zip(right).filter(|_| !is_held) {
            self.position = (self.position + 1) % sound.ears[0].len();
            self.gain = (self.gain + slope).clamp(0.0, 1.0);
            *frame.0 += self.gain * sound.ears[0][self.position];
            *frame.1 += self.gain * sound.ears[1][self.position];
        }
        audition.seconds.store(self.position as f32 / rate, Relaxed);
    }
}
