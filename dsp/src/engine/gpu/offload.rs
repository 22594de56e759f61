//! The audio thread's side of a GPU engine: a queue of steps, and a fallback that covers for the device.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::worker::Worker;
use super::{Backend, DeviceMonitor, Job, Outcome};
use crate::Error;
use crate::engine::{Engine, Shape, Voice};
use crate::simd::{filled, reserved};

/// Offline, a device that takes longer than this over one step counts as failed.
const OFFLINE_TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct Offload {
    shape: Shape,
    is_offline: bool,
    worker: Worker,
    monitor: DeviceMonitor,
    /// Every job. One is free when nothing else refers to it.
    jobs: Vec<Arc<Job>>,
    /// Those that are still to be played, oldest first, and whether the worker has each.
    backlog: VecDeque<(Arc<Job>, bool)>,
    backlog_limit: usize,
    next_number: u64,
    follows_silence: bool,
    spare_outcomes: Vec<Outcome>,
    /// The last step's, if the device played it: where the fallback would have to start from.
    last_outcome: Option<Outcome>,
    fallback: Box<dyn Engine>,
    fallback_ears: [Vec<f32>; 2],
    /// Finished samples, waiting for their time.
    ready: [VecDeque<f32>; 2],
}

impl Offload {
    /// A device has a whole `block` to work in, even when the host's calls come unevenly.
    pub fn new(
        backend: Box<dyn Backend>,
        fallback: Box<dyn Engine>,
        monitor: DeviceMonitor,
        (voices, block): (usize, usize),
        is_offline: bool,
    ) -> Result<Self, Error> {
        let shape = Shape { latency: 2 * block.clamp(128, 4096), ..fallback.shape() };
        let backlog_limit = 2 * shape.latency.div_ceil(shape.longest_step) + 4;
        let requests = backlog_limit + 2;
        let mut offload = Self {
            shape,
            is_offline,
            worker: Worker::start(backend, requests, &monitor)?,
            monitor,
            jobs: (0..backlog_limit + requests)
                .map(|_| Arc::new(Job::new(voices, shape)))
                .collect(),
            backlog: reserved(backlog_limit).into(),
            backlog_limit,
            next_number: 0,
            follows_silence: true,
            spare_outcomes: (0..requests).map(|_| Outcome::default()).collect(),
            last_outcome: None,
            fallback,
            fallback_ears: [0, 1].map(|_| filled(0.0, shape.longest_step)),
            ready: [0, 1].map(|_| reserved(shape.latency + 2 * shape.longest_step).into()),
        };
        offload.reset();
        Ok(offload)
    }

    fn submit(&mut self, voices: &[Voice], len: usize) {
        // The backlog and the requests together can hold all jobs but one.
        let Some(shared) = self.jobs.iter_mut().find(|job| Arc::strong_count(job) == 1) else {
            return;
        };
        let Some(job) = Arc::get_mut(shared) else { return };
        (job.number, job.len) = (self.next_number, len);
        job.follows_silence = std::mem::take(&mut self.follows_silence);
        job.copy_voices(voices);
        self.next_number += 1;

        let is_alive = self.monitor.0.failure.get().is_none();
        let outcome = self.spare_outcomes.pop_if(|_| is_alive);
        self.backlog.push_back((Arc::clone(shared), outcome.is_some()));
        if let Some(outcome) = outcome {
            self.worker.send((Arc::clone(shared), outcome));
        }
    }

    /// The outcome of job `number`, if it has come. Older ones are put back.
    fn collect(&mut self, number: u64) -> Option<Outcome> {
        while self.worker.results.peek().is_ok_and(|(job, _)| job.number <= number) {
            let (job, outcome) = self.worker.results.pop().ok()?;
            if job.number == number {
                return Some(outcome);
            }
            self.spare_outcomes.push(outcome);
        }
        None
    }

    fn wait_for(&mut self, number: u64) -> Option<Outcome> {
        let start = Instant::now();
        loop {
            let has_failed = self.monitor.0.failure.get().is_some();
            match self.collect(number) {
                None if start.elapsed() > OFFLINE_TIMEOUT && !has_failed => {
                    _ = self.monitor.0.failure.set("the OpenCL device stopped answering".into());
                }
                None if !has_failed => std::thread::sleep(Duration::from_micros(20)),
                outcome => return outcome,
            }
        }
    }

    /// Turns the oldest job of the backlog into samples. Returns false if there is none.
    fn play_oldest(&mut self) -> bool {
        let Some((job, was_sent)) = self.backlog.pop_front() else { return false };
        let mut outcome = if self.is_offline && was_sent {
            self.wait_for(job.number)
        } else {
            self.collect(job.number)
        };
        self.spare_outcomes.extend(outcome.take_if(|outcome| !outcome.is_good));
        let before = std::mem::replace(&mut self.last_outcome, outcome);

        let shared = &self.monitor.0;
        shared.next_due.store(job.number + 1, Ordering::Relaxed);
        shared.is_late.store(self.last_outcome.is_none(), Ordering::Relaxed);
        let ears: [&[f32]; 2] = match &self.last_outcome {
            Some(outcome) => outcome.ears.split_at(job.len).into(),
            None => {
                if let Some(before) = &before {
                    self.fallback.resume(&before.states);
                }
                shared.covered_samples.fetch_add(job.len as u64, Ordering::Relaxed);
                self.fallback.render(
                    &job.voices,
                    self.fallback_ears.each_mut().map(|ear| &mut ear[..job.len]),
                );
                self.fallback_ears.each_ref().map(|ear| &ear[..job.len])
            }
        };
        self.ready.iter_mut().zip(ears).for_each(|(ready, samples)| ready.extend(samples));
        self.spare_outcomes.extend(before);
        true
    }
}

impl Engine for Offload {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        if self.backlog.len() == self.backlog_limit {
            self.play_oldest();
        }
        self.submit(voices, len);
        while self.ready[0].len() < len && self.play_oldest() {}
        for (ear, ready) in ears.into_iter().zip(&mut self.ready) {
            ear.fill_with(|| ready.pop_front().unwrap_or(0.0));
        }
    }

    fn reset(&mut self) {
        self.backlog.clear();
        self.follows_silence = true;
        self.monitor.0.next_due.store(self.next_number, Ordering::Relaxed);
        // Requests from before must come back, or there would be none left to send.
        if let Some(last) = self.next_number.checked_sub(1) {
            let is_away = self.spare_outcomes.len() + usize::from(self.last_outcome.is_some())
                < self.backlog_limit + 2;
            let outcome =
                if self.is_offline && is_away { self.wait_for(last) } else { self.collect(last) };
            self.spare_outcomes.extend(outcome);
        }
        self.spare_outcomes.extend(self.last_outcome.take());
        self.fallback.reset();
        for ready in &mut self.ready {
            ready.clear();
            ready.resize(self.shape.latency, 0.0);
        }
    }
}
