//! What [`EngineKind::Auto`] chooses, and why.

use std::time::Instant;

use super::{Renderer, Settings};
use crate::{Device, DeviceState, Direction, EngineKind, Error, Form, Head, Model};

/// Convolution keeps the job up to this share of the block time.
const MOST_PROCESSOR_LOAD: f64 = 0.25;
/// A GPU has time to spare below this share.
const MOST_GPU_LOAD: f64 = 0.5;
/// The most that a GPU may differ from the processor in the self-test: -80 dB.
const MOST_GPU_ERROR: f32 = 1e-4;

/// An engine, and the reason for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngineChoice {
    /// Never [`EngineKind::Auto`].
    pub engine: EngineKind,
    /// For [`Settings::devices`].
    pub devices: Vec<usize>,
    /// A sentence for people.
    pub reason: String,
}

impl EngineChoice {
    fn new(engine: EngineKind, devices: &[usize], reason: impl Into<String>) -> Self {
        Self { engine, devices: devices.to_vec(), reason: reason.into() }
    }
}

impl Settings {
    /// The engine that these settings come to with `head`, and why.
    ///
    /// [`EngineKind::Auto`] is convolution, unless all sources moving would take over a quarter of
    /// the block time and a real GPU passes a self-test with time to spare. Only then is OpenCL
    /// loaded. [`Renderer::new`] decides the same way, but takes a GPU only if
    /// the head has a model; ask here first to learn whether one is needed.
    pub fn choose_engine(&self, head: &Head) -> Result<EngineChoice, Error> {
        choose(head, self)
    }
}

fn choose(head: &Head, settings: &Settings) -> Result<EngineChoice, Error> {
    let fixed = |engine, reason| Ok(EngineChoice::new(engine, &settings.devices, reason));
    if settings.engine != EngineKind::Auto {
        return fixed(settings.engine, "It was chosen by name.");
    } else if head.room.is_some() {
        return fixed(EngineKind::Convolution, "A measured room is convolved whole.");
    } else if head.convolvable().is_err() {
        return fixed(EngineKind::Parametric, "The head is a fitted model.");
    } else if head.is_raw() {
        return fixed(EngineKind::Convolution, "Raw mode plays measured responses.");
    }
    let gpus = || {
        let devices = Device::all().unwrap_or_default().into_iter();
        let allowed = devices.filter(|device| {
            settings.devices.is_empty() || settings.devices.contains(&device.index)
        });
        allowed.filter(|device| device.is_gpu).map(|device| Candidate {
            load: self_test(head, settings, device.index).map_err(|error| error.to_string()),
            index: device.index,
            name: device.name,
        })
    };
    Ok(decide(processor_load(head, settings)?, || gpus().collect()))
}

/// A GPU, with its share of the block time or the reason why it failed the self-test.
struct Candidate {
    index: usize,
    name: String,
    load: Result<f64, String>,
}

/// `gpus` is only called, and OpenCL only loaded, when the processor is short of time.
fn decide(processor_load: f64, gpus: impl FnOnce() -> Vec<Candidate>) -> EngineChoice {
    let opening = format!(
        "With every source moving, convolution takes {:.1} % of the block time",
        100.0 * processor_load
    );
    let stay =
        |rest: &str| EngineChoice::new(EngineKind::Convolution, &[], format!("{opening}{rest}."));
    if processor_load <= MOST_PROCESSOR_LOAD {
        return stay(", so no GPU is needed");
    }
    let load = |gpu: &Candidate| gpu.load.clone().unwrap_or(f64::INFINITY);
    match gpus().into_iter().min_by(|a, b| load(a).total_cmp(&load(b))) {
        None => stay(", but there is no GPU"),
        Some(Candidate { name, load: Err(cause), .. }) => {
            stay(&format!(", but {name} failed the self-test ({cause})"))
        }
        Some(Candidate { name, load: Ok(load), .. }) if load > MOST_GPU_LOAD => {
            stay(&format!(", but {name} has no time to spare ({:.0} %)", 100.0 * load))
        }
        Some(Candidate { index, name, load: Ok(load) }) => EngineChoice::new(
            EngineKind::ParametricGpu,
            &[index],
            format!("{opening}, and {name} takes {:.1} %.", 100.0 * load),
        ),
    }
}

/// Plays moving sources for `blocks`. Returns the left ear and the seconds that each block took.
fn trial(head: &Head, settings: &Settings, blocks: usize) -> Result<(Vec<f32>, Vec<f64>), Error> {
    let mut renderer = Renderer::new(head, settings)?;
    let chirp: Vec<f32> =
        (0..settings.block).map(|n| (0.37 * (n * n % 1021) as f32).cos()).collect();
    let inputs = vec![&chirp[..]; settings.sources];
    let (mut left, mut right) = (vec![0.0; settings.block * blocks], vec![0.0; settings.block]);
    let seconds = left.chunks_mut(settings.block).enumerate().map(|(block, left)| {
        for source in 0..settings.sources {
            renderer.set_direction(
                source,
                Direction::new((47 * source + block) as f32, (source % 61) as f32),
            );
        }
        let clock = Instant::now();
        renderer.process(&inputs, left, &mut right);
        clock.elapsed().as_secs_f64()
    });
    let seconds = seconds.collect();
    if let Some(monitor) = renderer.device_monitor() {
        played_alone(monitor.state(), monitor.covered_samples())?;
    }
    Ok((left.split_off(renderer.latency_samples()), seconds))
}

