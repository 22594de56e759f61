//! Delays each channel that has the Doppler effect, before the renderer gets it.
//!
//! So the reflections and the reverb have the pitch of the direct sound, and a change of renderer loses nothing that
//! is in flight.

use std::ops::Range;

use super::channels::Channels;
use crate::renderer::{Inputs, sanitise};
use crate::simd::{Aligned, Level, dispatch};
use crate::space::Doppler;

pub(super) struct Flights {
    /// Each channel's effect, and its output for the part in hand. Empty if the player does not play Doppler.
    channels: Vec<(Doppler, Aligned)>,
    /// In samples. A longer block is played in parts.
    pub longest_part: usize,
    level: Level,
    /// Whether any channel has the effect on.
    is_on: bool,
    /// Whether any sample has been played since the last reset.
    has_played: bool,
}

impl Flights {
    pub fn new(channels: usize, sample_rate: f64, longest_part: usize, level: Level) -> Self {
        let channel = |_| (Doppler::new(sample_rate), Aligned::zeroed(longest_part));
        Self {
            channels: (0..channels).map(channel).collect(),
            longest_part,
            level,
            is_on: false,
            has_played: false,
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(|(doppler, _)| doppler.reset());
        (self.is_on, self.has_played) = (false, false);
    }

    /// Begins a block of `len` samples, and returns whether any channel has the effect on.
    pub fn begin_block(&mut self, channels: &Channels, len: usize) -> bool {
        let has_played = self.has_played;
        self.has_played |= len > 0;
        if channels.has_doppler {
            self.is_on = false;
            for (number, (doppler, _)) in self.channels.iter_mut().enumerate() {
                // Of the empty blocks before the first sample, the last sets where the source starts.
                if !has_played && len == 0 {
                    doppler.reset();
                }
                let was_silent = !has_played || channels.was_idle(number);
                doppler.begin_block(channels.sound_origin(number), len, was_silent);
                self.is_on |= doppler.is_on();
            }
        }
        self.is_on
    }

    /// Delays this `part` of the block, which is no longer than the longest part.
    pub fn process(&mut self, inputs: &Inputs, part: Range<usize>) {
        let channels = self.channels.iter_mut().enumerate();
        for (number, (doppler, output)) in channels.filter(|(_, channel)| channel.0.is_on()) {
            let input = inputs(number).get(part.start..).unwrap_or_default();
            let (input, output) =
                (&input[..input.len().min(part.len())], &mut output[..part.len()]);
            dispatch!(self.level, simd => {
                let has_sound = sanitise(simd, input, (1.0, 1.0), output);
                doppler.process(simd, output, has_sound);
            });
        }
    }

    /// What [`Self::process`] has made of a `channel`, if that has the effect on.
    pub fn output(&self, channel: usize) -> Option<&[f32]> {
        self.channels.get(channel).filter(|(doppler, _)| doppler.is_on()).map(|channel| &*channel.1)
    }

    /// The longest flight that there can be, in samples, and whether any sound is in flight.
    pub fn in_flight(&self) -> (usize, bool) {
        let channels = if self.is_on { &self.channels[..] } else { &[] };
        channels.iter().fold((0, false), |(tail, is_sounding), (doppler, _)| {
            (tail.max(doppler.tail()), is_sounding || doppler.is_sounding())
        })
    }
}
