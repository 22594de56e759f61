//! A head prepared for one sample rate, and shared by the renderers that play it.

mod centre;
mod fields;
mod responses;
mod tone;

use std::f32::consts::TAU;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use num_complex::Complex32;

use self::tone::Tone;
use crate::engine::convolution::Convolvable;
use crate::engine::loudspeakers::PreparedRoom;
use crate::engine::tone::Plainer;
use crate::headphones::Correction;
use crate::hrtf::{self, Filters};
use crate::model::Tuned;
use crate::rates::SAMPLE_RATES;
use crate::space::centre::{EarSpectra, Spectra};
use crate::space::field::FieldFilters;
use crate::space::{Air, HeadBass};
use crate::{Direction, Error, Headphones, Hrtf, MeasuredRoom, Model, Section};

/// An [`Hrtf`], a [`Model`] or both, prepared for one sample rate from 8000 to 384000 Hz, whole
/// or not. It is immutable, and clones share their data.
///
/// The convolution engines need the measurements, and the parametric engines the model.
#[derive(Clone)]
pub struct Head {
    sample_rate: f64,
    convolvable: Option<Arc<Convolvable>>,
    model: Option<Arc<Tuned>>,
    pub(crate) room: Option<Arc<PreparedRoom>>,
    pub(crate) correction: Option<Arc<Correction>>,
    tone: Option<Arc<Tone>>,
    pub(crate) air: Arc<Air>,
    field_filters: Arc<FieldFilters>,
    /// For the measurements, and for the model.
    tables: [Arc<Tables>; 2],
}

/// What a player needs for its sources' controls, whatever the head's tone. Each is made when it is first needed.
#[derive(Default)]
struct Tables {
    bass: OnceLock<Arc<HeadBass>>,
    plainer: OnceLock<Arc<Plainer>>,
    ear_spectra: OnceLock<Arc<EarSpectra>>,
    tone_spectra: OnceLock<Arc<Spectra>>,
}

impl Head {
    /// The rates, in Hz, that a head can play at and that an [`Hrtf`] can be measured at.
    pub const SAMPLE_RATES: RangeInclusive<f64> = SAMPLE_RATES;

    /// Conditions `hrtf` for listening: equalised, extended in the bass, level, complete over the
    /// sphere, and smooth in motion.
    pub fn new(hrtf: &Hrtf, sample_rate: f64) -> Result<Self, Error> {
        Ok(Self::from_filters(hrtf::condition(hrtf, supported(sample_rate)?)))
    }

    /// Takes `hrtf` as measured, only resampled. At a measured direction an impulse returns the
    /// file's response. Sources crossfade to each new direction in exactly one block, however short,
    /// and head size and diffuse-field equalisation have no effect.
    pub fn raw(hrtf: &Hrtf, sample_rate: f64) -> Result<Self, Error> {
        Ok(Self::from_filters(hrtf::raw(hrtf, supported(sample_rate)?)?))
    }

    /// A head for the parametric engines alone.
    pub fn from_model(model: &Model, sample_rate: f64) -> Result<Self, Error> {
        Self::empty(supported(sample_rate)?).with_model(model)
    }

    /// Plays a measured `room` in place of a head and a room, through convolution on the processor.
    /// Sources are panned between its loudspeakers. Head size and diffuse-field equalisation have no effect.
    pub fn from_room(room: &MeasuredRoom, sample_rate: f64) -> Result<Self, Error> {
        let room = PreparedRoom::new(&room.at_rate(supported(sample_rate)?)?);
        Ok(Self { room: Some(Arc::new(room)), ..Self::empty(sample_rate) })
    }

    /// This head, with a `model` of it for the parametric engines.
    pub fn with_model(&self, model: &Model) -> Result<Self, Error> {
        if self.plays_as_measured() {
            return Err(Error::Unsupported(
                "raw mode and a measured room play measured responses, not a model".into(),
            ));
        }
        let field_filters = match self.convolvable {
            Some(_) => Arc::clone(&self.field_filters),
            None => Arc::default(),
        };
        let model = Some(Arc::new(Tuned::new(model, self.sample_rate)));
        let tone = self.tone.as_ref().map(|tone| Tone::new(tone.share));
        let tables = [Arc::clone(&self.tables[0]), Arc::default()];
        Ok(Self { model, tone, field_filters, tables, ..self.clone() })
    }

    /// This head, heard through a correction for `headphones`, or through none. It adds no latency.
    /// [`Listener::has_headphone_correction`](crate::Listener::has_headphone_correction) switches it.
    pub fn with_headphones(&self, headphones: Option<&Headphones>) -> Result<Self, Error> {
        let correction = headphones
            .map(|headphones| Correction::new(headphones, self.sample_rate))
            .transpose()?;
        Ok(Self { correction: correction.map(Arc::new), ..self.clone() })
    }

