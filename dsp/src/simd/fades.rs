//! Gains that go in a straight line over some samples.

use super::{LANES, Lanes, Simd, SimdBase, ramp};

/// `sums += samples * gain`, as the gain goes in a straight line from one of `gains` to the other.
#[inline(always)]
pub(crate) fn add_faded<S: Simd>(simd: S, sums: &mut [f32], samples: &[f32], gains: (f32, f32)) {
    faded::<S, true>(simd, sums, samples, gains);
}

/// `output = samples * gain`, in the same way.
#[inline(always)]
pub(crate) fn copy_faded<S: Simd>(simd: S, output: &mut [f32], samples: &[f32], gains: (f32, f32)) {
    faded::<S, false>(simd, output, samples, gains);
}

#[inline(always)]
fn faded<S: Simd, const ADDS: bool>(
    simd: S,
    output: &mut [f32],
    samples: &[f32],
    gains: (f32, f32),
) {
    let slope = (gains.1 - gains.0) / samples.len() as i32 as f32;
    let mut gain = ramp(simd, gains.0, slope, 0);
    let (output, last_output) = output[..samples.len()].as_chunks_mut();
    let (samples, last_samples) = samples.as_chunks();
    for (output, samples) in output.iter_mut().zip(samples) {
        let faded = Lanes::load_array_ref(simd, samples) * gain;
        if ADDS { faded + Lanes::load_array_ref(simd, output) } else { faded }.store_array(output);
        gain += slope * LANES as f32;
    }
    for ((output, sample), gain) in last_output.iter_mut().zip(last_samples).zip(gain.to_array()) {
        *output = sample * gain + if ADDS { *output } else { 0.0 };
    }
}

/// `samples *= gain`, in the same way.
#[inline(always)]
pub(crate) fn fade(samples: &mut [f32], gains: (f32, f32)) {
    let slope = (gains.1 - gains.0) / samples.len() as f32;
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample *= gains.0 + slope * (index as i32 + 1) as f32;
    }
}
