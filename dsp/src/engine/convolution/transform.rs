//! The spectrum of `N` real samples, in whatever order is fastest to reach.
//!
//! The samples are a polynomial in `t`. Its remainder modulo `t^(N/2) - i` is just the early half
//! plus `i` times the late half. A butterfly splits a remainder modulo `t^2m - w²` into two, modulo
//! `t^m - w` and `t^m + w`:
//!
//! `(low, high) → (low + w high, low - w high)`
//!
//! Splitting on to single numbers gives the polynomial's values at `N / 2` points of the unit
//! circle. Products of such spectra are convolutions that wrap around with a change of sign, and
//! overlap-save discards what wraps anyway.
//!
//! A library FFT would sort the bins, interleave their parts and treat DC and Nyquist apart. A
//! product needs none of that, so it is left out.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex32;

use crate::simd::{
    Aligned, Bins, Complex, ComplexLanes, ComplexRegister, LANES, Level, Simd, Vector, dispatch,
    filled, fuses, register_lanes,
};

/// A remainder this many vectors long is split to the end in registers. Fewer would leave the
/// processor waiting for each result.
const GROUP: usize = 8;
const SPLITS_WITHIN_VECTORS: usize = LANES.ilog2() as usize;

const SPLIT: bool = true;
/// Undoes a split, and doubles.
const JOIN: bool = false;

type Row = [f32; LANES];
/// For each depth and pair of vectors, each lane's `w`.
type LaneRoots = [[Bins; GROUP / 2]; SPLITS_WITHIN_VECTORS];

pub(crate) struct Transform {
    /// `w` for each split between vectors. Split 1 is the first, and `n` leaves `2n` and `2n + 1`.
    roots: Vec<Complex32>,
    /// For each group.
    lane_roots: Vec<LaneRoots>,
    /// Remainders longer than a group: all real parts, then all imaginary ones.
    remainders: Aligned<Row>,
    bins: Vec<Bins>,
}

/// The angle of `w²` in split `number`.
fn angle(number: usize) -> f64 {
    match number {
        0 | 1 => FRAC_PI_2,
        _ => angle(number / 2) / 2.0 + PI * (number % 2) as f64,
    }
}

fn root(number: usize) -> Complex32 {
    let (im, re) = (angle(number) / 2.0).sin_cos();
    Complex32::new(re as f32, im as f32)
}

impl Transform {
    pub const SHORTEST: usize = 2 * GROUP * LANES;

    /// `len` is a power of two, and at least [`Self::SHORTEST`].
    pub fn new(len: usize) -> Self {
        let (groups, vectors) = (len / Self::SHORTEST, len / (2 * LANES));
        let lane_roots = |pair: usize, depth: usize| {
            Bins::from_fn(|lane| root(((vectors / 2 + pair) << depth) + lane % (1 << depth)))
        };
        let of_group = |group: usize| {
            from_fn(|depth| from_fn(|pair| lane_roots(group * GROUP / 2 + pair, depth + 1)))
        };
        Self {
            roots: (0..vectors).map(root).collect(),
            lane_roots: (0..groups).map(of_group).collect(),
            remainders: Aligned::zeroed(2 * vectors),
            bins: filled(Default::default(), vectors),
        }
    }

    /// The length of a spectrum, in vectors of bins.
    pub fn vectors(&self) -> usize {
        self.roots.len()
    }

    /// For each `k`, the vector and the lane that hold the value at `t = e^(iπ(1 - 4k) / N)`.
    #[cfg(feature = "opencl")]
    pub fn places(&self) -> Vec<(usize, usize)> {
        let bins = self.vectors() * LANES;
        let mut places: Vec<_> = (0..bins).map(|bin| (bin / LANES, bin % LANES)).collect();
        places.sort_by_cached_key(|&(vector, lane)| {
            let angle = angle(bins + 2 * (vector / 2 * LANES + lane) + vector % 2);
            (bins - (angle * bins as f64 / (2.0 * PI)) as usize) % bins
        });
        places
    }

    /// For preparing: the spectrum of `response` after `start` samples of silence.
    pub fn spectrum(&mut self, start: usize, response: &[f32]) -> Vec<Bins> {
        let mut padded = vec![0.0; 2 * LANES * self.vectors()];
        padded[start..][..response.len()].copy_from_slice(response);
        dispatch!(Level::new(), simd => self.forward(simd, &padded).to_vec())
    }

    /// The spectrum of the last `N` of `samples`.
    #[inline(always)]
    pub fn forward<S: Simd>(&mut self, simd: S, samples: &[f32]) -> &[Bins] {
        let mut bins = std::mem::take(&mut self.bins);
        self.forward_into(simd, samples, &mut bins);
        self.bins = bins;
        &self.bins
    }

