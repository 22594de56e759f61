//! Faults injected between the worker and a real device.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use earfield_measure::{Ears, noise};

use crate::engine::gpu::{Backend, Job, Offload, Outcome};
use crate::engine::{Engine, FilterSpec, Voice};
use crate::renderer::engines;
use crate::{
    DeviceMonitor, DeviceState, Direction, EngineKind, Error, Form, Head, Hrtf, Model, Settings,
};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const VOICES: usize = 3;
const STEP: usize = 200;
const STEPS: usize = 90;
const FAULTY_STEP: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    /// The device does not answer until the test has played this many more steps.
    Stall(u64),
    Error,
    Garbage,
    Panic,
}

#[derive(Default)]
struct Probe {
    is_released: AtomicBool,
    finished_jobs: AtomicU64,
}

struct Faulty(Box<dyn Backend>, Fault, Arc<Probe>);

impl Backend for Faulty {
    fn memory_samples(&self) -> usize {
        self.0.memory_samples()
    }

    fn render(&mut self, job: &Job, forgets: bool, outcome: &mut Outcome) -> Result<(), Error> {
        self.0.render(job, forgets, outcome)?;
        match self.1 {
            _ if job.number != FAULTY_STEP => {}
            Fault::Stall(_) => wait_until(|| self.2.is_released.load(Ordering::Acquire)),
            Fault::Error => return Err(Error::Device("unplugged".into())),
            Fault::Garbage => outcome.ears[7] = f32::NAN,
            Fault::Panic => panic!("an injected fault"),
        }
        self.2.finished_jobs.store(job.number + 1, Ordering::Release);
        Ok(())
    }
}

fn wait_until(is_done: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_done() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_micros(200));
    }
}

/// Plays moving noise, calling `after` with the number of each step.
fn play(engine: &mut dyn Engine, mut after: impl FnMut(u64)) -> Ears {
    let mut voices: Vec<Voice> = (0..VOICES).map(|_| Voice::silent(engine.shape())).collect();
    let mut ears = Ears::silence(STEP * STEPS);
    for (step, (left, right)) in
        ears.left.chunks_mut(STEP).zip(ears.right.chunks_mut(STEP)).enumerate()
    {
        for (index, voice) in voices.iter_mut().enumerate() {
            let spec = |step: usize| {
                FilterSpec::far(Direction::new((100 * index + 2 * step) as f32, 10.0), 1.0)
            };
            voice.window.rotate_left(STEP);
            voice.newest(STEP).copy_from_slice(&noise((step * VOICES + index) as u64, STEP));
            (voice.from, voice.to, voice.is_sounding) = (spec(step), spec(step + 1), true);
        }
        assert_no_alloc(|| engine.render(&voices, [left, right]));
        after(step as u64);
    }
    ears
}

#[test]
fn the_fallback_covers_any_fault_without_waiting_or_allocating() {
    let measured = Head::new(&Hrtf::built_in("kemar").unwrap(), 48_000.0).unwrap();
    let engines = [
        (EngineKind::ConvolutionGpu, Form::Parallel),
        (EngineKind::ParametricGpu, Form::Parallel),
        (EngineKind::ParametricGpu, Form::Chain),
    ];
    for (kind, form) in engines {
        let head = measured.with_model(&Model::built_in("kemar", form).unwrap()).unwrap();
        let settings = Settings::new(VOICES, STEP);
        let fallback = || engines::on_processor(kind, &head, &settings, VOICES).unwrap();
        let expected = play(&mut *fallback(), |_| {});

        for fault in [Fault::Stall(3), Fault::Stall(30), Fault::Error, Fault::Garbage, Fault::Panic]
        {
            let (mut devices, monitor) = (
                crate::engine::gpu::Candidates::new(&[0], false).unwrap(),
                DeviceMonitor::default(),
            );
            let backend =
                engines::backend(kind, &head, &mut devices, VOICES, fallback().shape(), &monitor)
                    .unwrap();
            let probe = Arc::<Probe>::default();
            let faulty = Box::new(Faulty(backend, fault, Arc::clone(&probe)));
            let mut engine =
                Offload::new(faulty, fallback(), monitor.clone(), (VOICES, STEP), false).unwrap();
            let mut states = Vec::new();
            // The stall ends only because this thread plays on, so this thread cannot have waited.
            let ears = play(&mut engine, |step| {
                states.push(monitor.state());
                let is_done = || probe.finished_jobs.load(Ordering::Acquire) > step;
                match fault {
                    _ if step < FAULTY_STEP => wait_until(is_done),
                    Fault::Stall(steps) if step == FAULTY_STEP + steps => {
                        probe.is_released.store(true, Ordering::Release);
                        wait_until(|| probe.finished_jobs.load(Ordering::Acquire) > FAULTY_STEP);
                    }
                    Fault::Stall(steps) if step > FAULTY_STEP + steps + 2 => wait_until(is_done),
                    Fault::Stall(_) => {}
                    _ => wait_until(|| matches!(monitor.state(), DeviceState::Failed(_))),
                }
                std::thread::sleep(Duration::from_millis(2));
            });

            let (latency, len) = (engine.shape().latency, STEP * STEPS);
            let error = ears.part(latency..len).difference_db(&expected.part(0..len - latency));
            println!("{kind}, {form}, {fault:?}: {error:.1} dB from the fallback");
            assert!(error < -60.0);
            assert_eq!(violation_count(), 0);
            assert_eq!(states[FAULTY_STEP as usize - 1], DeviceState::Playing);
            match fault {
                Fault::Stall(_) => assert!(
                    states.contains(&DeviceState::Late) && monitor.state() == DeviceState::Playing
                ),
                _ => assert!(
                    matches!(monitor.state(), DeviceState::Failed(_))
                        && monitor.covered_samples() > 0
                ),
            }
        }
    }
}
