//! Converts a stream's sample rate, with the filter's delay removed.

use anyhow::Result;
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler as _};

use super::Channels;

pub struct Resampler {
    /// Input at the old rate.
    pub waiting: Channels,
    fft: Fft<f32>,
    chunk: Channels,
    /// New samples per old sample.
    ratio: f64,
    /// Samples of the filter's own delay that are still to be dropped.
    delay: usize,
    taken: u64,
    given: u64,
}

impl Resampler {
    pub fn new(from: u32, to: u32, channels: usize) -> Result<Self> {
        // The filter is as long as a chunk, and delays by half of one. Chunks of an even number of
        // periods of the two rates make that a whole number of samples.
        let period =
            (1..=from).find(|&n| (u64::from(n) * u64::from(to)).is_multiple_of(from.into()));
        let chunk = 1024_usize.next_multiple_of(2 * period.unwrap_or(from) as usize);
        let window = rubato::WindowFunction::BlackmanHarris2;
        let fft = Fft::new_custom(
            from as usize,
            to as usize,
            chunk,
            1,
            channels,
            window,
            FixedSync::Both,
        )?;
        Ok(Self {
            waiting: vec![Vec::new(); channels],
            chunk: vec![vec![0.0; fft.output_frames_max()]; channels],
            ratio: f64::from(to) / f64::from(from),
            delay: fft.output_delay(),
            taken: 0,
            given: 0,
            fft,
        })
    }

    /// Resamples whole chunks from [`Self::waiting`] into `queue`. If the input `has_ended`, the rest is flushed
    /// too.
    pub fn drain_into(&mut self, queue: &mut Channels, has_ended: bool) -> Result<()> {
        let (channels, needed) = (queue.len(), self.fft.input_frames_next());
        let due = ((self.taken + self.waiting[0].len() as u64) as f64 * self.ratio).round() as u64;
        while self.waiting[0].len() >= needed || (has_ended && self.given < due) {
            self.taken += self.waiting[0].len().min(needed) as u64;
            for channel in &mut self.waiting {
                channel.resize(channel.len().max(needed), 0.0);
                // One bad sample would spread over the whole chunk.
                channel[..needed].iter_mut().filter(|x| !x.is_finite()).for_each(|x| *x = 0.0);
            }
            let input = SequentialSliceOfVecs::new(&self.waiting, channels, needed)?;
            let room = self.fft.output_frames_max();
            let mut output = SequentialSliceOfVecs::new_mut(&mut self.chunk, channels, room)?;
            let (_, made) = self.fft.process_into_buffer(&input, &mut output, None)?;

            let dropped = self.delay.min(made);
            let kept = (made - dropped).min((due - self.given) as usize);
            self.delay -= dropped;
            self.given += kept as u64;
            for ((queue, chunk), waiting) in
                queue.iter_mut().zip(&self.chunk).zip(&mut self.waiting)
            {
                queue.extend(&chunk[dropped..][..kept]);
                waiting.drain(..needed);
            }
        }
        Ok(())
    }
}
