//! Measures of a room's response.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::spectrum::spectrum;
use crate::{db, energy, mean};

/// `signal` between two frequencies, with soft edges and no change of phase.
pub fn band(signal: &[f32], low_hz: f64, high_hz: f64, sample_rate: f64) -> Vec<f32> {
    let len = (signal.len() + 8192).next_power_of_two();
    let mut bins = spectrum(signal.iter().map(|&x| f64::from(x)), len);
    for (bin, value) in bins.iter_mut().enumerate() {
        let hz = bin as f64 * sample_rate / len as f64;
        *value /=
            len as f64 * (1.0 + (low_hz / hz.max(1e-3)).powi(8)) * (1.0 + (hz / high_hz).powi(8));
    }
    (bins[0], bins[len / 2]) = (Complex64::ZERO, Complex64::ZERO);
    let mut filtered = vec![0.0; len];
    RealFftPlanner::new()
        .plan_fft_inverse(len)
        .process(&mut bins, &mut filtered)
        .expect("the lengths fit");
    filtered[..signal.len()].iter().map(|&x| x as f32).collect()
}

/// T30: twice the time in which Schroeder's backward integral falls from -5 to -35 dB.
pub fn decay_seconds(response: &[f32], sample_rate: f64) -> f64 {
    let total = energy(response);
    let time_to = |level_db: f64| {
        let mut left = total;
        response
            .iter()
            .take_while(|&&x| {
                left -= f64::from(x).powi(2);
                db(left / total) > level_db
            })
            .count()
    };
    2.0 * (time_to(-35.0) - time_to(-5.0)) as f64 / sample_rate
}

/// Abel and Huang's normalised echo density: the share of samples beyond one standard deviation,
/// over that of Gaussian noise. Separate echoes give nearly 0, and a smooth tail 1.
pub fn echo_density(window: &[f32]) -> f64 {
    let deviation = (energy(window) / window.len() as f64).sqrt();
    mean(window.iter().map(|&x| f64::from(f64::from(x).abs() > deviation))) / 0.3173
}

/// By how many dB the strongest tone between 200 Hz and 4 kHz stands out of the 400 Hz around it.
pub fn highest_peak_db(response: &[f32], sample_rate: f64) -> f64 {
    let len = response.len().next_power_of_two();
    let power: Vec<f64> = spectrum(response.iter().map(|&x| f64::from(x)), len)
        .iter()
        .map(Complex64::norm_sqr)
        .collect();
    let bin = |hz: f64| (hz * len as f64 / sample_rate) as usize;
    let peaks = power[bin(200.0)..bin(4200.0)].chunks(bin(400.0)).filter(|band| band.len() > 8);
    db(peaks
        .map(|band| band.iter().copied().fold(0.0, f64::max) / mean(band.iter().copied()))
        .fold(0.0, f64::max))
}
