//! The two conventions for the channels of a sound field.

use super::harmonics::{HIGHEST_ORDER, channels_of, harmonics};
use crate::Direction;

/// For Furse and Malham's W X Y Z R S T U V K L M N O P Q: the ACN, and the square of the factor to SN3D.
#[rustfmt::skip]
const FURSE_MALHAM: [(usize, f32); 16] = [
    (0, 2.0), (3, 1.0), (1, 1.0), (2, 1.0),
    (6, 1.0), (7, 0.75), (5, 0.75), (8, 0.75), (4, 0.75),
    (12, 1.0), (13, 32.0 / 45.0), (11, 32.0 / 45.0), (14, 5.0 / 9.0), (10, 5.0 / 9.0), (15, 0.625), (9, 0.625),
];

/// The order of a sound field, and the convention of its channels.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Ambisonics {
    order: u8,
    is_furse_malham: bool,
}

impl Ambisonics {
    /// ACN order and SN3D levels, for an `order` from 1 to 7.
    pub fn ambix(order: usize) -> Option<Self> {
        let is_known = (1..=HIGHEST_ORDER).contains(&order);
        is_known.then_some(Self { order: order as u8, is_furse_malham: false })
    }

    /// Furse and Malham's order and levels, for an `order` from 1 to 3.
    pub fn fuma(order: usize) -> Option<Self> {
        let ambix = Self::ambix(order).filter(|ambix| ambix.channels() <= FURSE_MALHAM.len())?;
        Some(Self { is_furse_malham: true, ..ambix })
    }

    /// From 1 to 7.
    pub fn order(self) -> usize {
        self.order.into()
    }

    /// The square of one more than the order.
    pub fn channels(self) -> usize {
        channels_of(self.order())
    }

    /// For each channel, the AmbiX channel that it stands for, and the factor that makes it that.
    pub fn to_ambix(self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.channels()).map(move |channel| match self.is_furse_malham {
            true => (FURSE_MALHAM[channel].0, FURSE_MALHAM[channel].1.sqrt()),
            false => (channel, 1.0),
        })
    }

    /// The gains with which the channels add up to a microphone that points in `direction`. It takes
    /// a plane wave from there at its own level, and has small side lobes.
    pub fn beam(self, direction: Direction) -> Vec<f32> {
        // The weights that give the longest energy vector: Legendre's polynomials at this angle.
        let spread = Direction::new(0.0, 90.0 - 137.9 / (self.order() as f32 + 1.51));
        let [gains, legendre] =
            [direction, spread].map(|direction| harmonics(self.order(), direction.to_vector()));
        let weight = |l: usize| (2 * l + 1) as f64 * legendre[l * l + l];
        let total: f64 = (0..=self.order()).map(weight).sum();
        let gain = |(acn, factor): (usize, f32)| {
            factor * (gains[acn] * weight(acn.isqrt()) / total) as f32
        };
        self.to_ambix().map(gain).collect()
    }
}
