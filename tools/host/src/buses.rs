//! The ways in which hosts hand over buses that are not in use.

use std::ptr::null_mut;

/// How one stereo bus comes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bus {
    /// With both channels.
    Whole,
    /// With its left channel alone.
    OneChannel,
    /// With no channels, and no array of them.
    NoChannels,
    /// With two channels, and no array of them.
    NullArray,
    /// With two channels whose samples are null pointers.
    NullSamples,
}

impl Bus {
    /// How many channels the bus has samples for.
    pub fn channels_heard(self) -> usize {
        match self {
            Self::Whole => 2,
            Self::OneChannel => 1,
            _ => 0,
        }
    }

    /// The count of channels and the array of them, as both formats take them.
    pub(crate) fn describe(self, channels: &mut [*mut f32; 2]) -> (u32, *mut *mut f32) {
        channels[self.channels_heard()..].fill(null_mut());
        match self {
            Self::Whole | Self::NullSamples => (2, channels.as_mut_ptr()),
            Self::OneChannel => (1, channels.as_mut_ptr()),
            Self::NoChannels => (0, null_mut()),
            Self::NullArray => (2, null_mut()),
        }
    }
}

/// Pointers to `channels`, two to a bus.
pub(crate) fn pointers(channels: &mut [Vec<f32>]) -> Vec<[*mut f32; 2]> {
    channels
        .as_chunks_mut()
        .0
        .iter_mut()
        .map(|[left, right]| [left.as_mut_ptr(), right.as_mut_ptr()])
        .collect()
}
