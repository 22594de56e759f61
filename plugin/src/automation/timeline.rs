//! The host's transport at each sample of a block. A CLAP host may change the tempo, or jump, inside a block.

use std::iter::Peekable;

use earfield_project::playing::Transport;

pub struct Timeline<I: Iterator> {
    /// The last transport that the host gave, and the sample that it is for.
    newest: (usize, Transport),
    changes: Peekable<I>,
    sample_rate: f64,
}

impl<I: Iterator<Item = (usize, Transport)>> Timeline<I> {
    /// `first` is for the block's first sample. `changes` come with their samples, in time order.
    pub fn new(first: Transport, changes: I, sample_rate: f64) -> Self {
        Self { newest: (0, first), changes: changes.peekable(), sample_rate }
    }

    /// The transport at `sample`, and for how many samples it holds. `sample` must not decrease from call to call.
    pub fn at(&mut self, sample: usize) -> (Transport, usize) {
        while let Some(change) = self.changes.next_if(|change| change.0 <= sample) {
            self.newest = change;
        }
        let (since, transport) = self.newest;
        let lasts = self.changes.peek().map_or(usize::MAX, |change| change.0 - sample);
        (transport.after((sample - since) as f64 / self.sample_rate), lasts)
    }
}
