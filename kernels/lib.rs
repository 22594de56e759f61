//! The OpenCL C of `earfield-dsp`'s GPU engines, which a driver compiles at run time.

#![no_std]

/// Overlap-save convolution.
pub const CONVOLUTION: &str = concat!(include_str!("convolution.cl"), include_str!("mix.cl"));
/// A model's second-order sections.
pub const PARAMETRIC: &str = concat!(include_str!("parametric.cl"), include_str!("mix.cl"));
