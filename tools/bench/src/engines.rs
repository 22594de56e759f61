//! Races between renderers.

use std::time::Duration;

use anyhow::Result;
use earfield_dsp::{Form, Head, Hrtf, InstructionSet, Model, Renderer, Settings};
use earfield_workload::{Contender, Timing, Workload};

use crate::RATE;

pub const SOURCES: usize = 64;
const DURATION: Duration = Duration::from_secs(4);

pub type Entry = (String, Box<dyn Contender>);

pub fn kemar() -> Result<Head> {
    Ok(Head::new(&Hrtf::built_in("kemar")?, RATE)?)
}

pub fn modelled(form: Form) -> Result<Head> {
    Ok(Head::from_model(&Model::built_in("kemar", form)?, RATE)?)
}

/// Prints each entry's time, and its speed over the fastest of the first `baselines` entries.
pub fn race(workload: &Workload, mut entries: Vec<Entry>, baselines: usize) {
    let mut contenders: Vec<&mut dyn Contender> =
        entries.iter_mut().map(|entry| &mut *entry.1 as _).collect();
    let timings = workload.race(&mut contenders, DURATION);
    let fastest =
        |time: fn(&Timing) -> f64| timings[..baselines].iter().map(time).fold(f64::MAX, f64::min);
    let (best, median) = (fastest(|timing| timing.best_ns), fastest(|timing| timing.median_ns));

    let title = format!("{} sources, block {}", workload.inputs.len(), workload.block());
    println!("{title:<32} best ns  median ns   speed  by medians");
    for ((name, _), Timing { best_ns, median_ns }) in entries.iter().zip(&timings) {
        let (speed, by_medians) = (best / best_ns, median / median_ns);
        println!("  {name:<30} {best_ns:7.2} {median_ns:10.2} {speed:6.2}x {by_medians:10.2}x");
    }
}

pub fn instruction_sets() -> Result<()> {
    for head in [kemar()?, modelled(Form::Parallel)?] {
        let mut entries: Vec<Entry> = Vec::new();
        for set in InstructionSet::available() {
            let mut settings = Settings::new(SOURCES, 256);
            settings.instruction_set = Some(set);
            let renderer = Renderer::new(&head, &settings)?;
            entries.push((format!("{}, {set}", renderer.engine()), Box::new(renderer)));
        }
        race(&Workload::new(SOURCES, 256, RATE), entries, 1);
    }
    Ok(())
}

/// A renderer that plays inputs of its own in place of the workload's.
struct WithInputs(Renderer, Vec<Vec<f32>>);

impl Contender for WithInputs {
    fn render(
        &mut self,
        directions: &[earfield_dsp::Direction],
        _: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        self.0.render(directions, &self.1, left, right);
    }
}

pub fn denormals() -> Result<()> {
    let (head, workload) = (kemar()?, Workload::new(SOURCES, 256, RATE));
    let mut entries: Vec<Entry> = Vec::new();
    for db in [0.0, -280.0, -600.0, -780.0] {
        let gain = 10.0_f64.powf(db / 20.0) as f32;
        let inputs = workload.inputs.iter().map(|input| input.iter().map(|x| x * gain).collect());
        let renderer = Renderer::new(&head, &Settings::new(SOURCES, 256))?;
        entries
            .push((format!("input at {db} dB"), Box::new(WithInputs(renderer, inputs.collect()))));
    }
    race(&workload, entries, 1);
    Ok(())
}
