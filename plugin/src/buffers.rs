//! Maps the host's audio buffers to the channels that the plugin expects.
//!
//! A missing input is silent, and a missing output is skipped. The output is copied to the host last, since the host
//! may use the same buffers for input.

use std::ops::Range;

use earfield_project::playing::MOST_CHANNELS;

/// The host's buffers for one block.
///
/// # Safety
///
/// Each pointer is null, or valid for [`Self::frames`] samples for as long as `self` lives.
pub unsafe trait HostBuffers {
    fn frames(&self) -> usize;
    fn input(&self, bus: usize, channel: usize) -> *mut f32;
    fn output(&self, channel: usize) -> *mut f32;

    fn silence_output(&self) {
        for start in
            [0, 1].map(|channel| self.output(channel)).into_iter().filter(|it| !it.is_null())
        {
            // SAFETY: the implementation guarantees the pointer.
            unsafe { start.write_bytes(0, self.frames()) };
        }
    }
}

pub struct Buffers {
    /// The bus of each input channel, and the channel's index in that bus.
    inputs: Vec<(usize, usize)>,
    ears: [Vec<f32>; 2],
}

impl Buffers {
    pub fn new(channels_by_bus: impl Iterator<Item = u32>, longest_block: usize) -> Self {
        let channels = |(bus, count)| (0..count as usize).map(move |channel| (bus, channel));
        Self {
            inputs: channels_by_bus.enumerate().flat_map(channels).take(MOST_CHANNELS).collect(),
            ears: [0, 1].map(|_| vec![0.0; longest_block]),
        }
    }

    pub fn channels(&self) -> usize {
        self.inputs.len()
    }

    pub fn longest_block(&self) -> usize {
        self.ears[0].len()
    }

    /// Calls `render` with the input channels and the two outputs, for these `samples` of the host's block.
    ///
    /// # Panics
    ///
    /// If the `samples` are not within the block, or are more than the longest block.
    pub fn process(
        &mut self,
        host: &impl HostBuffers,
        samples: Range<usize>,
        render: impl FnOnce(&[&[f32]], [&mut [f32]; 2]),
    ) {
        assert!(samples.end <= host.frames());
        let (mut inputs, len) = ([&[][..]; MOST_CHANNELS], samples.len());
        for (input, &(bus, channel)) in inputs.iter_mut().zip(&self.inputs) {
            let start = host.input(bus, channel);
            if !start.is_null() {
                // SAFETY: `HostBuffers` guarantees the pointer, and nothing writes there until `render` is done.
                let part = unsafe { std::slice::from_raw_parts(start.add(samples.start), len) };
                // Most channels are silent most of the time, and an empty slice is the cheapest to render.
                *input = if is_silent(part) { &[] } else { part };
            }
        }
        render(&inputs[..self.inputs.len()], self.ears.each_mut().map(|ear| &mut ear[..len]));

        for (channel, ear) in self.ears.iter().enumerate() {
            let start = host.output(channel);
            if !start.is_null() {
                // SAFETY: `HostBuffers` guarantees the pointer, and `ear` is our own.
                unsafe { start.add(samples.start).copy_from(ear.as_ptr(), len) };
            }
        }
    }
}

/// Checks 64 samples at a time, so that the loop vectorises and still stops early.
fn is_silent(samples: &[f32]) -> bool {
    samples.chunks(64).all(|part| part.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0)
}
