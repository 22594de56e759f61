//! Moves one bank towards its target, by Levenberg-Marquardt steps.
//!
//! The cost is the mean squared error of the level on a logarithmic axis, plus the squared
//! distance from an anchor, plus steep penalties for nearing the limits.

use std::f32::consts::LN_10;

use super::super::Structure;
use super::super::parameters::{DAMPING, FREQUENCY, Limits, MOST_PARAMETERS, Parameters};
use super::axis::{Axis, Curve, POINTS};
use super::curve::Response;
use super::normal_equations::NormalEquations;
use crate::simd::{Level, Simd, dispatch};

/// Costs are in nepers squared. Ties are stated in dB squared.
const PER_DB_SQUARED: f32 = (LN_10 / 20.0) * (LN_10 / 20.0);
/// How far inside each limit its penalty starts, and how steep that is.
const MARGIN: f32 = 0.02;
const PENALTY: f32 = 100.0 * PER_DB_SQUARED;
/// More than any step can gain, so that none takes a zero out of the unit circle.
const WINDING_COST: f32 = 1.0;
/// Tried in turn until a step lowers the cost, in dB squared.
const REGULARISATIONS: [f32; 4] = [0.1, 1.0, 10.0, 100.0];

/// How much a change of one parameter counts. Moving a section does most to a blend.
fn stiffness(index: usize, parameters: &Parameters) -> f32 {
    if index % 3 == FREQUENCY && index + 1 < parameters.len() { 10.0 } else { 1.2 }
}

pub(in super::super) struct Descent {
    pub limits: Limits,
    structure: Structure,
    axis: Axis,
    level: Level,
}

/// What one bank is drawn towards.
struct Goal<'a> {
    target: &'a Curve,
    anchor: &'a Parameters,
    tie: f32,
}

impl Descent {
    pub fn new(structure: Structure, sections: usize, sample_rate: f64) -> Self {
        let limits = Limits::new(structure, sections, sample_rate);
        Self { limits, structure, axis: Axis::new(sample_rate), level: Level::new() }
    }

    /// The target whose power gain at a frequency in Hz is `power_at` it.
    pub fn target(&self, power_at: impl Fn(f32) -> f32) -> Curve {
        self.axis.hz.map(|hz| 0.5 * power_at(hz).max(1e-6).ln())
    }

    /// `start` after up to `steps` steps. `tie` is what a distance of one from `anchor` costs.
    pub fn run(
        &self,
        start: Parameters,
        target: &Curve,
        anchor: &Parameters,
        tie: f32,
        steps: usize,
    ) -> Parameters {
        let goal = Goal { target, anchor, tie: tie * PER_DB_SQUARED };
        dispatch!(self.level, simd => self.descend(simd, start, &goal, steps))
    }

    #[inline(always)]
    fn descend<S: Simd>(
        &self,
        simd: S,
        mut parameters: Parameters,
        goal: &Goal,
        steps: usize,
    ) -> Parameters {
        let mut slopes = [[0.0; POINTS]; MOST_PARAMETERS];
        let slopes = &mut slopes[..parameters.len()];
        let (mut response, mut residuals, mut cost) = self.assess(&parameters, goal);
        'steps: for _ in 0..steps {
            let bank = parameters.to_bank(self.structure);
            response.slopes(
                self.structure,
                &bank,
                &self.axis.warped,
                &self.axis.root_weights,
                slopes,
            );
            let mut equations = NormalEquations::new(simd, slopes, &residuals);
            self.restraints(&parameters, goal, |weight, residual, slopes| {
                equations.add(weight, residual, slopes)
            });
            for regularisation in REGULARISATIONS {
                let change = equations.solve(simd, |index| {
                    regularisation * PER_DB_SQUARED * stiffness(index, &parameters)
                });
                let trial = Parameters::from_fn(parameters.sections(), |index| {
                    parameters[index] + change[index]
                });
                let assessed = self.assess(&trial, goal);
                if assessed.2 < cost {
                    (parameters, (response, residuals, cost)) = (trial, assessed);
                    continue 'steps;
                }
            }
            break;
        }
        parameters
    }

    /// The response, the weighted errors and the cost.
    #[inline(always)]
    fn assess(&self, parameters: &Parameters, goal: &Goal) -> (Response, Curve, f32) {
        let bank = parameters.to_bank(self.structure);
        let response =
            Response::new(self.structure, &bank, parameters.sections(), &self.axis.warped);
        let residuals: Curve = std::array::from_fn(|point| {
            (response.nepers(point) - goal.target[point]) * self.axis.root_weights[point]
        });
        let mut cost = residuals.iter().map(|residual| residual * residual).sum::<f32>();
        if self.structure == Structure::Parallel {
            cost += WINDING_COST * response.windings() as f32;
        }
        self.restraints(parameters, goal, |weight, residual, _| {
            cost += weight * residual * residual
        });
        (response, residuals, cost)
    }

    /// Calls `restrain` with the weight, the residual and the slopes of each term of the cost that is
    /// not an error of the level.
    #[inline(always)]
    fn restraints(
        &self,
        parameters: &Parameters,
        goal: &Goal,
        mut restrain: impl FnMut(f32, f32, &[(usize, f32)]),
    ) {
        for (index, (value, anchor)) in parameters.iter().zip(goal.anchor.iter()).enumerate() {
            restrain(goal.tie * stiffness(index, parameters), value - anchor, &[(index, 1.0)]);
        }
        let mut at_least = |least: f32, slopes: &[(usize, f32)]| {
            let room = slopes.iter().map(|&(index, slope)| slope * parameters[index]).sum::<f32>()
                - least
                - MARGIN;
            if room < 0.0 {
                restrain(PENALTY, room, slopes);
            }
        };
        for (index, &(low, high)) in self.limits.ranges.iter().enumerate() {
            at_least(low, &[(index, 1.0)]);
            at_least(-high, &[(index, -1.0)]);
        }
        for start in (0..3 * parameters.sections()).step_by(3) {
            at_least(self.limits.narrowest, &[(start + FREQUENCY, 1.0), (start + DAMPING, 1.0)]);
            if start >= 6 {
                at_least(
                    self.limits.spacing,
                    &[(start - 3 + FREQUENCY, -1.0), (start + FREQUENCY, 1.0)],
                );
            }
        }
    }
}
