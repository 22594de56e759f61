//! Keeps a panic from crossing into the host, where it would end the process and lose the user's work.
//!
//! An instance that has panicked is silent from then on. It still accepts parameter changes and saves its state.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

/// An instance's first panic.
#[derive(Default)]
pub struct Failure(OnceLock<String>);

impl Failure {
    /// Runs `work`, and returns `None` if it panics. Real-time safe unless there is a panic.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let panic = match catch_unwind(AssertUnwindSafe(work)) {
            Ok(result) => return Some(result),
            Err(panic) => panic,
        };
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        _ = self.0.set(format!(
            "Earfield is silent after an internal error ({cause}). Your settings are kept: save the project and open it again."
        ));
        None
    }

    /// What to tell the user, if there has been a panic.
    pub fn message(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}
