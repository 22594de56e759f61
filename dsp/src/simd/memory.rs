//! Memory for the audio thread: mapped before its first use, and fetched ahead.
//!
//! The system maps a page when it is first written, which can take long. `vec![0.0; len]` and
//! `Vec::with_capacity` write nothing, so a renderer's buffers come from here.

use std::hint::black_box;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

/// Writes to all of `memory`, in a way that the compiler cannot leave out.
pub(crate) fn touch<T>(memory: &mut [MaybeUninit<T>]) {
    black_box(&mut *memory).fill_with(MaybeUninit::zeroed);
    black_box(memory);
}

/// An empty vector whose `capacity` is mapped.
pub(crate) fn reserved<T>(capacity: usize) -> Vec<T> {
    let mut vector = Vec::with_capacity(capacity);
    touch(vector.spare_capacity_mut());
    vector
}

/// `vec![value; len]`, mapped.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut vector = reserved(len);
    vector.resize(len, value);
    vector
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// A buffer that starts on a cache line. A wide store that straddles two takes twice as long.
pub(crate) struct Aligned<T = f32> {
    lines: Box<[CacheLine]>,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    pub fn zeroed(len: usize) -> Self {
        let lines =
            filled(CacheLine::zeroed(), (len * size_of::<T>()).div_ceil(size_of::<CacheLine>()));
        Self { lines: lines.into(), len, element: PhantomData }
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.len]
    }
}

/// Starts fetching `data` from main memory. With thousands of sources, each one's own has left the
/// caches by its next turn.
#[inline(always)]
pub(crate) fn prefetch<T>(data: &[T]) {
    for offset in (0..size_of_val(data)).step_by(size_of::<CacheLine>()) {
        prefetch_address(data.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

/// The same for one element, which may lie beyond the end.
#[inline(always)]
pub(crate) fn prefetch_at<T>(data: &[T], index: usize) {
    prefetch_address(data.as_ptr().wrapping_add(index).cast());
}

#[inline(always)]
fn prefetch_address(address: *const i8) {
    #[expect(unsafe_code, reason = "the standard library has no safe prefetch")]
    // SAFETY: a prefetch is a hint, which neither reads nor faults.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}
