//! The host's side of `kernels/convolution.cl`, on one device or several.

use std::f64::consts::PI;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::{Pod, Zeroable};

use super::opencl::Argument::{Count, Memory};
use super::opencl::{Buffer, Gpu};
use super::{Backend, Candidates, Device, DeviceMonitor, Job, Outcome};
use crate::Error;
use crate::engine::convolution::{Convolvable, Spectra};
use crate::engine::{Shape, Voice};
use crate::hrtf::Filters;

const PATHS: usize = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Blend {
    rows: [u32; 4],
    weights: [f32; 4],
    whole_samples: u32,
    phase: u32,
    towards_next_phase: f32,
}

pub(crate) struct DeviceConvolution {
    filters: Arc<Filters>,
    pipelines: Vec<Pipeline>,
    /// Sources a second, for each pipeline.
    speeds: Vec<f64>,
}

impl DeviceConvolution {
    pub fn new(
        devices: &mut Candidates,
        head: &Convolvable,
        voices: usize,
        shape: Shape,
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        // A device takes a whole step in one hop.
        let window = shape.window.next_power_of_two();
        let (spectra, filters) = (head.spectra(window), Arc::clone(&head.filters));
        let trial = Job::trial(voices.max(1), voices.max(1), shape);
        let trial: Vec<&Voice> = trial.voices.iter().collect();
        let launches = if devices.are_several() { 4 } else { 1 };
        let opened = devices.open(monitor, |device| {
            let shape = Shape { window, ..shape };
            let mut pipeline =
                Pipeline::new(device, &spectra, filters.is_raw(), trial.len(), shape, monitor)?;
            // Drivers finish compiling on the first launch, so the fastest of a few launches counts.
            let mut speed: f64 = 0.0;
            for _ in 0..launches {
                let clock = Instant::now();
                pipeline.start(&filters, &trial, shape.longest_step)?;
                pipeline.add_to(&mut vec![0.0; 2 * shape.longest_step])?;
                speed = speed.max(trial.len() as f64 / clock.elapsed().as_secs_f64());
            }
            Ok((pipeline, speed))
        })?;
        let (pipelines, speeds) = opened.into_iter().unzip();
        Ok(Self { filters, pipelines, speeds })
    }
}

impl Backend for DeviceConvolution {
    fn memory_samples(&self) -> usize {
        0
    }

    fn render(&mut self, job: &Job, _forgets: bool, outcome: &mut Outcome) -> Result<(), Error> {
        let voices: Vec<&Voice> = job.sounding().map(|(_, voice)| voice).collect();
        let shares = divide(voices.len(), &self.speeds);
        let mut busy: Vec<_> =
            self.pipelines.iter_mut().zip(shares).filter(|(_, share)| !share.is_empty()).collect();
        for (pipeline, share) in &mut busy {
            pipeline.start(&self.filters, &voices[share.clone()], job.len)?;
        }
        busy.into_iter().try_for_each(|(pipeline, _)| pipeline.add_to(&mut outcome.ears))
    }
}

/// Divides `count` sources into runs whose lengths are in proportion to `speeds`.
fn divide(count: usize, speeds: &[f64]) -> Vec<std::ops::Range<usize>> {
    let share = |devices: usize| speeds[..devices].iter().sum::<f64>() / speeds.iter().sum::<f64>();
    let end = |devices: usize| (count as f64 * share(devices)).round() as usize;
    (0..speeds.len()).map(|device| end(device)..end(device + 1)).collect()
}

/// The kernels and their buffers on one device.
struct Pipeline {
    gpu: Gpu,
    bins: usize,
    /// Uploaded once: the twist and the twiddle factors; then the head's three tables.
    turns: Buffer,
    tables: [Buffer; 3],
    windows: Buffer,
    blends: Buffer,
    spectra: Buffer,
    paths: Buffer,
    sums: Buffer,
    signals: Buffer,
    ears: Buffer,
}

