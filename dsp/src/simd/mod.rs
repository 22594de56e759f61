//! The only place that knows an instruction set.
//!
//! Kernels are written once, generic over [`Simd`], on vectors of [`LANES`] floats: one AVX-512
//! register, two of AVX2, or four of SSE or NEON. They are marked `#[inline(always)]` and entered
//! through [`dispatch!`], which compiles them once for each set.

mod complex;
mod detection;
mod fades;
mod fir;
mod lanes;
mod memory;
mod places;

pub(crate) use complex::{Bins, Complex, ComplexLanes, ComplexRegister};
pub(crate) use fades::{add_faded, copy_faded, fade};
pub(crate) use fearless_simd::{Level, dispatch, prelude::*};
pub(crate) use fir::Fir;
pub(crate) use lanes::{
    LANES, Lanes, Register, Vector, fuses, load_padded, ramp, register_lanes, store_partial,
    sum_each,
};
#[cfg(feature = "opencl")]
pub(crate) use memory::touch;
pub(crate) use memory::{Aligned, filled, prefetch, prefetch_at, reserved};
pub(crate) use places::{Places, load_each, store_each};
