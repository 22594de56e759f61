//! Where a source is over time.

/// Angles in degrees. The azimuth is as written, not wrapped: from 0 to 720 is two turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub azimuth: f64,
    pub elevation: f64,
    pub distance: f64,
    pub width: f64,
    pub gain_db: f64,
}

impl Default for Placement {
    fn default() -> Self {
        Self { azimuth: 0.0, elevation: 0.0, distance: 1.0, width: 0.0, gain_db: 0.0 }
    }
}

impl Placement {
    /// As a factor.
    pub fn gain(&self) -> f32 {
        10.0_f64.powf(self.gain_db / 20.0) as f32
    }
}

/// Placements at times in seconds that never decrease. There is at least one.
#[derive(Clone)]
pub struct Motion(pub Vec<(f64, Placement)>);

impl Motion {
    pub fn still(placement: Placement) -> Self {
        Self(vec![(0.0, placement)])
    }

    /// Linear between points. The ends hold.
    pub fn at(&self, seconds: f64) -> Placement {
        let passed = self.0.partition_point(|point| point.0 <= seconds);
        let (start, from) = self.0[passed.saturating_sub(1)];
        let (end, to) = self.0[passed.min(self.0.len() - 1)];
        let fraction = if end > start { (seconds - start) / (end - start) } else { 0.0 };
        let between = |from: f64, to: f64| from + fraction * (to - from);
        Placement {
            azimuth: between(from.azimuth, to.azimuth),
            elevation: between(from.elevation, to.elevation),
            distance: between(from.distance, to.distance),
            width: between(from.width, to.width),
            gain_db: between(from.gain_db, to.gain_db),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_hold_and_two_points_at_one_time_are_a_jump() {
        let point = |time, azimuth| (time, Placement { azimuth, ..Placement::default() });
        let motion = Motion(vec![point(1.0, 10.0), point(3.0, 730.0), point(3.0, -5.0)]);
        let azimuths = [0.0, 1.0, 2.0, 2.5, 3.0, 9.0].map(|seconds| motion.at(seconds).azimuth);
        assert_eq!(azimuths, [10.0, 10.0, 370.0, 550.0, -5.0, -5.0]);
    }
}
