//! Summaries of errors and timings.

/// The least of `values` that `percent` of them do not exceed, or zero if there are none. It sorts
/// them.
///
/// This is public for Earfield's own benchmarks, and is no part of the stable interface.
pub fn percentile(values: &mut [f64], percent: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let rank = (values.len() as f64 * percent / 100.0).ceil() as usize;
    values.get(rank.saturating_sub(1)).or(values.last()).copied().unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_the_nearest_rank() {
        let mut values: Vec<f64> = (1..=20).rev().map(f64::from).collect();
        let found = [0.0, 50.0, 95.0, 96.0, 100.0].map(|percent| percentile(&mut values, percent));
        assert_eq!(found, [1.0, 10.0, 19.0, 20.0, 20.0]);
        assert_eq!(percentile(&mut [], 50.0), 0.0);
    }
}
