//! Spectra of short responses, for use while preparing: analysis, minimum phase, the interaural
//! time difference and the spectral error.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

const ITD_CUTOFF_HZ: f32 = 1500.0;

/// Transforms of one length at one sample rate.
pub(crate) struct Analyser {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    sample_rate: f64,
}

impl Analyser {
    /// Takes responses of up to `taps` samples, in bins at most 24 Hz apart.
    pub fn new(sample_rate: f64, taps: usize) -> Self {
        Self::with_len(
            sample_rate,
            ((sample_rate / 24.0) as usize).max(2 * taps).next_power_of_two(),
        )
    }

    /// With transforms of `len` samples, however far apart that puts the bins.
    pub fn with_len(sample_rate: f64, len: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        Self {
            forward: planner.plan_fft_forward(len),
            inverse: planner.plan_fft_inverse(len),
            sample_rate,
        }
    }

    pub fn bins(&self) -> usize {
        self.forward.complex_len()
    }

    pub fn bin_hz(&self) -> f32 {
        (self.sample_rate / self.forward.len() as f64) as f32
    }

    pub fn spectrum(&self, response: &[f32]) -> Vec<Complex32> {
        let mut padded = self.forward.make_input_vec();
        padded[..response.len()].copy_from_slice(response);
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut padded, &mut spectrum).expect("the plan made the buffers");
        spectrum
    }

    pub fn power(&self, response: &[f32]) -> Vec<f32> {
        self.spectrum(response).iter().map(Complex32::norm_sqr).collect()
    }

    pub fn response(&self, mut spectrum: Vec<Complex32>) -> Vec<f32> {
        spectrum.resize(self.bins(), Complex32::ZERO);
        spectrum[0].im = 0.0;
        spectrum[self.bins() - 1].im = 0.0;
        let mut response = self.inverse.make_output_vec();
        self.inverse.process(&mut spectrum, &mut response).expect("the plan made the buffers");
        let scale = 1.0 / response.len() as f32;
        response.iter_mut().for_each(|sample| *sample *= scale);
        response
    }

    /// The first `taps` samples of the minimum-phase response whose level at a frequency in Hz is
    /// `nepers_at` it. Folding the cepstrum onto positive time gives the phase.
    pub fn minimum_phase(&self, nepers_at: impl Fn(f32) -> f32, taps: usize) -> Vec<f32> {
        let bin_hz = self.bin_hz();
        let levels = (0..self.bins()).map(|bin| nepers_at(bin as f32 * bin_hz).into());
        let mut cepstrum = self.response(levels.collect());
        let middle = self.bins() - 1;
        cepstrum[1..middle].iter_mut().for_each(|value| *value *= 2.0);
        let log_spectrum = self.spectrum(&cepstrum[..=middle]);
        let response = self.response(log_spectrum.iter().map(|bin| bin.exp()).collect());
        response[..taps].to_vec()
    }

    /// The frequencies of the bins that [`Self::itd`] reads.
    pub fn itd_frequencies(&self) -> impl Iterator<Item = f32> {
        (0u16..)
            .map(|bin| f32::from(bin) * self.bin_hz())
            .take_while(|&hz| hz < 2.0 * ITD_CUTOFF_HZ)
    }

    /// The seconds by which the right ear hears later than the left: the lag of the peak of their
    /// cross-correlation below 1.5 kHz. Over the full band the peak misplaces the far ear.
    pub fn itd(&self, left: &[Complex32], right: &[Complex32]) -> f32 {
        const LONGEST_SECONDS: f64 = 1.2e-3;
        let bins = left.iter().zip(right).zip(self.itd_frequencies());
        let cross = bins
            .map(|((left, right), hz)| left.conj() * right / (1.0 + (hz / ITD_CUTOFF_HZ).powi(16)));
        let correlation = self.response(cross.collect());
        let at = |lag: isize| correlation[lag.rem_euclid(correlation.len() as isize) as usize];

        let reach = (LONGEST_SECONDS * self.sample_rate) as isize;
        let peak =
            (-reach..=reach).fold(0, |best, lag| if at(lag) > at(best) { lag } else { best });
        let (before, after) = (at(peak - 1), at(peak + 1));
        let curvature = before - 2.0 * at(peak) + after;
        let offset = if curvature < 0.0 { 0.5 * (before - after) / curvature } else { 0.0 };
        (peak as f32 + offset.clamp(-0.5, 0.5)) / self.sample_rate as f32
    }

    /// The level of a `power` spectrum in dB, smoothed to 1/12 octave, at 48 frequencies to the
    /// octave from 200 Hz to 16 kHz, or to just under half the sample rate.
    pub fn smoothed_db(&self, power: &[f32]) -> Vec<f32> {
        let highest = (0.45 * self.sample_rate as f32).min(16_000.0);
        let axis = (0u16..).map(|step| 200.0 * (f32::from(step) / 48.0).exp2());
        let smoothed = axis
            .take_while(|&hz| hz <= highest)
            .map(|hz| smoothed_power(power, hz / self.bin_hz()));
        smoothed.map(|power| 10.0 * power.max(1e-12).log10()).collect()
    }
}

/// The mean of `power` over the twelfth of an octave around a fractional bin number.
pub(crate) fn smoothed_power(power: &[f32], position: f32) -> f32 {
    let half_band = (1.0_f32 / 24.0).exp2();
    band_mean(power, position / half_band, (position * half_band).min(power.len() as f32 - 0.5))
}

/// The mean absolute difference of two results of [`Analyser::smoothed_db`].
pub(crate) fn spectral_error_db(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f32>() / a.len() as f32
}

/// The mean of `bins` between two fractional bin numbers, each bin reaching halfway to the next.
pub(crate) fn band_mean(bins: &[f32], from: f32, to: f32) -> f32 {
    let touched = from.round() as usize..=(to.round() as usize).min(bins.len() - 1);
    let overlap = |bin: f32| to.min(bin + 0.5) - from.max(bin - 0.5);
    touched.map(|bin| bins[bin] * overlap(bin as f32)).sum::<f32>() / (to - from)
}

/// The value of `bins` at a fractional bin number. The last one holds.
pub(crate) fn between_bins(bins: &[f32], position: f32) -> f32 {
    let last = bins.len() - 1;
    let before = (position as usize).min(last);
    bins[before] + (position - before as f32) * (bins[(before + 1).min(last)] - bins[before])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minimum_phase_reflects_a_zero_into_the_unit_circle() {
        let analyser = Analyser::new(48_000.0, 2);
        let nepers: Vec<f32> = analyser.power(&[0.5, 1.0]).iter().map(|p| 0.5 * p.ln()).collect();
        let response =
            analyser.minimum_phase(|hz| between_bins(&nepers, hz / analyser.bin_hz()), 4);
        for (actual, expected) in response.iter().zip([1.0, 0.5, 0.0, 0.0]) {
            assert!((actual - expected).abs() < 1e-5, "{response:?}");
        }
    }

    #[test]
    fn a_delay_between_samples_is_found_within_a_microsecond() {
        let analyser = Analyser::new(48_000.0, 64);
        let left = analyser.spectrum(&[1.0]);
        let right = analyser.spectrum(&[0.0, 0.0, 0.0, 0.5, 0.5]);
        assert!((analyser.itd(&left, &right) - 3.5 / 48_000.0).abs() < 1e-6);
        assert!((analyser.itd(&right, &left) + 3.5 / 48_000.0).abs() < 1e-6);
    }
}
