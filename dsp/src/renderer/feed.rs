//! Cleans a signal on its way into a [`Voice`], and notices when that falls silent.

use crate::engine::Voice;
use crate::simd::{LANES, Lanes, Select, Simd, SimdBase, load_padded, ramp, store_partial};

/// Gives the input of any source, from the start of the block.
pub(crate) type Inputs<'a> = dyn Fn(usize) -> &'a [f32] + Sync + 'a;

/// -300 dB. Quieter samples become zero, which keeps every product in an engine clear of the
/// denormal numbers that processors are slow at, without touching the host's floating-point mode.
const QUIETEST: f32 = 1e-15;
/// Louder samples are taken for garbage, like those that are not finite.
const LOUDEST: f32 = 1e12;

#[derive(Clone, Default)]
pub(super) struct Feed {
    /// For how many more samples the voice can be heard.
    remaining_samples: usize,
}

impl Feed {
    /// Has `voice` sound in the next step and for a `tail` after it, whatever the input. That is for sound that the
    /// caller will add to the voice.
    #[inline(always)]
    pub fn keep_sounding(&mut self, (len, tail): (usize, usize), voice: &mut Voice) {
        (voice.is_sounding, self.remaining_samples) = (true, len + tail);
    }

    /// Moves `voice` on by `len` samples of `input`, under a gain that goes from one of `gains` to the
    /// other. Missing samples are silence. Returns whether any of the new ones is other than zero.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        input: &[f32],
        gains: (f32, f32),
        (len, tail): (usize, usize),
        voice: &mut Voice,
    ) -> bool {
        let input = &input[..input.len().min(len)];
        if voice.is_sounding {
            voice.window.copy_within(len.., 0);
        } else if gains == (0.0, 0.0) || !any_sound(input) {
            return false;
        }
        let has_sound = sanitise(simd, input, gains, voice.newest(len));
        if has_sound {
            (voice.is_sounding, self.remaining_samples) = (true, tail);
        } else if self.remaining_samples > 0 {
            self.remaining_samples = self.remaining_samples.saturating_sub(len);
        } else {
            voice.silence();
        }
        has_sound
    }
}

/// Whether any sample is other than zero: all that a silent source costs.
#[inline(always)]
fn any_sound(input: &[f32]) -> bool {
    input.iter().fold(0, |bits, sample| bits | sample.to_bits()) << 1 != 0
}

/// Fills `output` with `input` under `gains`, and returns whether any of it is other than zero.
#[inline(always)]
pub(crate) fn sanitise<S: Simd>(
    simd: S,
    input: &[f32],
    gains: (f32, f32),
    output: &mut [f32],
) -> bool {
    let mut peak = Lanes::splat(simd, 0.0);
    if gains.0 == gains.1 && input.len() == output.len() && input.len().is_multiple_of(LANES) {
        // The usual case, in half the instructions: the limits move to the input's side of the gain.
        let size = gains.0.abs().max(f32::MIN_POSITIVE);
        let limits = (QUIETEST / size.min(1.0), LOUDEST / size.max(1.0));
        for (input, output) in input.as_chunks().0.iter().zip(output.as_chunks_mut().0) {
            let scaled = within(Lanes::load_array_ref(simd, input), limits) * gains.0;
            peak = peak.max(scaled.abs());
            scaled.store_array(output);
        }
    } else {
        let slope = (gains.1 - gains.0) / output.len() as f32;
        for start in (0..output.len()).step_by(LANES) {
            let samples = within(
                load_padded(simd, input.get(start..).unwrap_or_default()),
                (QUIETEST, LOUDEST),
            );
            let scaled = within(samples * ramp(simd, gains.0, slope, start), (QUIETEST, LOUDEST));
            peak = peak.max(scaled.abs());
            store_partial(scaled, &mut output[start..]);
        }
    }
    peak.reduce_max() > 0.0
}

/// Zero in place of every sample whose size is not between the `limits`.
#[inline(always)]
fn within<S: Simd>(samples: Lanes<S>, limits: (f32, f32)) -> Lanes<S> {
    let size = samples.abs();
    (size.simd_gt(limits.0) & size.simd_lt(limits.1))
        .select(samples, Lanes::splat(samples.simd, 0.0))
}
