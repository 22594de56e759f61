//! A head prepared for one sample rate, and shared by the renderers that play it.

use std::fmt;
use std::sync::Arc;

use crate::engine::convolution::SpectraCache;
use crate::hrtf::{self, Filters};
use crate::{Error, Hrtf};

/// An [`Hrtf`] prepared for one sample rate. It is immutable, and clones share their data.
#[derive(Clone)]
pub struct Head {
    pub(crate) filters: Arc<Filters>,
    pub(crate) spectra: Arc<SpectraCache>,
}

impl Head {
    /// Conditions `hrtf` for listening at `sample_rate`, from 22050 to 192000 Hz: equalised,
    /// extended in the bass, level, complete over the sphere, and smooth in motion.
    pub fn new(hrtf: &Hrtf, sample_rate: f64) -> Result<Self, Error> {
        Self::prepare(hrtf, sample_rate, hrtf::condition)
    }

    /// Takes `hrtf` as measured, only resampled. At a measured direction an impulse returns the
    /// file's response. Sources crossfade to each new direction in exactly one block, however short,
    /// and head size and diffuse-field equalisation have no effect.
    pub fn raw(hrtf: &Hrtf, sample_rate: f64) -> Result<Self, Error> {
        Self::prepare(hrtf, sample_rate, hrtf::raw)
    }

    /// The rate this head plays at, in Hz.
    pub fn sample_rate(&self) -> f64 {
        self.filters.sample_rate
    }

    fn prepare(
        hrtf: &Hrtf,
        sample_rate: f64,
        method: fn(&Hrtf, f64) -> Filters,
    ) -> Result<Self, Error> {
        if !(22_050.0..=192_000.0).contains(&sample_rate) {
            return Err(Error::UnsupportedSampleRate(sample_rate));
        }
        Ok(Self { filters: Arc::new(method(hrtf, sample_rate)), spectra: Arc::default() })
    }
}

impl fmt::Debug for Head {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Head")
            .field("sample_rate", &self.sample_rate())
            .field("taps", &self.filters.responses.taps())
            .field("raw", &self.filters.is_raw())
            .finish_non_exhaustive()
    }
}
