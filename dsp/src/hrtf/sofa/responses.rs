//! A file's responses in the time domain, however it stores them.

use num_complex::Complex32;
use realfft::RealFftPlanner;

use super::container::Container;
use crate::Error;
use crate::hrtf::Responses;
use crate::hrtf::measured::checked_rate;
use crate::hrtf::recording::{Recording, energy};

const FEWEST_FREQUENCIES: usize = 16;

/// With the number of emitters: the recording has a pair for each of those in each measurement.
pub(super) fn read(
    file: &Container,
    warnings: &mut Vec<String>,
) -> Result<(Recording, usize), Error> {
    let places = file
        .variable("EmitterPosition")
        .ok()
        .and_then(|emitters| emitters.shape().first().copied())
        .unwrap_or(1);
    let (sample_rate, responses, emitters) = if file.has("Data.Real") && !file.has("Data.IR") {
        let from_spectra = from_spectra(file, places)?;
        warnings.push("it is stored as spectra, which were turned into impulse responses".into());
        from_spectra
    } else if file.has("Data.SOS") && !file.has("Data.IR") {
        return Err(Error::invalid_head(
            "it holds equaliser settings (second-order sections), and Earfield needs the recordings or their spectra",
        ));
    } else {
        let samples = file.variable("Data.IR")?;
        let series = samples.series(places)?;
        let rates = file.variable("Data.SamplingRate")?.values(|rate| rate)?;
        let rate = checked_rate(rates.first().copied().unwrap_or(0.0))?;
        (rate, Responses::new(samples.pairs(series)?, series.len), series.emitters)
    };
    let delays = delays(file, responses.pairs().len(), emitters)?;
    // Some files count from the middle of the head, which makes the nearer ear's delay negative.
    let earliest = delays.as_flattened().iter().copied().fold(0.0, f64::min);
    let delays = delays.iter().map(|ears| ears.map(|delay| (delay - earliest) as f32)).collect();
    Ok((Recording::new(sample_rate, responses, delays)?, emitters))
}

/// For each of `count` pairs.
fn delays(file: &Container, count: usize, emitters: usize) -> Result<Vec<[f64; 2]>, Error> {
    if !file.has("Data.Delay") {
        return Ok(vec![[0.0; 2]; count]);
    }
    let variable = file.variable("Data.Delay")?;
    match *variable.shape() {
        [rows, 2, own] if own == emitters && (rows == 1 || rows * emitters == count) => {
            let values = variable.values(|delay| delay)?;
            Ok((0..count)
                .map(|pair| {
                    [0, 1].map(|ear| {
                        values[(pair / emitters % rows * 2 + ear) * emitters + pair % emitters]
                    })
                })
                .collect())
        }
        _ => Ok(variable
            .rows(count / emitters)?
            .into_iter()
            .flat_map(|row| vec![row; emitters])
            .collect()),
    }
}

/// The sample rate, the responses and the emitters of spectra on evenly spaced frequencies.
fn from_spectra(file: &Container, places: usize) -> Result<(f64, Responses, usize), Error> {
    let (real, imaginary) = (file.variable("Data.Real")?, file.variable("Data.Imag")?);
    let series = real.series(places)?;
    let (count, bins) = (series.count * series.emitters, series.len);
    if file
        .variable("EmitterPosition")
        .is_ok_and(|emitters| emitters.label("Type").contains("harmonic"))
    {
        return Err(Error::invalid_head(
            "it holds a head as spherical harmonics, and Earfield needs one with directions",
        ));
    } else if imaginary.series(places)? != series {
        return Err(imaginary.wrong_shape("the shape of Data.Real"));
    } else if bins < FEWEST_FREQUENCIES {
        return Err(Error::invalid_head(format!(
            "it has spectra of only {bins} frequencies, too few to make responses of"
        )));
    }
    let hz = file.variable("N")?.values(|hz| hz)?;
    let uneven = || {
        Error::invalid_head("the frequencies of its spectra are not evenly spaced from near zero")
    };
    let [first, .., last] = hz[..] else { return Err(uneven()) };
    let step = (last - first) / (bins - 1) as f64;
    let missing = (first / step).round();
    let is_even =
        (0..).zip(&hz).all(|(bin, hz)| (hz / step - missing - f64::from(bin)).abs() < 0.05);
    if hz.len() != bins || !is_even || !(0.0..=bins as f64 / 4.0).contains(&missing) {
        return Err(uneven());
    }
    let sample_rate = checked_rate(2.0 * last)?;

    let taps = 2 * (bins + missing as usize - 1);
    let inverse = RealFftPlanner::new().plan_fft_inverse(taps);
    let (real, imaginary) = (real.pairs(series)?, imaginary.pairs(series)?);
    let mut samples = vec![0.0; 2 * count * taps];
    for ((real, imaginary), response) in
        real.chunks(bins).zip(imaginary.chunks(bins)).zip(samples.chunks_mut(taps))
    {
        let stated = real.iter().zip(imaginary).map(|(&re, &im)| Complex32::new(re, im));
        // Below the first frequency the level holds and the phase runs down to zero.
        let (level, phase) = Complex32::new(real[0], imaginary[0]).to_polar();
        let below = (0..missing as usize)
            .map(|bin| Complex32::from_polar(level, phase * bin as f32 / missing as f32));
        let mut spectrum: Vec<Complex32> =
            below.chain(stated).map(|bin| bin / taps as f32).collect();
        (spectrum[0].im, spectrum[taps / 2].im) = (0.0, 0.0);
        inverse.process(&mut spectrum, response).map_err(|_| uneven())?;
    }
    if runs_backwards(&samples, taps) {
        samples.chunks_mut(taps).for_each(|response| response[1..].reverse());
    }
    // Spectra are often timed from the middle of the head, so that the nearer ear's response wraps
    // round to the end. Turn all of them until the mean peak has some time before it.
    let power_at =
        |tap: usize| samples.chunks(taps).map(|response| response[tap].powi(2)).sum::<f32>();
    let powers: Vec<f32> = (0..taps).map(power_at).collect();
    let peak = (0..taps).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap_or(0);
    let lead = (taps / 4).min((0.002 * sample_rate) as usize);
    if !(lead / 2..taps / 2).contains(&peak) {
        samples
            .chunks_mut(taps)
            .for_each(|response| response.rotate_right((taps + lead - peak) % taps));
    }
    Ok((sample_rate, Responses::new(samples, taps), series.emitters))
}

/// Whether the louder ear is mostly the later one. Physicists write a wave with the other sign in the
/// exponent, and spectra from their simulations then come out reversed in time.
fn runs_backwards(samples: &[f32], taps: usize) -> bool {
    let peak =
        |ear: &[f32]| (0..taps).max_by(|&a, &b| ear[a].abs().total_cmp(&ear[b].abs())).unwrap_or(0);
    let votes = samples.chunks(2 * taps).map(|pair| {
        let (left, right) = pair.split_at(taps);
        let right_lags =
            ((peak(right) + taps + taps / 2 - peak(left)) % taps) as f32 - (taps / 2) as f32;
        (energy(left) - energy(right)) * right_lags.clamp(-1.0, 1.0)
    });
    votes.sum::<f32>() < 0.0
}
