//! Locking, for every thread but the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic on another thread leaves nothing here half changed.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
