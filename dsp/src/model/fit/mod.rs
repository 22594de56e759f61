//! Fits sections to every direction of a head at once.
//!
//! The papers evolve the fit from one direction to the next, which leaves a seam where the circle
//! closes. Here every direction starts from one common bank and is tied to the mean of its
//! neighbours. The tie is loosened in stages, so sections part only as far as the responses ask,
//! and each keeps its identity over the whole sphere.
//!
//! Some measurements are left out at first, to learn how well the model does where it was not
//! fitted. They join for the last stage.

mod axis;
mod curve;
mod descent;
mod normal_equations;
mod report;
mod selection;
mod ties;

use std::ops::ControlFlow;

use self::axis::Curve;
pub(super) use self::descent::Descent;
pub use self::report::{ErrorSummary, FitReport};
use super::bank::warp;
use super::parameters::{DAMPING, FREQUENCY, Parameters};
use super::{Form, MODEL_RATE, Model, Structure, file};
use crate::geometry::{Grid, spread_out};
use crate::hrtf::{Filters, condition};
use crate::spectrum::{Analyser, smoothed_power};
use crate::{Direction, Error, Hrtf, parallel};

/// Sweeps over all directions: while the tie is loosened, once it is loose, and after the
/// measurements that were left out have joined.
const LOOSENING_SWEEPS: usize = 48;
const SETTLING_SWEEPS: usize = 12;
const JOINING_SWEEPS: usize = 16;
/// How much firmer the first tie is than the last.
const LOOSENING: f32 = 100.0;

/// The last tie, in dB squared. A firmer one moves more quietly, and a looser one fits more closely.
/// Directions that are closer together have less reason to differ.
fn loosest_tie(structure: Structure, directions: usize) -> f32 {
    let at_800_directions = match structure {
        Structure::Parallel => 0.4,
        Structure::Chain => 1.5,
    };
    at_800_directions * (directions as f32 / 800.0).powf(0.8)
}

pub(super) fn fit(
    hrtf: &Hrtf,
    form: Form,
    sections: usize,
    progress: &mut dyn FnMut(f32) -> ControlFlow<()>,
) -> Result<(Model, FitReport), Error> {
    let hrtf = &*hrtf.thinned();
    let filters = condition(hrtf, MODEL_RATE);
    let measured = hrtf.directions.len();
    let fitter = Fitter::new(&filters, Descent::new(form.structure(), sections, MODEL_RATE));
    let mut done = 0;
    let mut step = || {
        done += 1;
        progress(done as f32 / (LOOSENING_SWEEPS + SETTLING_SWEEPS + JOINING_SWEEPS) as f32)
            .continue_value()
            .ok_or(Error::Cancelled)
    };

    let chosen = spread_out(filters.grid.directions(), selection::MOST_DIRECTIONS);
    let (left_out, kept): (Vec<usize>, Vec<usize>) = selection::leave_some_out(&chosen, measured);
    let mut first = fitter.stage(kept, |_| [common_bank(sections); 2]);
    let last_tie = loosest_tie(form.structure(), chosen.len());
    for sweep in 0..LOOSENING_SWEEPS + SETTLING_SWEEPS {
        let to_come = LOOSENING_SWEEPS.saturating_sub(sweep) as f32 / LOOSENING_SWEEPS as f32;
        fitter.sweep(&mut first, last_tie * LOOSENING.powf(to_come));
        step()?;
    }
    let mut last = fitter.stage(chosen, |direction| first.blend(direction));
    for _ in 0..JOINING_SWEEPS {
        fitter.sweep(&mut last, last_tie);
        step()?;
    }

    let [first_model, model] = [&first, &last].map(|stage| fitter.model(stage, form));
    let fitted: Vec<usize> = last.members.into_iter().filter(|&index| index < measured).collect();
    let report = FitReport {
        fitted: report::summarise(&model, &filters, &fitted),
        left_out: report::summarise(&first_model, &filters, &left_out),
    };
    Ok((model, report))
}

