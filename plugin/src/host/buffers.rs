//! Gives the framework the buses that it expects, whatever the host has brought.
//!
//! A channel that is missing is silent, and one that the host does not want goes nowhere. The ears
//! are written to the host's buffers last, since those may be the buffers of any input.

use std::ops::Range;
use std::ptr::null_mut;

use clap_sys::audio_buffer::clap_audio_buffer;

/// Buses have one or two channels.
type Channels = [*mut f32; 2];

/// The host's buffers for one block. Each pointer is null, or good for the whole block.
pub trait HostBuffers {
    fn input(&self, bus: usize, channel: usize) -> *mut f32;
    fn output(&self, channel: usize) -> *mut f32;
}

pub struct Buffers {
    silence: Vec<f32>,
    ears: [Vec<f32>; 2],
    /// The input buses, and then the output.
    channels: Vec<Channels>,
    buses: Vec<clap_audio_buffer>,
}

// SAFETY: the pointers are set anew for each block, and used only during it.
unsafe impl Send for Buffers {}

impl Buffers {
    pub fn new(input_channels: impl Iterator<Item = u32>, longest_block: usize) -> Self {
        let bus = |channel_count| clap_audio_buffer {
            data32: null_mut(),
            data64: null_mut(),
            channel_count,
            latency: 0,
            constant_mask: 0,
        };
        let buses: Vec<_> = input_channels.chain([2]).map(bus).collect();
        Self {
            silence: vec![0.0; longest_block],
            ears: [0, 1].map(|_| vec![0.0; longest_block]),
            channels: vec![[null_mut(); 2]; buses.len()],
            buses,
        }
    }

    pub fn longest_block(&self) -> usize {
        self.silence.len()
    }

    /// Has `render` fill the output bus from the input buses, for these `samples` of the host's
    /// block. They are no more than the longest block.
    pub fn process(
        &mut self,
        host: &impl HostBuffers,
        samples: Range<usize>,
        render: impl FnOnce(&[clap_audio_buffer], &mut clap_audio_buffer),
    ) {
        let (silence, output) = (self.silence.as_mut_ptr(), self.buses.len() - 1);
        for (index, (bus, channels)) in self.buses.iter_mut().zip(&mut self.channels).enumerate() {
            *channels = match index == output {
                true => self.ears.each_mut().map(|ear| ear.as_mut_ptr()),
                false => [0, 1].map(|channel| match host.input(index, channel) {
                    missing if missing.is_null() => silence,
                    start => start.wrapping_add(samples.start),
                }),
            };
            bus.data32 = channels.as_mut_ptr();
        }
        let (inputs, outputs) = self.buses.split_at_mut(output);
        render(inputs, &mut outputs[0]);

        for (channel, ear) in self.ears.iter().enumerate() {
            let (ear, start) = (&ear[..samples.len()], host.output(channel));
            if !start.is_null() {
                // SAFETY: `HostBuffers` vouches for the pointer, and `ear` is our own.
                unsafe { start.add(samples.start).copy_from(ear.as_ptr(), ear.len()) };
            }
        }
    }
}

/// The `index`th of `count` items at `items`, unless it is missing.
///
/// # Safety
///
/// `items` is null, or points at `count` items that outlive the result.
pub unsafe fn item<'a, T>(
    items: *const T,
    count: impl TryInto<usize>,
    index: usize,
) -> Option<&'a T> {
    let is_there = !items.is_null() && index < count.try_into().unwrap_or(0);
    // SAFETY: it is within the items.
    is_there.then(|| unsafe { &*items.add(index) })
}
