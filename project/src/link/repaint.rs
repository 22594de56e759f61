//! Requests for a new frame, from any thread. They reach only the windows that are visible.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Clones share the requests, and any number of windows can follow them. It is real-time safe.
#[derive(Clone, Default)]
pub struct RepaintNotifier(Arc<AtomicUsize>);

impl RepaintNotifier {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn request_repaint(&self) {
        self.0.fetch_add(1, Relaxed);
    }

    pub fn request_repaint_with(&self, is_needed: bool) {
        if is_needed {
            self.request_repaint();
        }
    }

    /// How many requests there have been. The count wraps.
    pub fn requests(&self) -> usize {
        self.0.load(Relaxed)
    }
}