    /// The level in dB at `frequencies_hz` of the left and the right ear's correction, if the head has one.
    pub fn headphones_db(&self, frequencies_hz: &[f32]) -> Option<[Vec<f32>; 2]> {
        Some(self.correction.as_ref()?.levels_db(frequencies_hz))
    }

    /// The rate this head plays at, in Hz.
    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The level in dB at `frequencies_hz` of the left and the right ear's convolution filters, if
    /// the head has them.
    pub fn measured_db(
        &self,
        direction: Direction,
        frequencies_hz: &[f32],
    ) -> Option<[Vec<f32>; 2]> {
        let filters = &self.convolvable.as_ref().filter(|_| direction.is_finite())?.filters;
        Some(filters.blended(direction).map(|taps| {
            let taps = self.toned(false, direction, &taps);
            levels_db(frequencies_hz, |hz| self.response(&taps, hz))
        }))
    }

    /// The same of the model, if the head has one.
    pub fn modelled_db(
        &self,
        direction: Direction,
        frequencies_hz: &[f32],
    ) -> Option<[Vec<f32>; 2]> {
        let model = self.model.as_ref().filter(|_| direction.is_finite())?;
        let tone = self.toned(true, direction, &[1.0]);
        Some([0, 1].map(|ear| {
            let response = model.response(direction, ear);
            levels_db(frequencies_hz, |hz| response(hz) * self.response(&tone, hz))
        }))
    }

    /// The model's sections for the left and the right ear, if the head has one.
    pub fn sections(
        &self,
        direction: Direction,
        frequencies_hz: &[f32],
    ) -> Option<[Vec<Section>; 2]> {
        let model = self.model.as_ref().filter(|_| direction.is_finite())?;
        Some([0, 1].map(|ear| model.describe(direction, ear, frequencies_hz)))
    }

    fn response(&self, taps: &[f32], hz: f32) -> Complex32 {
        let turn = Complex32::cis(-TAU * hz / self.sample_rate as f32);
        taps.iter().rev().fold(Complex32::ZERO, |sum, tap| sum * turn + tap)
    }

    fn empty(sample_rate: f64) -> Self {
        let (air, field_filters) = (Arc::new(Air::new(sample_rate)), Arc::default());
        Self {
            sample_rate,
            convolvable: None,
            model: None,
            room: None,
            correction: None,
            tone: None,
            air,
            field_filters,
            tables: Default::default(),
        }
    }

    fn from_filters(filters: Filters) -> Self {
        let empty = Self::empty(filters.sample_rate);
        Self { convolvable: Some(Arc::new(Convolvable::new(filters))), ..empty }
    }

    pub(crate) fn convolvable(&self) -> Result<&Arc<Convolvable>, Error> {
        let lack = || {
            Error::Unsupported(
                "convolution needs measured responses, and this head is only a model".into(),
            )
        };
        self.convolvable.as_ref().ok_or_else(lack)
    }

    pub(crate) fn model(&self) -> Result<&Arc<Tuned>, Error> {
        self.model.as_ref().ok_or_else(|| {
            Error::Unsupported("a parametric engine needs a head with a model".into())
        })
    }

    pub(crate) fn is_raw(&self) -> bool {
        self.convolvable.as_ref().is_some_and(|head| head.filters.is_raw())
    }

    /// Whether it is raw or a measured room.
    fn plays_as_measured(&self) -> bool {
        self.is_raw() || self.room.is_some()
    }

    pub(crate) fn diffuse_colour(&self) -> &[f32] {
        let measured = self.convolvable.as_ref().map(|head| &head.filters.diffuse_colour);
        measured
            .or(self.model.as_ref().map(|model| &model.diffuse_colour))
            .map_or(&[], Vec::as_slice)
    }
}

fn supported(sample_rate: f64) -> Result<f64, Error> {
    let is_supported = SAMPLE_RATES.contains(&sample_rate);
    is_supported.then_some(sample_rate).ok_or(Error::UnsupportedSampleRate(sample_rate))
}

fn levels_db(frequencies_hz: &[f32], response: impl Fn(f32) -> Complex32) -> Vec<f32> {
    frequencies_hz.iter().map(|&hz| 10.0 * response(hz).norm_sqr().max(1e-12).log10()).collect()
}

impl fmt::Debug for Head {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Head")
            .field("sample_rate", &self.sample_rate)
            .field("taps", &self.convolvable.as_ref().map(|head| head.filters.responses.taps()))
            .field("form", &self.model.as_ref().map(|model| model.form))
            .finish_non_exhaustive()
    }
}
