//! The frequencies at which a bank is compared with its target.

use super::super::bank::warp;

pub(super) const POINTS: usize = 128;

/// A value at each point of the axis.
pub(super) type Curve = [f32; POINTS];

/// Points below 200 Hz, and above 16 kHz. They only keep the ends in order.
const LOW_HZ: [f32; 2] = [20.0, 110.0];
const HIGH_POINTS: usize = 10;

pub(super) struct Axis {
    pub hz: Curve,
    /// The `w` of `s = jw`.
    pub warped: Curve,
    /// The square root of each point's share of the error: its share of the octaves.
    pub root_weights: Curve,
}

impl Axis {
    pub fn new(sample_rate: f64) -> Self {
        // Short filters have no fine detail low down, so points thin out below about this.
        const KNEE_HZ: f32 = 1000.0;
        let in_band = POINTS - LOW_HZ.len() - HIGH_POINTS;
        let top = (0.43 * sample_rate as f32).min(16_000.0);
        let step = ((top + KNEE_HZ) / (200.0 + KNEE_HZ)).ln() / (in_band - 1) as f32;
        let band = (0..in_band).map(|point| {
            let hz = (200.0 + KNEE_HZ) * (step * point as f32).exp() - KNEE_HZ;
            (hz, step * (hz + KNEE_HZ) / hz / (top / 200.0).ln())
        });
        // Close together while they can be heard, then in long strides up to half the rate.
        let high = (1..=HIGH_POINTS).map(|point| {
            let fraction = point as f32 / HIGH_POINTS as f32;
            let end = 0.49 * sample_rate as f32;
            let hz = top * 1.1_f32.powf(fraction) * (end / top / 1.1).powf(fraction * fraction);
            (hz, if hz < 20_000.0 { 0.002 } else { 0.0005 })
        });
        let points: Vec<(f32, f32)> =
            LOW_HZ.map(|hz| (hz, 0.03)).into_iter().chain(band).chain(high).collect();
        let hz = std::array::from_fn(|point| points[point].0);
        Self {
            hz,
            warped: hz.map(|hz| warp(hz, sample_rate)),
            root_weights: std::array::from_fn(|point| points[point].1.sqrt()),
        }
    }
}
