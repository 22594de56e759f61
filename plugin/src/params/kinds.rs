//! The kinds of parameter, each with its range and its text.

use std::ops::RangeInclusive;
use std::sync::Arc;

use nice_plug::prelude::*;

use crate::text;
use crate::worker::Waker;

/// A setting that a host cannot automate.
pub fn switch(name: &str) -> BoolParam {
    BoolParam::new(name, false).non_automatable()
}

pub fn waking<T>(worker: &Arc<Waker>) -> Arc<dyn Fn(T) + Send + Sync> {
    let worker = Arc::clone(worker);
    Arc::new(move |_| worker.wake())
}

pub fn gain(name: impl Into<String>) -> FloatParam {
    number(name, 0.0, linear(-60.0, 12.0), " dB", text::decibels)
}

/// A level in dB whose bottom is off.
pub fn room_level(name: &str, default: f32, most: f32) -> FloatParam {
    number(name, default, linear(text::ROOM_OFF_DB, most), "", text::room_level)
        .with_value_to_string(Arc::new(text::show_room_level))
}

pub const fn linear(min: f32, max: f32) -> FloatRange {
    FloatRange::Linear { min, max }
}

/// Small values get as much of a fader as large ones.
pub const fn skewed(range: RangeInclusive<f32>) -> FloatRange {
    FloatRange::Skewed { min: *range.start(), max: *range.end(), factor: 0.25 }
}

/// No parameter has a smoother or a step size: the renderer glides, and along the sphere.
pub fn number(
    name: impl Into<String>,
    default: f32,
    range: FloatRange,
    unit: &'static str,
    parse: fn(&str) -> Option<f32>,
) -> FloatParam {
    let show: fn(f32) -> String = match range {
        FloatRange::Linear { .. } => text::one_decimal,
        _ => text::three_digits,
    };
    FloatParam::new(name, default, range)
        .with_unit(unit)
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(parse))
}
