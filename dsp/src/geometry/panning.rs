//! Pans a direction between any loudspeakers.
//!
//! Where there is none for a long way, an imaginary one stands, which feeds those nearest to it.

use super::{Direction, Grid};

/// A direction that is further than this from every loudspeaker gets an imaginary one.
const LONGEST_REACH_DEGREES: f32 = 50.0;
/// Of an imaginary loudspeaker's largest gain. Smaller ones are left out.
const SMALLEST_SHARE: f32 = 0.1;

pub(crate) struct Panning {
    /// The real loudspeakers, then the imaginary ones.
    grid: Grid,
    /// For each imaginary one, its gain into each real one.
    feeds: Vec<Vec<f32>>,
    /// For each two real ones, how alike they sound: 1 if they add as one, and 0 if in power.
    likeness: Vec<Vec<f32>>,
}

impl Panning {
    pub fn new(speakers: &[Direction], likeness: Vec<Vec<f32>>) -> Self {
        let around = (0..8_u8).map(|step| Direction::new(45.0 * f32::from(step), 0.0));
        let candidates =
            around.chain([90.0, -90.0].map(|elevation| Direction::new(0.0, elevation)));
        let (mut all, mut feeds) = (speakers.to_vec(), Vec::new());
        for candidate in candidates {
            let away: Vec<f32> =
                speakers.iter().map(|&speaker| candidate.degrees_to(speaker)).collect();
            let nearest = away.iter().copied().fold(f32::MAX, f32::min);
            if nearest > LONGEST_REACH_DEGREES {
                let shares =
                    away.iter().map(|away| ((nearest / away).powi(4) - SMALLEST_SHARE).max(0.0));
                let total: f32 = shares.clone().sum();
                feeds.push(shares.map(|share| share / total).collect());
                all.push(candidate);
            }
        }
        Self { grid: Grid::new(all), feeds, likeness }
    }

    pub fn speakers(&self) -> usize {
        self.likeness.len()
    }

    /// Writes each loudspeaker's gain. Together they are as loud as one.
    pub fn pan(&self, direction: Direction, gains: &mut [f32]) {
        gains.fill(0.0);
        for (index, weight) in
            self.grid.neighbours(direction).iter().filter(|(_, weight)| *weight > 1e-6)
        {
            match index.checked_sub(gains.len()) {
                None => gains[index] += weight,
                Some(imaginary) => gains
                    .iter_mut()
                    .zip(&self.feeds[imaginary])
                    .for_each(|(gain, feed)| *gain += weight * feed),
            }
        }
        // What cancels in the first sound does not in the room's, so it is made up for by 3 dB at most.
        let level = self
            .power(gains)
            .max(0.5 * gains.iter().map(|gain| gain * gain).sum::<f32>())
            .sqrt()
            .recip();
        gains.iter_mut().for_each(|gain| *gain *= level);
    }

    /// Of all loudspeakers with these `gains`, over that of one.
    pub fn power(&self, gains: &[f32]) -> f32 {
        let with_all = |row: &[f32]| {
            row.iter().zip(gains).map(|(likeness, gain)| likeness * gain).sum::<f32>()
        };
        gains
            .iter()
            .zip(&self.likeness)
            .filter(|(gain, _)| **gain != 0.0)
            .map(|(gain, row)| gain * with_all(row))
            .sum()
    }
}
