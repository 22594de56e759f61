//! Signals to play, and comparisons in the time domain.

use std::f64::consts::TAU;

/// A unit sample, then silence.
pub fn impulse(len: usize) -> Vec<f32> {
    (0..len).map(|index| f32::from(index == 0)).collect()
}

/// White noise between -0.5 and 0.5, the same for the same `seed`.
pub fn noise(seed: u64, len: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| random.f32() - 0.5).collect()
}

/// A tone with a peak of 0.5.
pub fn sine(hz: f64, sample_rate: f64, len: usize) -> Vec<f32> {
    (0..len).map(|index| 0.5 * (TAU * hz * index as f64 / sample_rate).sin() as f32).collect()
}

/// The sum of squares.
pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The energy of the difference over that of `reference`, in dB.
///
/// # Panics
///
/// If the lengths differ, or if the reference is silent and so proves nothing.
pub fn difference_db<T: Copy + Into<f64>>(actual: &[f32], reference: &[T]) -> f64 {
    assert_eq!(actual.len(), reference.len());
    let (error, total) =
        actual.iter().zip(reference).fold((0.0, 0.0), |(error, total), (&a, &r)| {
            (error + (f64::from(a) - r.into()).powi(2), total + r.into().powi(2))
        });
    assert!(total > 0.0, "the reference is silent");
    crate::db(error / total)
}

/// The whole convolution, in double precision.
pub fn convolved(signal: &[f32], response: &[f32]) -> Vec<f32> {
    let len = (signal.len() + response.len()).next_power_of_two();
    let [a, b] = [signal, response]
        .map(|each| crate::spectrum::spectrum(each.iter().map(|&x| f64::from(x)), len));
    let mut product: Vec<_> = a.iter().zip(b).map(|(a, b)| a * b / len as f64).collect();
    let inverse = realfft::RealFftPlanner::new().plan_fft_inverse(len);
    let mut samples = inverse.make_output_vec();
    inverse.process(&mut product, &mut samples).expect("the lengths are the plan's");
    samples[..signal.len() + response.len() - 1].iter().map(|&x| x as f32).collect()
}

/// A WAV file of floats.
pub fn wav(sample_rate: f64, channels: &[Vec<f32>]) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate: sample_rate as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).expect("memory takes any write");
    for frame in 0..channels[0].len() {
        channels.iter().for_each(|channel| {
            writer.write_sample(channel[frame]).expect("memory takes any write")
        });
    }
    writer.finalize().expect("memory takes any write");
    bytes.into_inner()
}
