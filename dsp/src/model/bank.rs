//! One ear's sections in one direction, and the transfer function they stand for.
//!
//! Sections are the usual bilinear biquads. With `s = (1 - z⁻¹) / (1 + z⁻¹)`, a section at `f` Hz
//! has `Ω = tan(π f / rate)`, a damping `d = 1 / Q`, and the denominator `D = s² + d Ω s + Ω²`.
//! Its low-pass is `LP = Ω² / D`, and its band-pass `BP = d Ω s / D`. With gains `G`:
//!
//! - parallel: `H = level + G₀ LP₀ + Σ Gᵢ BPᵢ`
//! - chain: `H = level (1 + (G₀ - 1) BP₀ + (G₀² - 1) LP₀) Π (1 + (Gᵢ - 1) BPᵢ)`, a low shelf of gain
//!   `G₀²` and peaks of gain `Gᵢ`

use std::array::from_fn;

use num_complex::Complex;
use realfft::num_traits::Float;

use super::Structure;
use crate::geometry::Neighbours;

pub(crate) const MOST_SECTIONS: usize = crate::simd::LANES;

type Row<T = f32> = [T; MOST_SECTIONS];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bank {
    pub omega: Row,
    pub damping: Row,
    pub gain: Row,
    pub level: f32,
}

impl Bank {
    /// Sections that do nothing. Their poles are more damped than a fitted section's can be.
    pub fn idle(structure: Structure) -> Self {
        let gain = f32::from(structure == Structure::Chain);
        Self { omega: [1.0; _], damping: [1.98; _], gain: [gain; _], level: 1.0 }
    }

    /// The weighted mean of each parameter. Whatever linear limits the neighbours keep, it keeps.
    #[inline(always)]
    pub fn blend(banks: &[[Self; 2]], neighbours: Neighbours, ear: usize) -> Self {
        let mut sum = Self { omega: [0.0; _], damping: [0.0; _], gain: [0.0; _], level: 0.0 };
        for (index, weight) in neighbours.iter() {
            let bank = &banks[index][ear];
            for section in 0..MOST_SECTIONS {
                sum.omega[section] += weight * bank.omega[section];
                sum.damping[section] += weight * bank.damping[section];
                sum.gain[section] += weight * bank.gain[section];
            }
            sum.level += weight * bank.level;
        }
        sum
    }

    /// What each section adds: to the level in a parallel bank, and to one in a chain.
    #[inline(always)]
    pub fn terms<T: Float + From<f32>>(&self, structure: Structure) -> Terms<T> {
        let widened = |row: &Row| -> Row<T> { from_fn(|i| row[i].into()) };
        let (omega, damping, gain) =
            (widened(&self.omega), widened(&self.damping), widened(&self.gain));
        let (a1, a0): (Row<T>, Row<T>) =
            (from_fn(|i| damping[i] * omega[i]), from_fn(|i| omega[i] * omega[i]));
        let (mut m1, mut m0) = ([T::zero(); MOST_SECTIONS], [T::zero(); MOST_SECTIONS]);
        match structure {
            Structure::Parallel => {
                m1 = from_fn(|i| if i == 0 { m1[i] } else { gain[i] * a1[i] });
                m0[0] = gain[0] * a0[0];
            }
            Structure::Chain => {
                m1 = from_fn(|i| (gain[i] - T::one()) * a1[i]);
                m0[0] = (gain[0] * gain[0] - T::one()) * a0[0];
            }
        }
        Terms { a1, a0, m1, m0, level: self.level.into() }
    }
}

/// For each section, `(m1 s + m0) / (s² + a1 s + a0)`.
#[derive(Clone, Copy)]
pub(crate) struct Terms<T> {
    pub a1: Row<T>,
    pub a0: Row<T>,
    pub m1: Row<T>,
    pub m0: Row<T>,
    pub level: T,
}

impl<T: Float> Terms<T> {
    /// Each section's term at the frequency where `s = jw`.
    pub fn each_at(&self, w: T) -> Row<Complex<T>> {
        from_fn(|i| {
            Complex::new(self.m0[i], self.m1[i] * w)
                / Complex::new(self.a0[i] - w * w, self.a1[i] * w)
        })
    }

