//! An automation lane, and the values that a host stamps into a block for it.

use std::ops::Range;

use crate::profile::{Format, Profile};

/// How far apart the events of a ramp are in CLAP, which has only steps.
const RAMP_SPACING_SAMPLES: usize = 32;

/// Points that are joined by straight lines.
#[derive(Clone, Debug)]
pub struct Lane {
    /// A sample and a value, in the order of time.
    points: Vec<(usize, f64)>,
    spacing_samples: usize,
}

impl Lane {
    /// Goes straight from each point to the next. A point is a sample and a value.
    pub fn ramps(points: &[(usize, f64)]) -> Self {
        Self { points: points.to_vec(), spacing_samples: RAMP_SPACING_SAMPLES }
    }

    /// Holds each value until the sample of the next point.
    pub fn steps(points: &[(usize, f64)]) -> Self {
        let edges = points.windows(2).flat_map(|pair| [(pair[1].0 - 1, pair[0].1), pair[1]]);
        Self::ramps(&points.iter().copied().take(1).chain(edges).collect::<Vec<_>>())
    }

    /// Has a point every `spacing_samples`, up to `len`.
    pub fn stream(spacing_samples: usize, len: usize, value_at: impl Fn(usize) -> f64) -> Self {
        let points = (0..=len).step_by(spacing_samples).map(|sample| (sample, value_at(sample)));
        Self { points: points.collect(), spacing_samples }
    }

    pub(crate) fn map_values(&self, mut convert: impl FnMut(f64) -> f64) -> Self {
        let points = self.points.iter().map(|&(sample, value)| (sample, convert(value)));
        Self { points: points.collect(), ..*self }
    }

    /// The offsets in `block` and the values that the host of `profile` sends.
    ///
    /// VST3 joins points by lines, so it gets every point, and one where a ramp leaves the block. CLAP gets
    /// an event wherever the value has changed, on a grid that does not depend on the blocks.
    pub(crate) fn stamps(&self, block: Range<usize>, profile: Profile) -> Vec<(usize, f64)> {
        let is_point = |sample| self.points.binary_search_by_key(&sample, |point| point.0).is_ok();
        let has_changed =
            |sample| sample == 0 || self.value_at(sample) != self.value_at(sample - 1);
        let is_sent = |&sample: &usize| match (profile.format, profile.stamps_block_edges) {
            (Format::Vst3, true) => {
                is_point(sample) || sample == block.start || sample == block.end
            }
            _ if sample == block.end => false,
            (Format::Vst3, false) => {
                is_point(sample) || sample == block.end - 1 && has_changed(sample)
            }
            (Format::Clap, _) => {
                (is_point(sample) || sample.is_multiple_of(self.spacing_samples))
                    && has_changed(sample)
            }
        };
        let samples = (block.start..=block.end).filter(is_sent);
        samples.map(|sample| (sample - block.start, self.value_at(sample))).collect()
    }

    fn value_at(&self, sample: usize) -> f64 {
        let next = self.points.partition_point(|point| point.0 <= sample);
        let (start, from) = self.points[next.saturating_sub(1)];
        match self.points.get(next) {
            Some(&(end, to)) if next > 0 => {
                from + (to - from) / (end - start) as f64 * (sample - start) as f64
            }
            _ => from,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_one_event_in_clap_and_two_points_in_vst3() {
        let lane = Lane::steps(&[(0, 1.0), (100, 2.0)]);
        assert_eq!(lane.stamps(0..64, Profile::plain(Format::Clap)), [(0, 1.0)]);
        assert_eq!(lane.stamps(64..128, Profile::plain(Format::Clap)), [(36, 2.0)]);
        assert_eq!(lane.stamps(64..128, Profile::plain(Format::Vst3)), [(35, 1.0), (36, 2.0)]);
        assert_eq!(lane.stamps(128..192, Profile::plain(Format::Vst3)), []);
    }

    #[test]
    fn a_ramp_is_a_grid_of_events_in_clap_and_has_a_point_at_each_blocks_end_in_vst3() {
        let lane = Lane::ramps(&[(0, 0.0), (10, 0.0), (110, 100.0)]);
        assert_eq!(
            lane.stamps(64..128, Profile::plain(Format::Clap)),
            [(0, 54.0), (32, 86.0), (46, 100.0)]
        );
        assert_eq!(
            lane.stamps(0..64, Profile::plain(Format::Vst3)),
            [(0, 0.0), (10, 0.0), (63, 53.0)]
        );
        assert_eq!(lane.stamps(64..128, Profile::plain(Format::Vst3)), [(46, 100.0)]);
        assert_eq!(lane.stamps(32..64, Profile::ardour(Format::Vst3)), [(0, 22.0), (32, 54.0)]);
    }
}