    /// The same into a `spectrum` of the caller's.
    #[inline(always)]
    pub fn forward_into<S: Simd>(&mut self, simd: S, samples: &[f32], spectrum: &mut [Bins]) {
        let (vectors, groups) = (self.vectors(), self.lane_roots.len());
        let (spectrum, rows) = (spectrum.as_chunks_mut().0, samples.as_rchunks().1);
        let mut rows = &rows[rows.len() - 2 * vectors..];
        if groups > 1 {
            self.remainders.copy_from_slice(rows);
            for depth in 0..groups.ilog2() {
                self.butterflies::<S, SPLIT>(simd, depth);
            }
            rows = &self.remainders;
        }
        let (re, im) = rows.as_chunks::<GROUP>().0.split_at(groups);
        for (group, (bins, lane_roots)) in spectrum.iter_mut().zip(&self.lane_roots).enumerate() {
            if register_lanes::<S>() == LANES {
                split_at_once(
                    simd,
                    [&re[group], &im[group]],
                    (&self.roots, groups + group),
                    lane_roots,
                    bins,
                );
            } else {
                split_in_parts(
                    simd,
                    [&re[group], &im[group]],
                    (&self.roots, groups + group),
                    lane_roots,
                    bins,
                );
            }
        }
    }

    /// The last `len` samples of the signal with `spectrum`.
    #[inline(always)]
    pub fn inverse<S: Simd>(&mut self, simd: S, spectrum: &[Bins], len: usize) -> &[f32] {
        let (scale, groups) = (1.0 / (self.vectors() * LANES) as f32, self.lane_roots.len());
        let (re, im) = self.remainders.as_chunks_mut::<GROUP>().0.split_at_mut(groups);
        let spectrum = spectrum.as_chunks::<GROUP>().0.iter().zip(&self.lane_roots);
        for (group, (bins, lane_roots)) in spectrum.enumerate() {
            let mut values = [ComplexLanes::splat(simd, Complex32::ZERO); GROUP];
            for (value, bins) in values.iter_mut().zip(bins) {
                *value = bins.load(simd).scaled(scale);
            }
            for roots in lane_roots.iter().rev() {
                for (pair, root) in values.as_chunks_mut().0.iter_mut().zip(roots) {
                    *pair =
                        ComplexLanes::deinterleave(butterfly::<S, _, JOIN>(*pair, root.load(simd)));
                }
            }
            between::<S, _, JOIN, 2>(simd, &mut values, &self.roots, groups + group);
            between::<S, _, JOIN, 1>(simd, &mut values, &self.roots, groups + group);
            between::<S, _, JOIN, 0>(simd, &mut values, &self.roots, groups + group);
            for (vector, value) in values.iter().enumerate() {
                value.store_parts(&mut re[group][vector], &mut im[group][vector]);
            }
        }
        for depth in (0..groups.ilog2()).rev() {
            self.butterflies::<S, JOIN>(simd, depth);
        }
        let samples = self.remainders.as_flattened();
        &samples[samples.len() - len..]
    }

    /// Butterflies in memory, on the halves of each remainder that `depth` splits leave.
    #[inline(always)]
    fn butterflies<S: Simd, const WAY: bool>(&mut self, simd: S, depth: u32) {
        let (vectors, half) = (self.vectors(), self.vectors() >> (depth + 1));
        let (re, im) = self.remainders.split_at_mut(vectors);
        for (remainder, &root) in self.roots[1 << depth..2 << depth].iter().enumerate() {
            let root = ComplexLanes::splat(simd, root);
            for low in (2 * half * remainder..).take(half) {
                let high = low + half;
                let halves = [
                    ComplexLanes::load(simd, &re[low], &im[low]),
                    ComplexLanes::load(simd, &re[high], &im[high]),
                ];
                let halves = butterfly::<S, _, WAY>(halves, root);
                halves[0].store_parts(&mut re[low], &mut im[low]);
                halves[1].store_parts(&mut re[high], &mut im[high]);
            }
        }
    }
}

/// Splits the remainder of split `number` to the end, where the registers hold it all.
#[inline(always)]
fn split_at_once<S: Simd>(
    simd: S,
    [re, im]: [&[Row; GROUP]; 2],
    (roots, number): (&[Complex32], usize),
    lane_roots: &LaneRoots,
    bins: &mut [Bins; GROUP],
) {
    let mut values = [ComplexLanes::splat(simd, Complex32::ZERO); GROUP];
    for (vector, value) in values.iter_mut().enumerate() {
        *value = ComplexLanes::load(simd, &re[vector], &im[vector]);
    }
    split_between(simd, &mut values, roots, number);
    for roots in lane_roots {
        for (pair, root) in values.as_chunks_mut().0.iter_mut().zip(roots) {
            *pair = butterfly::<S, _, SPLIT>(ComplexLanes::interleave(*pair), root.load(simd));
        }
    }
    for (value, bins) in values.iter().zip(bins) {
        value.store(bins);
    }
}

