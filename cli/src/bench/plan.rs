//! Which configurations are timed.

use anyhow::Result;
use earfield_dsp::EngineKind::{Convolution, ConvolutionGpu, Parametric, ParametricGpu};
use earfield_dsp::{Device, EngineKind, Form, Head, Model, Renderer, Settings};
use earfield_media::HeadChoice;
use earfield_workload::{Clock, Workload};

use super::Options;

/// The settings of the papers. All are at 44.1 kHz.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Preset {
    /// Raw 512-tap convolution in blocks of 1024
    Convolution,
    /// The parallel model in blocks of 256
    Parallel,
    /// A chain's partial fractions in blocks of 8 to 64
    LowLatency,
}

impl Preset {
    fn blocks(self) -> Vec<u16> {
        match self {
            Self::Convolution => vec![1024],
            Self::Parallel => vec![256],
            Self::LowLatency => vec![8, 16, 32, 64],
        }
    }

    pub fn published(self) -> String {
        let counts: &[&str] = match self {
            Self::Convolution => &[
                "one Cortex-A15 core (2015): 40, and 60 with NEON",
                "Jetson TK1 (2015): 55 on one core, 100 on four, 325 on its GPU",
                "Exynos 5422 (2018): 177 on one Cortex-A15 core, 361 on four, 412 with its GPU",
            ],
            Self::Parallel => &["the GPU of an Exynos 5422 (2020): 32"],
            Self::LowLatency => &[
                "Tesla K20Xm: from 690 in blocks of 8 to 1108 in blocks of 64",
                "Its 0.18 ms is one block of 8. Earfield's GPU engines are at least 256 samples late.",
            ],
        };
        format!(
            "\nSources in real time as published, on other hardware:\n  {}\n",
            counts.join("\n  ")
        )
    }
}

/// One configuration.
pub struct Setup {
    pub engine: EngineKind,
    pub block: usize,
    pub threads: usize,
    devices: Vec<usize>,
    head: Head,
    /// The model's, unless it is raw mode.
    form: Option<Form>,
    is_moving: bool,
}

impl Setup {
    pub fn prepare(&self, sources: usize) -> Result<(Workload, Renderer)> {
        let mut settings = Settings::new(sources, self.block);
        (settings.engine, settings.threads, settings.devices) =
            (self.engine, self.threads, self.devices.clone());
        // Otherwise the processor would cover for a slow device, and be timed in its place.
        settings.is_offline = true;
        let renderer = Renderer::new(&self.head, &settings)?;
        let mut workload = Workload::new(sources, self.block, self.head.sample_rate());
        workload.is_moving = self.is_moving;
        if self.threads > 1 || renderer.device_monitor().is_some() {
            workload.clock = Clock::Wall;
        }
        Ok((workload, renderer))
    }

    /// What to tell `earfield render`, given the `engine` that this came to.
    pub fn flags(&self, engine: EngineKind) -> String {
        let devices: Vec<_> = self.devices.iter().map(usize::to_string).collect();
        let place = if devices.is_empty() {
            format!("--threads {}", self.threads)
        } else {
            format!("--device {}", devices.join(","))
        };
        let mode = match self.form {
            None => " --raw".into(),
            Some(form) if engine.needs_model() && form != Form::default() => {
                format!(" --form {form}")
            }
            Some(_) => String::new(),
        };
        format!("--engine {engine}{mode} {place} --block {}", self.block)
    }
}

pub fn setups(options: &Options) -> Result<Vec<Setup>> {
    let form = match options.preset {
        Some(Preset::Convolution) => None,
        Some(Preset::LowLatency) => Some(Form::PartialFractions),
        _ => Some(options.form),
    };
    let (hrtf, rate) = (HeadChoice::default().load(None)?, options.rate.into());
    let head = match form {
        None => Head::raw(&hrtf, rate)?,
        Some(form) => Head::new(&hrtf, rate)?.with_model(&Model::built_in("kemar", form)?)?,
    };
    let mut engines = options.engine.clone();
    if engines.is_empty() {
        engines = vec![Convolution, Parametric, ConvolutionGpu, ParametricGpu];
        engines.retain(|engine| options.preset.is_none() || engine.needs_model() == form.is_some());
    }

    let (mut setups, is_moving) = (Vec::new(), !options.is_static);
    for block in options.preset.map_or(options.block.clone(), Preset::blocks) {
        for &engine in &engines {
            let setup = |threads, devices| {
                let (block, head) = (block.into(), head.clone());
                Setup { engine, block, threads, devices, head, form, is_moving }
            };
            if engine == engine.on_processor() {
                setups.extend(thread_counts(options).into_iter().map(|count| setup(count, vec![])));
            } else {
                setups.extend(device_groups(options, engine).into_iter().map(|all| setup(1, all)));
            }
        }
    }
    Ok(setups)
}

fn thread_counts(options: &Options) -> Vec<usize> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    match &options.threads[..] {
        [] if options.engine.is_empty() && cores > 1 => vec![1, cores],
        [] => vec![1],
        given => given.iter().map(|&threads| threads.into()).collect(),
    }
}

fn device_groups(options: &Options, engine: EngineKind) -> Vec<Vec<usize>> {
    if !options.device.is_empty() {
        return vec![options.device.clone()];
    }
    let devices = Device::all().unwrap_or_default();
    let gpus: Vec<usize> =
        devices.iter().filter(|device| device.is_gpu).map(|device| device.index).collect();
    let mut groups: Vec<_> = gpus.iter().map(|&index| vec![index]).collect();
    if gpus.len() > 1 && !engine.needs_model() {
        groups.push(gpus);
    } else if gpus.is_empty() && !(devices.is_empty() && options.engine.is_empty()) {
        // A driver on the processor, or else the error that says why there is none.
        groups.push(vec![0]);
    }
    groups
}