impl Pipeline {
    fn new(
        device: &Device,
        spectra: &Spectra,
        is_raw: bool,
        voices: usize,
        shape: Shape,
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        let bins = shape.window / 2;
        let constants = [
            ("BINS", bins),
            ("LOG2_BINS", bins.ilog2() as usize),
            ("DELAYS", usize::from(!is_raw)),
        ];
        let mut gpu = Gpu::new(device, earfield_kernels::CONVOLUTION, &constants, monitor)?;
        let twist = (0..bins).map(|n| PI * n as f64 / shape.window as f64);
        let twiddles = (0..bins / 2).map(|n| -2.0 * PI * n as f64 / bins as f64);
        let turns: Vec<[f32; 2]> =
            twist.chain(twiddles).map(|angle| [angle.cos() as f32, angle.sin() as f32]).collect();
        let [responses, whole, fractions] = spectra.sorted_tables().map(|table| gpu.table(&table));
        Ok(Self {
            bins,
            turns: gpu.table(&turns)?,
            tables: [responses?, whole?, fractions?],
            windows: gpu.buffer::<f32>(voices * shape.window)?,
            blends: gpu.buffer::<Blend>(voices * PATHS)?,
            spectra: gpu.buffer::<f32>(voices * shape.window)?,
            paths: gpu.buffer::<f32>(voices * PATHS * shape.window)?,
            sums: gpu.buffer::<f32>(PATHS * shape.window)?,
            signals: gpu.buffer::<f32>(PATHS * shape.window)?,
            ears: gpu.buffer::<f32>(2 * shape.longest_step)?,
            gpu,
        })
    }

    fn start(&mut self, filters: &Filters, voices: &[&Voice], len: usize) -> Result<(), Error> {
        let mut windows = vec![0.0; voices.len() * 2 * self.bins];
        for (padded, voice) in windows.chunks_mut(2 * self.bins).zip(voices) {
            padded[2 * self.bins - voice.window.len()..].copy_from_slice(&voice.window);
        }
        let specs = voices.iter().flat_map(|voice| [voice.from, voice.to]);
        let ears =
            specs.flat_map(|spec| spec.look_up(&filters.grid, filters.ear_delays.as_deref()));
        let blends = ears.map(|ear| Blend {
            rows: ear.neighbours.indices,
            weights: ear.neighbours.weights.map(|weight| weight * ear.gain),
            whole_samples: ear.delay.whole_samples as u32,
            phase: ear.delay.phase as u32,
            towards_next_phase: ear.delay.towards_next_phase,
        });
        self.gpu.write(&mut self.windows, &windows)?;
        self.gpu.write(&mut self.blends, &blends.collect::<Vec<_>>())?;

        let Self { turns, windows, blends, spectra, paths, sums, signals, ears, .. } = &*self;
        let [responses, whole, fractions] = &self.tables;
        let (sources, group) = (voices.len(), self.gpu.group);
        let across_bins = self.bins / group;
        let launch = |kernel, arguments: &[_], groups| {
            self.gpu.launch(kernel, arguments, groups, [group, 1])
        };
        launch("forward", &[windows, turns, spectra].map(Memory), [1, sources])?;
        launch(
            "build_filters",
            &[blends, responses, whole, fractions, paths].map(Memory),
            [across_bins, sources * PATHS],
        )?;
        launch("multiply", &[spectra, paths].map(Memory), [across_bins, sources * PATHS])?;
        self.gpu.mix(paths, [sources, PATHS * 2 * self.bins], sums)?;
        launch("inverse", &[sums, turns, signals].map(Memory), [1, PATHS])?;
        launch("fade", &[Memory(signals), Count(len), Memory(ears)], [len.div_ceil(group), 2])?;
        self.gpu.start()
    }

    /// Waits for the kernels that [`Self::start`] launched, and adds their output to `mix`.
    fn add_to(&mut self, mix: &mut [f32]) -> Result<(), Error> {
        let mut ears = vec![0.0_f32; mix.len()];
        self.gpu.read(&self.ears, &mut ears)?;
        mix.iter_mut().zip(ears).for_each(|(sum, sample)| *sum += sample);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::divide;

    #[test]
    fn sources_are_divided_in_proportion_to_speed() {
        assert_eq!(divide(30, &[4.0, 2.0]), [0..20, 20..30]);
        assert_eq!(divide(1, &[1.0, 3.0]), [0..0, 0..1]);
        assert_eq!(divide(7, &[1.0, 1.0, 1.0]), [0..2, 2..5, 5..7]);
    }
}
