//! The host's side of `kernels/parametric.cl`. Coefficients are designed on the CPU, as in the
//! paper, by the code that the fallback uses.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::opencl::Argument::{Count, Memory};
use super::opencl::{Buffer, Gpu};
use super::{Backend, Device, DeviceMonitor, Job, Outcome};
use crate::engine::delay::KERNEL_TAPS;
use crate::engine::parametric::{Design, State, WholeFilters};
use crate::engine::{EarBlend, FilterTracker, Shape};
use crate::model::{MOST_SECTIONS, Tuned};
use crate::simd::{Level, dispatch};
use crate::{Error, Form};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Filter {
    coefficients: [[f32; MOST_SECTIONS]; 4],
    delay_taps: [f32; KERNEL_TAPS],
    level: f32,
    whole_samples: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Source {
    from: [Filter; 2],
    to: [Filter; 2],
    voice: u32,
    was_silent: u32,
}

pub(crate) struct DeviceParametric {
    gpu: Gpu,
    model: Arc<Tuned>,
    form: Form,
    shape: Shape,
    fractions: WholeFilters,
    tracker: FilterTracker,
    /// The filters that each voice used last.
    filters: Vec<[Filter; 2]>,
    sources: Buffer,
    windows: Buffer,
    states: Buffer,
    snapshots: Buffer,
    filtered: Buffer,
    ears: Buffer,
}

impl DeviceParametric {
    /// `form` is not [`Form::Chain`], whose sections cannot run side by side.
    pub fn new(
        device: &Device,
        model: &Arc<Tuned>,
        form: Form,
        voices: usize,
        shape: Shape,
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        let constants = [
            ("WINDOW", shape.window),
            ("TAPS", KERNEL_TAPS),
            ("PARALLEL", usize::from(form == Form::Parallel)),
        ];
        let gpu = Gpu::new(device, earfield_kernels::PARAMETRIC, &constants, monitor)?;
        let mut backend = Self {
            model: Arc::clone(model),
            form,
            shape,
            fractions: WholeFilters::new(),
            tracker: FilterTracker::new(voices),
            filters: vec![Zeroable::zeroed(); voices],
            sources: gpu.buffer::<Source>(voices)?,
            windows: gpu.buffer::<f32>(voices * shape.window)?,
            states: gpu.buffer::<[State; 2]>(voices)?,
            snapshots: gpu.buffer::<[State; 2]>(voices)?,
            filtered: gpu.buffer::<f32>(voices * 2 * shape.longest_step)?,
            ears: gpu.buffer::<f32>(2 * shape.longest_step)?,
            gpu,
        };
        // Drivers finish compiling on the first launch.
        let mut outcome = Outcome { ears: vec![0.0; 2 * shape.longest_step], ..Outcome::default() };
        backend.render(&Job::trial(voices, 1, shape), true, &mut outcome)?;
        Ok(backend)
    }
}

fn design(
    model: &Tuned,
    form: Form,
    fractions: &WholeFilters,
    blends: &[EarBlend; 2],
) -> [Filter; 2] {
    let mut designs = Default::default();
    dispatch!(Level::new(), simd => Design::set_pair(simd, &mut designs, model, form, blends));
    designs.map(|design| Filter {
        coefficients: [design.a2, design.k, design.band, design.low],
        delay_taps: fractions.taps(design.delay).map(|tap| tap * design.gain),
        level: design.level,
        whole_samples: design.delay.whole_samples as u32,
    })
}

impl Backend for DeviceParametric {
    fn memory_samples(&self) -> usize {
        self.shape.tail
    }

    fn render(&mut self, job: &Job, forgets: bool, outcome: &mut Outcome) -> Result<(), Error> {
        let (mut sources, mut windows) = (Vec::new(), Vec::new());
        if forgets {
            self.tracker.resume(std::iter::empty());
        }
        let model = &*self.model;
        let design = |blends: &_| design(model, self.form, &self.fractions, blends);
        for update in self.tracker.advance(&job.voices, &model.grid, Some(&model.ear_delays)) {
            let from = update.from.as_ref().map_or(self.filters[update.voice], design);
            let to = update.to.as_ref().map_or(from, design);
            self.filters[update.voice] = to;
            let (voice, was_silent) = (update.voice as u32, update.follows_silence.into());
            sources.push(Source { from, to, voice, was_silent });
            windows.extend_from_slice(&job.voices[update.voice].window);
        }
        outcome.states.clear();
        if sources.is_empty() {
            return Ok(());
        }
        self.gpu.write(&mut self.sources, &sources)?;
        self.gpu.write(&mut self.windows, &windows)?;

        let (count, len) = (sources.len(), job.len);
        let inputs = [Memory(&self.sources), Memory(&self.windows), Count(len)];
        let outputs = [&self.states, &self.snapshots, &self.filtered].map(Memory);
        let arguments: Vec<_> = inputs.into_iter().chain(outputs).collect();
        self.gpu.launch("filter_sources", &arguments, [count, 1], [MOST_SECTIONS, 2])?;
        self.gpu.mix(&self.filtered, [count, 2 * len], &self.ears)?;

        let mut snapshots = vec![[State::default(); 2]; count];
        self.gpu.read(&self.ears, &mut outcome.ears)?;
        self.gpu.read(&self.snapshots, &mut snapshots)?;
        outcome.states.extend(job.sounding().map(|(index, _)| index).zip(snapshots));
        Ok(())
    }
}
