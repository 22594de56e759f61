//! A vector at each of many places in a buffer, with one check of the bounds for them all.

use super::{LANES, Lanes, Simd, SimdBase};

/// Indices into a buffer. Their sums and differences wrap.
pub(crate) type Places<S> = fearless_simd::u32x16<S>;

#[inline(always)]
fn all_fit<S: Simd>(simd: S, places: &[u32; LANES], len: usize) -> bool {
    let furthest = Places::load_array_ref(simd, places).reduce_max();
    u64::from(furthest) + LANES as u64 <= len as u64
}

/// The vectors that start at `places`. All are zero if any reaches beyond `samples`.
#[inline(always)]
pub(crate) fn load_each<S: Simd>(
    simd: S,
    samples: &[f32],
    places: &[u32; LANES],
) -> [Lanes<S>; LANES] {
    let fits = all_fit(simd, places, samples.len());
    let (samples, places) = if fits { (samples, places) } else { (&[0.0; LANES][..], &[0; LANES]) };
    let mut vectors = [Lanes::splat(simd, 0.0); LANES];
    for (vector, &place) in vectors.iter_mut().zip(places) {
        #[expect(unsafe_code, reason = "a check for each place costs more than its load")]
        // SAFETY: a whole vector fits at the furthest place.
        let samples = unsafe { samples.get_unchecked(place as usize..place as usize + LANES) };
        *vector = Lanes::from_slice(simd, samples);
    }
    vectors
}

/// Stores `vectors` from `places` on. None is stored if any reaches beyond `samples`.
#[inline(always)]
pub(crate) fn store_each<S: Simd>(
    vectors: &[Lanes<S>; LANES],
    samples: &mut [f32],
    places: &[u32; LANES],
) {
    if !all_fit(vectors[0].simd, places, samples.len()) {
        return;
    }
    for (vector, &place) in vectors.iter().zip(places) {
        #[expect(unsafe_code, reason = "a check for each place costs more than its store")]
        // SAFETY: a whole vector fits at the furthest place.
        let samples = unsafe { samples.get_unchecked_mut(place as usize..place as usize + LANES) };
        vector.store_slice(samples);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InstructionSet;
    use crate::simd::dispatch;

    #[test]
    fn a_place_beyond_the_end_is_neither_read_nor_written() {
        for level in InstructionSet::available().map(|set| set.level().unwrap()) {
            for (last, fits) in [(16, true), (17, false), (u32::MAX, false)] {
                let (mut samples, mut places) = ([1.0; 32], [0; LANES]);
                places[9] = last;
                let read = dispatch!(level, simd => {
                    let read = load_each(simd, &samples, &places)[9].to_array();
                    store_each(&[Lanes::splat(simd, 2.0); LANES], &mut samples, &places);
                    read
                });
                assert_eq!(read, [f32::from(fits); LANES]);
                assert_eq!(samples, [1.0 + f32::from(fits); 32]);
            }
        }
    }
}
