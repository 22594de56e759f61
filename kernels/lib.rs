//! The OpenCL C of `earfield-dsp`'s GPU engines, which a driver compiles at run time.

#![no_std]

/// Overlap-save convolution.
pub const CONVOLUTION: &str = include_str!("convolution.cl");
/// A model's second-order sections.
pub const PARAMETRIC: &str = include_str!("parametric.cl");
