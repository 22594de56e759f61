//! Reading a host's arrays and writing its out-parameters, through pointers that may be null.

use std::ptr::null_mut;

/// The `index`th of `count` items at `items`, unless it is missing.
///
/// # Safety
///
/// `items` is null, or points at `count` items that outlive the result.
pub unsafe fn item<'a, T>(
    items: *const T,
    count: impl TryInto<usize>,
    index: usize,
) -> Option<&'a T> {
    let is_there = !items.is_null() && index < count.try_into().unwrap_or(0);
    // SAFETY: the index is in bounds.
    is_there.then(|| unsafe { &*items.add(index) })
}

/// The samples of channel `index` of a `bus`, or null if either is missing.
///
/// # Safety
///
/// `bus` is an array of channel pointers and its length. The array may be null.
pub unsafe fn channel(bus: Option<(*mut *mut f32, impl TryInto<usize>)>, index: usize) -> *mut f32 {
    // SAFETY: the caller guarantees the array.
    let samples = bus.and_then(|(channels, count)| unsafe { item(channels, count, index) });
    samples.map_or(null_mut(), |samples| *samples)
}

/// Writes `value`, if there is one, to a host's out-parameter. Returns whether it was written.
///
/// # Safety
///
/// `out` is null, or valid for writing.
pub unsafe fn answer<T>(out: *mut T, value: Option<T>) -> bool {
    // SAFETY: the caller guarantees the pointer.
    value.filter(|_| !out.is_null()).map(|value| unsafe { out.write(value) }).is_some()
}
