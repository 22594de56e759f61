//! The thread that feeds a device.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use super::{Backend, Job, Outcome};
use crate::Error;
use crate::engine::monitor::{DeviceMonitor, Shared};
use crate::simd::touch;

/// A job, and where its result goes. Both come back, so the audio thread frees nothing.
pub(super) type Request = (Arc<Job>, Outcome);

pub(super) struct Worker {
    requests: Producer<Request>,
    pub results: Consumer<Request>,
    thread: Option<JoinHandle<()>>,
    monitor: DeviceMonitor,
}

impl Worker {
    /// There are never more than `capacity` requests.
    pub fn start(
        backend: Box<dyn Backend>,
        capacity: usize,
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        let ((requests, inbox), (outbox, results)) = (queue(capacity), queue(capacity));
        let shared = Arc::clone(&monitor.0);
        let thread = thread::Builder::new().name("earfield opencl".into()).spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| serve(backend, inbox, outbox, &shared)));
            if let Err(error) =
                result.unwrap_or_else(|_| Err(Error::Device("the OpenCL worker stopped".into())))
            {
                _ = shared.failure.set(error.to_string());
            }
        })?;
        Ok(Self { requests, results, thread: Some(thread), monitor: monitor.clone() })
    }

    /// Does not wait.
    pub fn send(&mut self, request: Request) {
        // The queue has room for every request there is.
        _ = self.requests.push(request);
        self.thread.as_ref().inspect(|thread| thread.thread().unpark());
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.monitor.0.is_closing.store(true, Ordering::Release);
        let Some(thread) = self.thread.take() else { return };
        thread.thread().unpark();
        // A thread that hangs in a driver is left there, so that the host does not hang with it.
        let deadline = Instant::now() + Duration::from_secs(2);
        while !thread.is_finished() && Instant::now() < deadline {
            thread::sleep(Duration::from_micros(200));
        }
        if thread.is_finished() {
            _ = thread.join();
        }
    }
}

/// A queue whose memory is mapped.
fn queue(capacity: usize) -> (Producer<Request>, Consumer<Request>) {
    let (mut producer, consumer) = RingBuffer::new(capacity);
    if let Ok(mut slots) = producer.write_chunk_uninit(capacity) {
        touch(slots.as_mut_slices().0);
    }
    (producer, consumer)
}

fn serve(
    mut backend: Box<dyn Backend>,
    mut inbox: Consumer<Request>,
    mut outbox: Producer<Request>,
    shared: &Shared,
) -> Result<(), Error> {
    let (mut expected, mut unsure_samples) = (0, 0);
    while !shared.is_closing.load(Ordering::Acquire) {
        let Ok((job, mut outcome)) = inbox.pop() else {
            thread::park();
            continue;
        };
        outcome.is_good = false;
        // Skipping what has been played already is how a late device catches up.
        if job.number >= shared.next_due.load(Ordering::Relaxed) {
            let forgets = job.follows_silence || job.number != expected;
            if forgets {
                unsure_samples = if job.follows_silence { 0 } else { backend.memory_samples() };
            }
            outcome.ears.clear();
            outcome.ears.resize(2 * job.len, 0.0);
            backend.render(&job, forgets, &mut outcome)?;
            if !outcome.ears.iter().all(|sample| sample.is_finite()) {
                return Err(Error::Device(
                    "the OpenCL device returned samples that are not numbers".into(),
                ));
            }
            outcome.is_good = unsure_samples == 0;
            unsure_samples = unsure_samples.saturating_sub(job.len);
            expected = job.number + 1;
        }
        _ = outbox.push((job, outcome));
    }
    Ok(())
}
