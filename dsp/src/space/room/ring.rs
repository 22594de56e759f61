//! Rings that are followed by a copy of their start, so that no read or write has to wrap.

/// Makes the copy agree with the `len` samples just written at `position`. The ring is the first
/// `ring` samples of `line`.
#[inline(always)]
pub(super) fn mirror(line: &mut [f32], ring: usize, position: usize, len: usize) {
    let (end, copied) = (position + len, line.len() - ring);
    if end > ring {
        line.copy_within(ring..end, 0);
    } else if position < copied {
        line.copy_within(position..end.min(copied), ring + position);
    }
}
