//! A short filter in the time domain, which can fade from old taps to new ones.

use super::{Aligned, LANES, Lanes, Simd, SimdBase, SimdFloat, ramp};

/// Samples that are worked on together, to keep the multipliers busy.
const TILE: usize = 2 * LANES;

/// Room for a result.
pub(crate) struct Fir(Aligned);

impl Fir {
    pub fn new(longest_len: usize) -> Self {
        Self(Aligned::zeroed(longest_len.next_multiple_of(TILE)))
    }

    /// How many samples [`Self::filter`] may read, with this many `taps`.
    pub fn reach(&self, taps: usize) -> usize {
        self.0.len() + taps
    }

    /// Filters the last `len` of `samples` with `taps`, which have the oldest sample's first.
    /// `fading` is the old taps less the new, and fades out over the `len`.
    #[inline(always)]
    pub fn filter<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        taps: &[f32],
        fading: Option<&[f32]>,
        len: usize,
    ) -> &mut [f32] {
        // Whole tiles that end with the samples: the first may begin early.
        let output = &mut self.0[..len.next_multiple_of(TILE)];
        let samples = &samples[samples.len() + 1 - output.len() - taps.len()..];
        match fading {
            Some(fading) => tiles::<S, true>(simd, samples, [taps, fading], len, output),
            None => tiles::<S, false>(simd, samples, [taps, taps], len, output),
        }
        self.result(len)
    }

    /// What the last call for `len` samples gave.
    #[inline(always)]
    pub fn result(&mut self, len: usize) -> &mut [f32] {
        &mut self.0[len.next_multiple_of(TILE) - len..][..len]
    }
}

#[inline(always)]
fn tiles<S: Simd, const FADES: bool>(
    simd: S,
    samples: &[f32],
    [taps, fading]: [&[f32]; 2],
    len: usize,
    output: &mut [f32],
) {
    let slope = -1.0 / len as f32;
    let mut weight = ramp(simd, -slope * output.len() as f32, slope, 0);
    for (tile, output) in output.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
        let (mut new, mut old) = ([Lanes::splat(simd, 0.0); 2], [Lanes::splat(simd, 0.0); 2]);
        let spans = samples[tile * TILE..].array_windows::<TILE>();
        for ((&tap, &fading), span) in taps.iter().zip(fading).zip(spans) {
            for half in 0..2 {
                let samples = Lanes::from_slice(simd, &span[half * LANES..][..LANES]);
                new[half] = samples.mul_add(tap, new[half]);
                if FADES {
                    old[half] = samples.mul_add(fading, old[half]);
                }
            }
        }
        for half in 0..2 {
            old[half].mul_add(weight, new[half]).store_slice(&mut output[half * LANES..][..LANES]);
            weight += slope * LANES as f32;
        }
    }
}