/// Sections of no gain, evenly spread on a scale that is nearly logarithmic where heads have detail.
fn common_bank(sections: usize) -> Parameters {
    let (lowest_hz, highest_hz, knee_hz) = (500.0_f32, 17_000.0, 1500.0);
    let step = ((highest_hz + knee_hz) / (lowest_hz + knee_hz)).ln() / (sections - 1) as f32;
    Parameters::from_fn(sections, |index| {
        let section = index / 3;
        let hz = (lowest_hz + knee_hz) * (step * (section as f32 - 0.5)).exp() - knee_hz;
        let (hz, damping) = match section {
            0 => (1000.0, 1.6),
            _ => (hz, (1.2 * step * (hz + knee_hz) / hz).min(1.1)),
        };
        match index % 3 {
            _ if section == sections => 0.0,
            FREQUENCY => warp(hz, MODEL_RATE).ln(),
            DAMPING => f32::ln(damping),
            _ => 0.0,
        }
    })
}

struct Fitter<'a> {
    filters: &'a Filters,
    descent: Descent,
    analyser: Analyser,
}

/// Some of the head's directions, and how far their fit has come.
struct Stage {
    /// Places in the head's grid.
    members: Vec<usize>,
    grid: Grid,
    /// For each member, its neighbours among the members, with weights that sum to one.
    ties: Vec<Vec<(usize, f32)>>,
    targets: Vec<[Curve; 2]>,
    parameters: Vec<[Parameters; 2]>,
}

impl Stage {
    fn mean(&self, members: impl Iterator<Item = (usize, f32)>, ear: usize) -> Parameters {
        let sections = self.parameters[0][0].sections();
        Parameters::mean(
            sections,
            members.map(|(member, weight)| (&self.parameters[member][ear], weight)),
        )
    }

    fn blend(&self, direction: Direction) -> [Parameters; 2] {
        [0, 1].map(|ear| self.mean(self.grid.neighbours(direction).iter(), ear))
    }
}

impl<'a> Fitter<'a> {
    fn new(filters: &'a Filters, descent: Descent) -> Self {
        Self { filters, descent, analyser: Analyser::new(MODEL_RATE, filters.responses.taps()) }
    }

    fn stage(&self, members: Vec<usize>, start: impl Fn(Direction) -> [Parameters; 2]) -> Stage {
        let grid =
            Grid::new(members.iter().map(|&index| self.filters.grid.directions()[index]).collect());
        let target = |response| {
            let power = self.analyser.power(response);
            self.descent.target(|hz| smoothed_power(&power, hz / self.analyser.bin_hz()))
        };
        Stage {
            ties: ties::between_neighbours(&grid),
            targets: members
                .iter()
                .map(|&index| self.filters.responses.pair(index).map(target))
                .collect(),
            parameters: grid.directions().iter().copied().map(start).collect(),
            members,
            grid,
        }
    }

    /// Moves every bank a step. All of them see their neighbours as they were before the sweep, so
    /// the order of the work cannot matter.
    fn sweep(&self, stage: &mut Stage, tie: f32) {
        stage.parameters = parallel::map(stage.members.len(), |member| {
            [0, 1].map(|ear| {
                let anchor = stage.mean(stage.ties[member].iter().copied(), ear);
                self.descent.run(
                    stage.parameters[member][ear],
                    &stage.targets[member][ear],
                    &anchor,
                    tie,
                    1,
                )
            })
        });
    }

    fn model(&self, stage: &Stage, form: Form) -> Model {
        let itd = |&index: &usize| {
            let [left, right] =
                self.filters.responses.pair(index).map(|ear| self.analyser.spectrum(ear));
            let delays = self.filters.ear_delays.as_ref().map_or([0.0; 2], |delays| delays[index]);
            self.analyser.itd(&left, &right) + (delays[1] - delays[0]) / MODEL_RATE as f32
        };
        let confine = |ears: &[Parameters; 2]| ears.map(|ear| self.descent.limits.confine(ear));
        file::rounded(Model {
            form,
            sections: stage.parameters[0][0].sections(),
            directions: stage.grid.directions().to_vec(),
            parameters: stage.parameters.iter().map(confine).collect(),
            itds: stage.members.iter().map(itd).collect(),
            diffuse_colour: self.filters.diffuse_colour.clone(),
        })
    }
}
