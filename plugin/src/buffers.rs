//! Maps the host's audio buffers to the channels that the plugin expects.
//!
//! A missing input is silent, and a missing output is skipped. The output is copied to the host last, since the host
//! may use the same buffers for input.

use std::ops::Range;

use earfield_project::playing::MOST_CHANNELS;

use crate::pointers::items;

/// One bus, as a plugin format lays it out.
pub trait Bus {
    /// The array with a pointer to each channel's samples, and the array's length.
    fn channels(&self) -> (*mut *mut f32, usize);
}

/// The host's buffers for one block.
pub struct HostBuffers<'a, B> {
    frames: usize,
    inputs: &'a [B],
    outputs: &'a [B],
    /// A bit for each deactivated input bus, whose buffers may hold garbage.
    inactive_inputs: u64,
}

impl<'a, B: Bus> HostBuffers<'a, B> {
    /// # Safety
    ///
    /// Each pointer in an active bus is null, or valid for `'a`. Each channel has `frames` samples of 32 bits.
    pub unsafe fn new(
        frames: usize,
        [inputs, outputs]: [&'a [B]; 2],
        inactive_inputs: u64,
    ) -> Self {
        Self { frames, inputs, outputs, inactive_inputs }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    /// The samples of a channel of one of this block's buses, unless either is missing.
    fn channel(bus: Option<&B>, index: usize) -> Option<*mut f32> {
        let (channels, count) = bus?.channels();
        // SAFETY: the caller of `new` guarantees the array.
        unsafe { items(channels, count) }.get(index).copied().filter(|start| !start.is_null())
    }

    fn input(&self, bus: usize, index: usize) -> Option<*mut f32> {
        Self::channel(self.inputs.get(bus).filter(|_| self.inactive_inputs >> bus & 1 == 0), index)
    }

    fn output(&self, index: usize) -> Option<*mut f32> {
        Self::channel(self.outputs.first(), index)
    }

    pub fn silence_output(&self) {
        for start in (0..2).filter_map(|ear| self.output(ear)) {
            // SAFETY: the caller of `new` guarantees the pointer.
            unsafe { start.write_bytes(0, self.frames) };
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
        host: &HostBuffers<impl Bus>,
        samples: Range<usize>,
        render: impl FnOnce(&[&[f32]], [&mut [f32]; 2]),
    ) {
        assert!(samples.end <= host.frames());
        let (mut inputs, len) = ([&[][..]; MOST_CHANNELS], samples.len());
        for (input, &(bus, channel)) in inputs.iter_mut().zip(&self.inputs) {
            if let Some(start) = host.input(bus, channel) {
                // SAFETY: `HostBuffers` guarantees the pointer, and nothing writes there until `render` is done.
                let part = unsafe { std::slice::from_raw_parts(start.add(samples.start), len) };
                // Most channels are silent most of the time, and an empty slice is the cheapest to render.
                *input = if is_silent(part) { &[] } else { part };
            }
        }
        render(&inputs[..self.inputs.len()], self.ears.each_mut().map(|ear| &mut ear[..len]));

        for (channel, ear) in self.ears.iter().enumerate() {
            if let Some(start) = host.output(channel) {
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
