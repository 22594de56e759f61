//! Test signals and acoustic measures, for tests and benchmarks.
//!
//! Nothing here shares code with Earfield: measures are plain, slow and in `f64`, and SOFA files
//! are read and written with other crates than the product's.

mod ambisonics;
mod doppler;
mod ears;
mod music;
mod room;
mod signal;
mod sofa;
mod spectrum;

pub use ambisonics::{ambix_gains, encoded, fuma_gains};
pub use doppler::ExpectedTone;
pub use ears::Ears;
pub use music::{drums, held_chord, voice, wide_pad};
pub use realfft::num_complex::Complex64;
pub use room::{band, decay_seconds, echo_density, highest_peak_db};
pub use signal::{convolved, difference_db, energy, impulse, noise, sine, wav};
pub use sofa::{Sofa, corpus, kemar_path};
pub use spectrum::{
    band_powers, click_db, gain_at, motion_noise_db, pink_gain, spectral_error_db,
    third_octave_powers,
};

/// Says that the calling test is skipped. The test harness would swallow an `eprintln!`.
fn say_skipped(reason: &str) {
    let notice =
        format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    _ = std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes());
}

/// Whether the tests run under qemu, as `EARFIELD_EMULATED` says.
pub fn is_emulated() -> bool {
    std::env::var_os("EARFIELD_EMULATED").is_some()
}

/// Whether the tests can expect OpenCL devices. One that is expected and missing fails the test.
pub fn has_opencl() -> bool {
    !is_emulated()
}

/// A ratio of powers in decibels.
pub fn db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

/// The arithmetic mean.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, n), x| (sum + x, n + 1.0));
    sum / count
}

/// The value that `percent` of `values` do not exceed.
pub fn percentile(values: impl IntoIterator<Item = f64>, percent: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() as f64 * percent / 100.0).ceil() as usize).max(1) - 1]
}

/// `count` pairs of azimuth and elevation, in degrees, that share the sphere evenly.
pub fn sphere(count: usize) -> impl Iterator<Item = (f32, f32)> {
    (0..count).map(move |index| {
        let height = (index as f64 + 0.5) / count as f64 * 2.0 - 1.0;
        ((index as f64 * 222.492_236 % 360.0 - 180.0) as f32, height.asin().to_degrees() as f32)
    })
}