    /// The whole response at the frequency where `s = jw`.
    pub fn response(&self, structure: Structure, w: T) -> Complex<T> {
        let terms = self.each_at(w).into_iter();
        match structure {
            Structure::Parallel => {
                terms.fold(self.level.into(), |sum: Complex<T>, term| sum + term)
            }
            Structure::Chain => terms
                .fold(self.level.into(), |product: Complex<T>, term| product * (term + T::one())),
        }
    }

    /// The terms that, side by side, equal the chain of the first `sections` of these.
    ///
    /// At its own pole `p`, a section's new numerator must equal its old one times the rest of the
    /// chain. That rest is largest where two poles are close, so each `D(p)` is formed from
    /// differences of coefficients, which lose nothing; and models keep their poles apart.
    #[inline(always)]
    pub fn partial_fractions(&self, sections: usize) -> Self {
        let Self { a1, a0, m1, m0, level } = *self;
        let pole_re: Row<T> = from_fn(|i| -a1[i] / (T::one() + T::one()));
        let pole_im: Row<T> = from_fn(|i| (a0[i] - pole_re[i] * pole_re[i]).sqrt());
        let mut re: Row<T> = from_fn(|i| level * (m1[i] * pole_re[i] + m0[i]));
        let mut im: Row<T> = from_fn(|i| level * m1[i] * pole_im[i]);
        for other in 0..sections.min(MOST_SECTIONS) {
            for i in 0..MOST_SECTIONS {
                let pole = Complex::new(pole_re[i], pole_im[i]);
                let denominator = pole * (a1[other] - a1[i]) + (a0[other] - a0[i]);
                let scale = if i == other { T::zero() } else { denominator.norm_sqr().recip() };
                let factor = (pole * m1[other] + m0[other]) * denominator.conj() * scale + T::one();
                Complex { re: re[i], im: im[i] } = Complex::new(re[i], im[i]) * factor;
            }
        }
        let m1: Row<T> = from_fn(|i| im[i] / pole_im[i]);
        Self { a1, a0, m1, m0: from_fn(|i| re[i] - m1[i] * pole_re[i]), level }
    }
}

/// The `w` at which `s = jw` is the frequency `hz`.
pub(crate) fn warp(hz: f32, sample_rate: f64) -> f32 {
    (std::f64::consts::PI * f64::from(hz) / sample_rate).tan() as f32
}

/// The inverse of [`warp`].
pub(crate) fn unwarp(w: f32, sample_rate: f64) -> f32 {
    (f64::from(w).atan() * sample_rate / std::f64::consts::PI) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Form, Model};

    /// The largest difference between a chain and its expansion, over the chain's own level.
    fn expansion_error_db(bank: &Bank, sections: usize) -> f64 {
        let chain = bank.terms::<f64>(Structure::Chain);
        let expanded = chain.partial_fractions(sections);
        let errors = (1..200).map(|step| (f64::from(step) / 200.0).powi(2) * 10.0).map(|w| {
            (expanded.response(Structure::Parallel, w) / chain.response(Structure::Chain, w) - 1.0)
                .norm()
        });
        20.0 * errors.fold(0.0, f64::max).log10()
    }

    #[test]
    fn partial_fractions_equal_their_chain_between_fitted_directions() {
        let model = Model::built_in("kemar", Form::Chain).unwrap();
        for rate in [44_100.0, 192_000.0] {
            let tuned = super::super::Tuned::new(&model, rate);
            let banks = crate::geometry::even_directions(1000)
                .map(|direction| Bank::blend(&tuned.banks, tuned.grid.neighbours(direction), 0));
            let worst = banks.map(|bank| expansion_error_db(&bank, 12)).fold(f64::MIN, f64::max);
            println!("partial fractions against their chain at {rate} Hz: {worst:.0} dB");
            assert!(worst < -100.0);
        }
    }

    #[test]
    fn poles_a_millionth_apart_still_expand() {
        let mut bank = Bank::idle(Structure::Chain);
        bank.omega[..3].copy_from_slice(&[0.05, 0.3, 0.3 * (1.0 + 1e-6)]);
        bank.damping[..3].copy_from_slice(&[1.4, 0.5, 0.5]);
        bank.gain[..3].copy_from_slice(&[2.0, 3.0, 0.2]);
        assert!(expansion_error_db(&bank, 3) < -100.0);
    }
}
