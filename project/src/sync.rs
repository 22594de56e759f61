//! Sharing between threads: lock-free values for the audio thread, and locks for the other threads.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::fence;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use triple_buffer::{Input, Output, triple_buffer};

/// Locks `mutex` even if it is poisoned: a panic leaves none of our data half changed.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Passes the latest value to the audio thread, which never waits.
pub struct Latest<T: Send>(Mutex<Option<Input<T>>>);

impl<T: Send> Default for Latest<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// Each `value` is computed under the lock, so that an older value cannot overwrite a newer.
impl<T: Clone + Send> Latest<T> {
    /// Returns the audio thread's end of the buffer. Any earlier subscriber gets no more values.
    pub fn subscribe(&self, value: impl FnOnce() -> T) -> Output<T> {
        let mut end = locked(&self.0);
        let (input, output) = triple_buffer(&value());
        *end = Some(input);
        output
    }

    pub fn publish(&self, value: impl FnOnce() -> T) {
        if let Some(input) = &mut *locked(&self.0) {
            input.write(value());
        }
    }
}

/// A value that is seldom replaced, and that any number of real-time threads may borrow. Replaced values are kept
/// until this is dropped, so no reader ever frees one.
pub struct Replaceable<T> {
    value: T,
    newer: OnceLock<Box<Self>>,
}

impl<T> Replaceable<T> {
    pub fn new(value: T) -> Self {
        Self { value, newer: OnceLock::new() }
    }

    fn newest(&self) -> &Self {
        // With the fence in `replace`: either this finds the new value, or the replacing thread sees our writes.
        fence(SeqCst);
        std::iter::successors(Some(self), |older| older.newer.get().map(|it| &**it))
            .last()
            .unwrap_or(self)
    }

    /// Real-time safe.
    pub fn get(&self) -> &T {
        &self.newest().value
    }

    /// Call it from one thread at a time.
    pub fn replace(&self, value: T) {
        _ = self.newest().newer.set(Box::new(Self::new(value)));
        fence(SeqCst);
    }
}
