//! Vectors of samples, in registers and in memory.

use fearless_simd::prelude::*;

pub(crate) const LANES: usize = 16;

pub(crate) type Lanes<S> = fearless_simd::f32x16<S>;

/// One register's worth of them.
pub(crate) type Register<S> = <S as Simd>::f32s;

/// How many of them one register holds.
#[inline(always)]
pub(crate) fn register_lanes<S: Simd>() -> usize {
    <S::f32s as SimdBase<S>>::LEN
}

/// Whether a multiplication and an addition are one instruction.
#[inline(always)]
pub(crate) fn fuses<S: Simd>() -> bool {
    !cfg!(target_arch = "x86_64") || register_lanes::<S>() > 4
}

/// [`Lanes`], or a [`Register`] for a kernel that would spill with all of them at once.
pub(crate) trait Vector<S: Simd>: SimdFloat<S, Element = f32> {
    /// The lanes of `all` from `first` on.
    #[inline(always)]
    fn part(simd: S, all: &[f32; LANES], first: usize) -> Self {
        Self::from_slice(simd, &all[first..][..Self::LEN])
    }

    #[inline(always)]
    fn store_part(self, all: &mut [f32; LANES], first: usize) {
        self.store_slice(&mut all[first..][..Self::LEN]);
    }
}

impl<S: Simd, V: SimdFloat<S, Element = f32>> Vector<S> for V {}

/// Up to [`LANES`] samples from the start of `samples`, then zeros.
#[inline(always)]
pub(crate) fn load_padded<S: Simd>(simd: S, samples: &[f32]) -> Lanes<S> {
    match samples.first_chunk() {
        Some(whole) => Lanes::load_array_ref(simd, whole),
        None => {
            let mut padded = [0.0; LANES];
            padded[..samples.len()].copy_from_slice(samples);
            Lanes::load_array(simd, padded)
        }
    }
}

/// Stores as many of `lanes` as fit at the start of `samples`.
#[inline(always)]
pub(crate) fn store_partial<S: Simd>(lanes: Lanes<S>, samples: &mut [f32]) {
    match samples.first_chunk_mut() {
        Some(whole) => lanes.store_array(whole),
        None => samples.copy_from_slice(&lanes.to_array()[..samples.len()]),
    }
}

/// Samples `start..` of the line that leaves `from` just before sample 0 and rises by `slope`.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(simd: S, from: f32, slope: f32, start: usize) -> Lanes<S> {
    (Lanes::from_fn(simd, |lane| (lane + 1) as f32) + start as f32).mul_add(slope, from)
}

/// In each lane, the sum of all lanes of one of the `vectors`.
#[inline(always)]
pub(crate) fn sum_each<S: Simd>(mut vectors: [Lanes<S>; LANES]) -> Lanes<S> {
    for halvings in 1..LANES.ilog2() + 1 {
        for pair in 0..LANES >> halvings {
            let (even, odd) = vectors[2 * pair].deinterleave(vectors[2 * pair + 1]);
            vectors[pair] = even + odd;
        }
    }
    vectors[0]
}
