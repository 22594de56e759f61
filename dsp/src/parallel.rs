//! Work on all cores, while preparing.
//!
//! The threads end with the work. A pool that outlived it would be out of place in a plugin.

use std::num::NonZero;
use std::thread;

/// `work` of 0 and of 1, side by side.
pub(crate) fn both<T: Send>(work: impl Fn(usize) -> T + Sync) -> [T; 2] {
    thread::scope(|scope| {
        let other = scope.spawn(|| work(1));
        [work(0), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    })
}

/// `work` of every number below `count`, in order. The result does not depend on the number of cores.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let share = count.div_ceil(cores).max(16);
    let run = |start: usize| (start..count.min(start + share)).map(&work).collect::<Vec<_>>();
    thread::scope(|scope| {
        let others: Vec<_> =
            (share..count).step_by(share).map(|start| scope.spawn(move || run(start))).collect();
        let mut results = run(0);
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
