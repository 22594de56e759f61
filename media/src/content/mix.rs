//! One input channel of the player, as a weighted sum of a file's channels.

use std::ops::Range;

use crate::audio::Input;

#[derive(Clone)]
pub struct Tap {
    pub channel: usize,
    pub gain: f32,
    /// When the tap is heard, in seconds from the start of the file.
    pub seconds: Range<f64>,
}

impl Tap {
    pub const ALWAYS: Range<f64> = 0.0..f64::INFINITY;

    pub fn new(channel: usize, gain: f32) -> Self {
        Self { channel, gain, seconds: Self::ALWAYS }
    }
}

#[derive(Clone, Default)]
pub struct Mix {
    pub taps: Vec<Tap>,
    samples: Vec<f32>,
}

impl Mix {
    pub fn of(taps: impl IntoIterator<Item = Tap>) -> Self {
        Self { taps: taps.into_iter().collect(), samples: Vec::new() }
    }

    pub fn plain(channel: usize) -> Self {
        Self::of([Tap::new(channel, 1.0)])
    }

    /// The file's channel, if the mix is just that channel unchanged and so needs no copy.
    fn as_plain(&self) -> Option<usize> {
        match &self.taps[..] {
            [tap] if tap.gain == 1.0 && tap.seconds == Tap::ALWAYS => Some(tap.channel),
            _ => None,
        }
    }

    /// Mixes the `file`'s current block, which begins at sample `start`.
    pub fn advance(&mut self, file: &Input, start: u64) {
        self.samples.clear();
        if self.as_plain().is_some() {
            return;
        }
        for tap in &self.taps {
            let block = file.block(tap.channel);
            let place = |seconds: f64| {
                let frame = (seconds * f64::from(file.sample_rate())).round() as u64;
                frame.saturating_sub(start).min(block.len() as u64) as usize
            };
            self.samples.resize(block.len(), 0.0);
            let heard = self.samples.iter_mut().zip(block).take(place(tap.seconds.end));
            heard
                .skip(place(tap.seconds.start))
                .for_each(|(sum, sample)| *sum += tap.gain * sample);
        }
    }

    pub fn block<'a>(&'a self, file: &'a Input) -> &'a [f32] {
        self.as_plain().map_or(&self.samples, |channel| file.block(channel))
    }
}
