//! The threads that render beside the caller's.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// For how long the caller waits for the others awake. Being woken would take about as long as
/// rendering a hundred sources.
const SPIN_TIME: Duration = Duration::from_micros(300);

pub(super) struct Pool(ThreadPool);

impl Pool {
    pub fn new(threads: usize) -> std::io::Result<Self> {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map(Self)
            .map_err(std::io::Error::other)
    }

    /// Does the `work` on `own` here, and at the same time on the `others`.
    pub fn share<T: Send>(&self, own: &mut T, others: &mut [T], work: impl Fn(&mut T) + Sync) {
        let busy = AtomicUsize::new(others.len());
        self.0.in_place_scope(|scope| {
            for other in others {
                scope.spawn(|_| {
                    work(other);
                    busy.fetch_sub(1, Relaxed);
                });
            }
            work(own);
            let finished = Instant::now();
            while busy.load(Relaxed) > 0 && finished.elapsed() < SPIN_TIME {
                std::thread::yield_now();
            }
        });
    }
}
