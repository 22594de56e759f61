//! A bank as the fit and the file see it, and the limits that every bank keeps.
//!
//! The scales are logarithmic, so that a step means as much anywhere.

use std::ops::{Deref, DerefMut};

use super::bank::{unwarp, warp};
use super::{Bank, MOST_SECTIONS, Structure};

/// Places within a section's three numbers.
pub(super) const FREQUENCY: usize = 0;
pub(super) const DAMPING: usize = 1;
pub(super) const GAIN: usize = 2;
pub(super) const MOST_PARAMETERS: usize = 3 * MOST_SECTIONS + 1;

/// A parallel section's gain has a sign, so its scale turns linear below this.
pub(super) const GAIN_KNEE: f32 = 0.25;

/// `ln Ω`, `ln d` and the gain of each section, and last `ln level`. A gain is `ln G` in a chain,
/// and `asinh(G / GAIN_KNEE)` in a parallel bank.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    values: [f32; MOST_PARAMETERS],
    sections: usize,
}

impl Deref for Parameters {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        &self.values[..=3 * self.sections]
    }
}

impl DerefMut for Parameters {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.values[..=3 * self.sections]
    }
}

impl Parameters {
    pub fn from_fn(sections: usize, mut value: impl FnMut(usize) -> f32) -> Self {
        let values =
            std::array::from_fn(|index| if index <= 3 * sections { value(index) } else { 0.0 });
        Self { values, sections }
    }

    pub fn sections(&self) -> usize {
        self.sections
    }

    /// The weighted mean of `others`, whose weights sum to one.
    pub fn mean<'a>(sections: usize, others: impl Iterator<Item = (&'a Self, f32)>) -> Self {
        let mut mean = Self::from_fn(sections, |_| 0.0);
        for (other, weight) in others {
            mean.iter_mut().zip(other.iter()).for_each(|(mean, value)| *mean += weight * value);
        }
        mean
    }

    pub fn to_bank(self, structure: Structure) -> Bank {
        let mut bank = Bank { level: self[3 * self.sections].exp(), ..Bank::idle(structure) };
        for (section, values) in self.chunks_exact(3).enumerate() {
            bank.omega[section] = values[FREQUENCY].exp();
            bank.damping[section] = values[DAMPING].exp();
            bank.gain[section] = match structure {
                Structure::Parallel => GAIN_KNEE * values[GAIN].sinh(),
                Structure::Chain => values[GAIN].exp(),
            };
        }
        bank
    }

    /// Sections with the same frequencies and widths in Hz at another rate. The bilinear transform
    /// narrows a section by `sin ω / ω`.
    pub fn moved(mut self, from_rate: f64, to_rate: f64) -> Self {
        let narrowing = |omega: f32| (omega / (1.0 + omega * omega) / omega.atan()).ln();
        for values in self.chunks_exact_mut(3) {
            let old = values[FREQUENCY].exp();
            let new = warp(unwarp(old, from_rate).min(0.47 * to_rate as f32), to_rate);
            values[FREQUENCY] = new.ln();
            values[DAMPING] += narrowing(old) - narrowing(new);
        }
        self
    }
}

/// Limits that keep every section stable and quick to ring out, and the sections in order and
/// apart. A chain's poles stay complex and distinct, as partial fractions need. Each limit holds
/// for any blend of banks that keep it.
pub(super) struct Limits {
    /// The least and the most of each parameter.
    pub ranges: Vec<(f32, f32)>,
    /// The least `ln Ω` from one section to the next. The first section is free to be anywhere.
    pub spacing: f32,
    /// The least `ln Ω + ln d`: the width of a section.
    pub narrowest: f32,
}

impl Limits {
    pub fn new(structure: Structure, sections: usize, sample_rate: f64) -> Self {
        let at = |hz: f32| warp(hz.min(0.47 * sample_rate as f32), sample_rate).ln();
        let ln = |(low, high): (f32, f32)| (low.ln(), high.ln());
        // A shelf is always more damped than a peak, which keeps their poles apart as they cross.
        let (first_damping, damping, gain, spacing) = match structure {
            Structure::Parallel => ((0.7, 1.9), (0.03, 1.9), (-5.0, 5.0), 0.02),
            Structure::Chain => ((1.5, 1.9), (0.03, 1.2), (-4.5, 3.0), 0.08),
        };
        let section = |index| {
            [(at(150.0), at(20_000.0)), ln(if index == 0 { first_damping } else { damping }), gain]
        };
        let ranges = (0..sections).flat_map(section).chain([ln((0.003, 10.0))]);
        Self { ranges: ranges.collect(), spacing, narrowest: at(150.0) }
    }

    /// The nearest parameters, more or less, that keep the limits.
    pub fn confine(&self, mut parameters: Parameters) -> Parameters {
        for (value, &(low, high)) in parameters.iter_mut().zip(&self.ranges) {
            *value = value.clamp(low, high);
        }
        let sections = parameters.as_chunks_mut::<3>().0;
        let (mut floor, mut ceiling) = self.ranges[FREQUENCY];
        for section in &mut sections[1..] {
            section[FREQUENCY] = section[FREQUENCY].max(floor);
            floor = section[FREQUENCY] + self.spacing;
        }
        for section in sections[1..].iter_mut().rev() {
            section[FREQUENCY] = section[FREQUENCY].min(ceiling);
            ceiling = section[FREQUENCY] - self.spacing;
        }
        for section in sections {
            section[DAMPING] = section[DAMPING].max(self.narrowest - section[FREQUENCY]);
        }
        parameters
    }
}
