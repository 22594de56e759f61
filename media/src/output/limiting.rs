//! The library's limiter with its latency taken out, so that nothing shifts in time and the length stays.

use anyhow::Result;
use earfield_dsp::Limiter;

use super::block::Block;
use super::held::HeldRender;

pub struct Limiting {
    limiter: Limiter,
    /// How much of the limiter's latency is still to be dropped.
    early_frames: usize,
    lowest_gain: f32,
}

impl Limiting {
    pub fn new(limiter: Limiter) -> Self {
        Self { early_frames: limiter.latency_samples(), limiter, lowest_gain: 1.0 }
    }

    pub fn process(&mut self, mut block: Block) -> Block {
        let lowest_gain = self.limiter.process(&mut block.left, &mut block.right);
        self.lowest_gain = self.lowest_gain.min(lowest_gain);
        let early = self.early_frames.min(block.len());
        self.early_frames -= early;
        block.left.drain(..early);
        block.right.drain(..early);
        block
    }

    /// Passes the last frames to `take`. Returns the most that any sample was turned down in dB, if one was.
    pub fn finish(mut self, take: impl FnOnce(&Block) -> Result<()>) -> Result<Option<f64>> {
        take(&self.process(Block::silence(self.limiter.latency_samples())))?;
        Ok((self.lowest_gain < 1.0).then(|| -20.0 * f64::from(self.lowest_gain).log10()))
    }

    /// Passes a whole `render` through a gain and the limiter to `take`, and ends as [`Self::finish`] does.
    pub fn replay(
        mut self,
        render: &mut HeldRender,
        gain_db: f64,
        mut take: impl FnMut(&Block) -> Result<()>,
    ) -> Result<Option<f64>> {
        render.replay(gain_db, |block| take(&self.process(block)))?;
        self.finish(take)
    }
}
