//! Inner parts that the benchmarks race against other libraries.

use std::hint::black_box;

use crate::engine::convolution::Transform;
use crate::simd::{Bins, dispatch};
use crate::{Error, InstructionSet};

/// Takes `len` samples to their spectrum, and back if it `returns`.
pub fn transform(
    len: usize,
    set: InstructionSet,
    returns: bool,
) -> Result<impl FnMut(&[f32]), Error> {
    let (level, mut transform) = (set.level()?, Transform::new(len));
    let mut spectrum = vec![Bins::default(); transform.vectors()];
    Ok(move |samples: &[f32]| {
        dispatch!(level, simd => {
            transform.forward_into(simd, samples, black_box(&mut spectrum));
            if returns {
                black_box(transform.inverse(simd, &spectrum, len));
            }
        })
    })
}
