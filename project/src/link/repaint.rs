//! Requests to repaint the editor, from any thread. Only visible windows act on them.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// A counter of requests, which clones share and any number of windows can poll. Real-time safe.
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
