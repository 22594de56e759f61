//! Sharing between threads: locks for all but the audio thread, and a triple buffer for that.

use std::sync::{Mutex, MutexGuard, PoisonError};

use triple_buffer::{Input, Output, triple_buffer};

/// A panic on another thread leaves nothing here half changed.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Hands the newest of a value to the audio thread, which never waits for it.
pub struct Latest<T: Send>(Mutex<Option<Input<T>>>);

impl<T: Send> Default for Latest<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// Each `value` is worked out under the lock, so that an older one cannot overtake a newer.
impl<T: Clone + Send> Latest<T> {
    /// The audio thread's end. There is one at a time.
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