/// What the processor has covered for sounds right, and says nothing of the device.
fn played_alone(state: DeviceState, covered_samples: u64) -> Result<(), Error> {
    match state {
        DeviceState::Failed(cause) => Err(Error::Device(cause)),
        _ if covered_samples > 0 => Err(Error::Device("the processor had to cover for it".into())),
        _ => Ok(()),
    }
}

/// Times a few sources for a few steps, which takes under a millisecond, and scales up.
fn processor_load(head: &Head, settings: &Settings) -> Result<f64, Error> {
    let mut few = Settings::new(settings.sources.clamp(1, 32), settings.longest_step(head));
    (few.engine, few.instruction_set) = (EngineKind::Convolution, settings.instruction_set);
    let best = trial(head, &few, 6)?.1.into_iter().skip(1).fold(f64::INFINITY, f64::min);
    let per_thread = settings.sources as f64 / settings.threads.max(1) as f64;
    Ok(best * head.sample_rate() / few.block as f64 * per_thread / few.sources as f64)
}

/// Checks a device against the processor, and returns its share of the block time.
fn self_test(head: &Head, settings: &Settings, device: usize) -> Result<f64, Error> {
    const BLOCKS: usize = 32;
    let sample_rate = head.sample_rate();
    // The caller may not have fitted a model yet. Without built-in heads there is no other to use.
    let head = match Model::built_in("kemar", Form::Parallel) {
        Ok(model) => Head::from_model(&model, sample_rate)?,
        Err(_) => head.clone(),
    };
    let mut test = Settings::new(settings.sources, settings.block.clamp(16, 4096));
    test.engine = EngineKind::Parametric;
    let expected = trial(&head, &test, BLOCKS)?.0;
    (test.engine, test.devices, test.is_offline) = (EngineKind::ParametricGpu, vec![device], true);
    let (heard, seconds) = trial(&head, &test, BLOCKS)?;

    let peak = expected.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    if heard
        .iter()
        .zip(&expected)
        .any(|(heard, expected)| (heard - expected).abs() > MOST_GPU_ERROR * peak)
    {
        return Err(Error::Device("it sounds wrong".into()));
    }
    // By the second half the queue is full, and each block waits for the device.
    let steady = &seconds[BLOCKS / 2..];
    Ok(steady.iter().sum::<f64>() * sample_rate / (steady.len() * test.block) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gpu(index: usize, load: Result<f64, &str>) -> Candidate {
        Candidate { index, name: format!("GPU {index}"), load: load.map_err(String::from) }
    }

    #[test]
    fn a_processor_with_time_to_spare_never_asks_for_a_gpu() {
        assert_eq!(decide(0.25, || panic!("OpenCL was loaded")).engine, EngineKind::Convolution);
    }

    #[test]
    fn a_slow_processor_keeps_the_job_unless_a_gpu_is_fit_for_it() {
        for (gpus, reason) in [
            (vec![], "there is no GPU"),
            (vec![gpu(0, Ok(0.8))], "GPU 0 has no time to spare (80 %)"),
            (vec![gpu(0, Err("it sounds wrong"))], "GPU 0 failed the self-test (it sounds wrong)"),
        ] {
            let choice = decide(0.6, || gpus);
            assert_eq!(choice.engine, EngineKind::Convolution);
            assert!(choice.reason.contains(reason), "{}", choice.reason);
        }
    }

    #[test]
    fn beside_a_slow_processor_the_fastest_sound_gpu_is_chosen() {
        let choice = decide(0.3, || {
            vec![gpu(0, Err("no")), gpu(1, Ok(0.4)), gpu(2, Ok(0.1)), gpu(3, Ok(0.9))]
        });
        assert_eq!((choice.engine, choice.devices), (EngineKind::ParametricGpu, vec![2]));
    }

    #[test]
    fn a_device_that_the_processor_covered_for_fails_its_trial() {
        let head = Head::from_model(&Model::built_in("kemar", Form::Parallel).unwrap(), 48_000.0);
        // Unless it is waited for, a device cannot keep up with blocks that follow each other at once.
        let mut settings = Settings::new(1, 128);
        settings.engine = EngineKind::ParametricGpu;
        let error = trial(&head.unwrap(), &settings, 2000).unwrap_err();
        assert!(error.to_string().contains("had to cover"), "{error}");
    }

    #[test]
    fn a_working_device_passes_the_self_test() {
        let head = Head::from_model(&Model::built_in("kemar", Form::Chain).unwrap(), 48_000.0);
        assert!(self_test(&head.unwrap(), &Settings::new(5, 64), 0).unwrap() > 0.0);
    }
}
