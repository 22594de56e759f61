//! The sample rates that heads are measured and played at.

use std::ops::RangeInclusive;

/// In Hz.
pub(crate) const SAMPLE_RATES: RangeInclusive<f64> = 8_000.0..=384_000.0;
