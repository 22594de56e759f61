//! The transform of `N` real samples as one complex FFT of `N / 2`, with nothing to untangle.
//!
//! `z[n] = (x[n] + i x[n + N/2]) e^(iπn/N)`, and the spectrum is `FFT(z)`
//!
//! This reduces the signal's polynomial modulo `t^(N/2) - i`. Products of such spectra are
//! convolutions that wrap around with a change of sign, and overlap-save discards what wraps
//! anyway. Unlike a real FFT it has no special bins at DC and Nyquist, so every vector is full.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftDirection};

use crate::InstructionSet;
use crate::simd::{Aligned, Bins, ComplexLanes, LANES, Lanes, Simd, SimdBase};

/// A vector of bins as the FFT has them: real and imaginary parts in turn.
pub(super) type Interleaved = [Complex32; LANES];

pub(super) struct Transform {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// `e^(iπn/N)`
    twist: Vec<Bins>,
    before: Aligned<Complex32>,
    after: Aligned<Complex32>,
    scratch: Vec<Complex32>,
    samples: Vec<[f32; LANES]>,
}

impl Transform {
    /// One vector of bins.
    pub const SHORTEST: usize = 2 * LANES;

    /// `len` is a power of two, and at least [`Self::SHORTEST`].
    pub fn new(len: usize, instruction_set: InstructionSet) -> Self {
        let vectors = len / Self::SHORTEST;
        let forward = instruction_set.plan_fft(len / 2, FftDirection::Forward);
        let inverse = instruction_set.plan_fft(len / 2, FftDirection::Inverse);
        let scratch =
            forward.get_outofplace_scratch_len().max(inverse.get_outofplace_scratch_len());
        let twist = (0..vectors).map(|vector| {
            Bins::from_interleaved(&std::array::from_fn(|lane| {
                let (im, re) = (PI * (vector * LANES + lane) as f64 / len as f64).sin_cos();
                Complex32::new(re as f32, im as f32)
            }))
        });
        Self {
            forward,
            inverse,
            twist: twist.collect(),
            before: Aligned::zeroed(len / 2),
            after: Aligned::zeroed(len / 2),
            scratch: vec![Complex32::ZERO; scratch],
            samples: vec![[0.0; LANES]; 2 * vectors],
        }
    }

    /// The length of a spectrum, in vectors of bins.
    pub fn vectors(&self) -> usize {
        self.twist.len()
    }

    /// The spectrum of the last `N` of `samples`.
    #[inline(always)]
    pub fn forward<S: Simd>(&mut self, simd: S, samples: &[f32]) -> &[Interleaved] {
        let (_, samples) = samples.as_rchunks();
        let (early, late) = samples[samples.len() - 2 * self.vectors()..].split_at(self.vectors());
        let vectors = early.iter().zip(late).zip(&self.twist).zip(self.before.as_chunks_mut().0);
        for (((early, late), twist), twisted) in vectors {
            let (re, im) = (Lanes::load_array_ref(simd, early), Lanes::load_array_ref(simd, late));
            (ComplexLanes { re, im } * twist.load(simd)).store_interleaved(twisted);
        }
        self.forward.process_outofplace_with_scratch(
            &mut self.before,
            &mut self.after,
            &mut self.scratch,
        );
        self.after.as_chunks().0
    }

    /// The last `len` samples of the signal with `spectrum`.
    #[inline(always)]
    pub fn inverse<'a, S: Simd>(
        &mut self,
        simd: S,
        spectrum: impl Iterator<Item = &'a Bins>,
        len: usize,
    ) -> &[f32] {
        for (bins, interleaved) in spectrum.zip(self.before.as_chunks_mut().0) {
            bins.load(simd).store_interleaved(interleaved);
        }
        self.inverse.process_outofplace_with_scratch(
            &mut self.before,
            &mut self.after,
            &mut self.scratch,
        );
        let scale = 1.0 / (self.vectors() * LANES) as f32;
        let (early, late) = self.samples.split_at_mut(self.twist.len());
        let vectors = early.iter_mut().zip(late).zip(&self.twist).zip(self.after.as_chunks().0);
        for (((early, late), twist), twisted) in vectors {
            let untwist = twist.load(simd).conj().scaled(scale);
            let folded = ComplexLanes::load_interleaved(simd, twisted) * untwist;
            folded.re.store_array(early);
            folded.im.store_array(late);
        }
        let samples = self.samples.as_flattened();
        &samples[samples.len() - len..]
    }
}