/// The same for narrow registers, which would spill. Splits between vectors take one register of each
/// vector at a time, and splits within them one pair of vectors.
#[inline(always)]
fn split_in_parts<S: Simd>(
    simd: S,
    [re, im]: [&[Row; GROUP]; 2],
    (roots, number): (&[Complex32], usize),
    lane_roots: &LaneRoots,
    bins: &mut [Bins; GROUP],
) {
    for first in (0..LANES).step_by(register_lanes::<S>()) {
        let mut values = [ComplexRegister::splat(simd, Complex32::ZERO); GROUP];
        for (vector, value) in values.iter_mut().enumerate() {
            *value = Complex::part(simd, [&re[vector], &im[vector]], first);
        }
        split_between(simd, &mut values, roots, number);
        for (value, bins) in values.iter().zip(&mut *bins) {
            value.store_part(bins, first);
        }
    }
    for (place, [low, high]) in bins.as_chunks_mut().0.iter_mut().enumerate() {
        let mut pair = [low.load(simd), high.load(simd)];
        for roots in lane_roots {
            pair =
                butterfly::<S, _, SPLIT>(ComplexLanes::interleave(pair), roots[place].load(simd));
        }
        pair[0].store(low);
        pair[1].store(high);
    }
}

#[inline(always)]
fn split_between<S: Simd, V: Vector<S>>(
    simd: S,
    values: &mut [Complex<S, V>; GROUP],
    roots: &[Complex32],
    number: usize,
) {
    between::<S, V, SPLIT, 0>(simd, values, roots, number);
    between::<S, V, SPLIT, 1>(simd, values, roots, number);
    between::<S, V, SPLIT, 2>(simd, values, roots, number);
}

/// Butterflies in registers, `DEPTH` splits below split `number`, whose remainder is `values`.
#[inline(always)]
fn between<S: Simd, V: Vector<S>, const WAY: bool, const DEPTH: usize>(
    simd: S,
    values: &mut [Complex<S, V>; GROUP],
    roots: &[Complex32],
    number: usize,
) {
    let (half, roots) = (GROUP >> (DEPTH + 1), &roots[number << DEPTH..][..1 << DEPTH]);
    for pair in 0..GROUP / 2 {
        let (low, root) = (pair / half * 2 * half + pair % half, roots[pair / half]);
        [values[low], values[low + half]] =
            butterfly::<S, V, WAY>([values[low], values[low + half]], Complex::splat(simd, root));
    }
}

#[inline(always)]
fn butterfly<S: Simd, V: Vector<S>, const WAY: bool>(
    [a, b]: [Complex<S, V>; 2],
    root: Complex<S, V>,
) -> [Complex<S, V>; 2] {
    match WAY {
        // Six operations in place of eight.
        SPLIT if fuses::<S>() => {
            let low = b.mul_add(root, a);
            [low, Complex::new(a.re.mul_sub(2.0, low.re), a.im.mul_sub(2.0, low.im))]
        }
        SPLIT => [a + b * root, a - b * root],
        JOIN => [a + b, (a - b) * root.conj()],
    }
}

#[cfg(test)]
mod tests {
    use earfield_measure::{difference_db, noise};
    use num_complex::Complex64;

    use super::*;
    use crate::InstructionSet;

    #[test]
    fn bins_are_the_polynomials_values_and_lead_back_to_it() {
        for len in [256, 512, 2048] {
            let (samples, mut transform) = (noise(1, len), Transform::new(len));
            let value = |k: usize| {
                let t = Complex64::cis(PI * (1.0 - 4.0 * k as f64) / len as f64);
                samples.iter().rev().fold(Complex64::ZERO, |sum, &x| sum * t + f64::from(x))
            };
            let expected: Vec<f64> = (0..len / 2).map(value).flat_map(|z| [z.re, z.im]).collect();
            for level in InstructionSet::available().map(|set| set.level().unwrap()) {
                let bins = dispatch!(level, simd => transform.forward(simd, &samples).to_vec());
                let parts =
                    |(vector, lane): (usize, usize)| [bins[vector].re[lane], bins[vector].im[lane]];
                let sorted: Vec<f32> = transform.places().into_iter().flat_map(parts).collect();
                assert!(difference_db(&sorted, &expected) < -130.0, "{len}");
                let back = dispatch!(level, simd => transform.inverse(simd, &bins, len).to_vec());
                assert!(difference_db(&back, &samples) < -130.0, "{len}");
            }
        }
    }
}
