//! Reading a host's arrays and writing its out-parameters, through pointers that may be null.

/// A host's array of `count` items. It is empty if the pointer is null or the count is negative.
///
/// # Safety
///
/// `start` is null, or points at `count` items that outlive the result.
pub unsafe fn items<'a, T>(start: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match count.try_into() {
        // SAFETY: the caller guarantees the items.
        Ok(count @ 1..) if !start.is_null() => unsafe { std::slice::from_raw_parts(start, count) },
        _ => &[],
    }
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
