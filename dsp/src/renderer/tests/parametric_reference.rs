//! The parametric engine against a plain `f64` reference: one section and one sample at a time.

use std::f64::consts::PI;

use earfield_measure::{difference_db, noise};

use crate::engine::delay::EarDelay;
use crate::engine::parametric::WholeFilters;
use crate::model::{Bank, Tuned};
use crate::{Direction, Form, Head, InstructionSet, Model, Renderer, Settings};

const BLOCK: usize = 256;
const BLOCKS: usize = 24;

fn bank_and_delayed(
    model: &Tuned,
    direction: Direction,
    ear: usize,
    input: &[f32],
) -> (Bank, Vec<f64>) {
    let neighbours = model.grid.neighbours(direction);
    let delay = EarDelay::new(neighbours.blend(|index| model.ear_delays[index][ear]));
    let mut delayed = vec![0.0; input.len()];
    for (age, tap) in WholeFilters::new().taps(delay).into_iter().enumerate() {
        for (sum, &sample) in delayed[delay.whole_samples + age..].iter_mut().zip(input) {
            *sum += f64::from(tap) * f64::from(sample);
        }
    }
    (Bank::blend(&model.banks, neighbours, ear), delayed)
}

fn biquad([b0, b1, b2]: [f64; 3], [a0, a1, a2]: [f64; 3], input: &[f64]) -> Vec<f64> {
    let (mut x1, mut x2, mut y1, mut y2) = (0.0, 0.0, 0.0, 0.0);
    let tick = |&x: &f64| {
        let y = (b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2) / a0;
        (x1, x2, y1, y2) = (x, x1, y, y1);
        y
    };
    input.iter().map(tick).collect()
}

/// Direct-form biquads from the design formulas of the papers.
fn at_rest(model: &Tuned, direction: Direction, ear: usize, input: &[f32]) -> Vec<f64> {
    let (bank, delayed) = bank_and_delayed(model, direction, ear, input);
    let mut output: Vec<f64> = delayed.iter().map(|x| x * f64::from(bank.level)).collect();
    for section in 0..model.sections {
        let omega = 2.0 * f64::from(bank.omega[section]).atan();
        let (gain, q) = (f64::from(bank.gain[section]), 1.0 / f64::from(bank.damping[section]));
        assert!(omega < PI);
        let (alpha, cos) = (omega.sin() / (2.0 * q), omega.cos());
        let a = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
        let (band, low) = ([alpha, 0.0, -alpha], [0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)));
        if model.form == Form::Parallel {
            let b = if section == 0 { low } else { band }.map(|b| gain * b);
            output.iter_mut().zip(biquad(b, a, &delayed)).for_each(|(sum, y)| *sum += y);
        } else {
            let shelf = if section == 0 { gain * gain - 1.0 } else { 0.0 };
            output = biquad(
                [0, 1, 2].map(|i| a[i] + (gain - 1.0) * band[i] + shelf * low[i]),
                a,
                &output,
            );
        }
    }
    output
}

/// The recursion of `design`, with coefficients that move from block to block.
fn in_motion(model: &Tuned, path: &[Direction], ear: usize, input: &[f32]) -> Vec<f64> {
    let stops: Vec<_> =
        path.iter().map(|&direction| bank_and_delayed(model, direction, ear, input)).collect();
    let design = |bank: &Bank| {
        let terms = bank.terms::<f64>(model.form.structure());
        let t = if model.form == Form::PartialFractions {
            terms.partial_fractions(model.sections)
        } else {
            terms
        };
        let section = |i: usize| {
            [1.0 - t.a1[i] + t.a0[i], 4.0 * t.a0[i], t.m1[i], t.m0[i]]
                .map(|c| c / (1.0 + t.a1[i] + t.a0[i]))
        };
        (0..model.sections).map(section).collect::<Vec<_>>()
    };
    let designs: Vec<_> = stops.iter().map(|stop| design(&stop.0)).collect();
    let mut states = vec![(0.0, 0.0, 0.0); model.sections];
    let sample = |time: usize| {
        let (from, to) = ((time / BLOCK).saturating_sub(1), time / BLOCK);
        let after = |count: usize| {
            move |from: f64, to: f64| from + (to - from) * count as f64 / BLOCK as f64
        };
        let between = after(time % BLOCK + 1);
        let held = after((time % BLOCK + 1).next_multiple_of(if model.form == Form::Chain {
            1
        } else {
            2
        }));
        let delayed = between(stops[from].1[time], stops[to].1[time]);
        let mut output = delayed * between(stops[from].0.level.into(), stops[to].0.level.into());
        for (section, (x1, y1, y2)) in states.iter_mut().enumerate() {
            let [a2, k, band, low] =
                [0, 1, 2, 3].map(|c| held(designs[from][section][c], designs[to][section][c]));
            let x = if model.form == Form::Chain { output } else { delayed };
            let feedback = (1.0 + a2 - k) * *y1 - a2 * *y2;
            let y = feedback
                + if model.form == Form::Parallel {
                    (band + low) * x
                } else {
                    band * (x - *x1) + low * (x + *x1)
                };
            output += match model.form {
                Form::Parallel if section == 0 => y + 2.0 * *y1 + *y2,
                Form::Parallel => y - *y2,
                _ => y + *y1,
            };
            (*x1, *y1, *y2) = (x, y, *y1);
        }
        output
    };
    (0..input.len()).map(sample).collect()
}

#[test]
fn every_form_on_every_instruction_set_equals_the_reference() {
    let input = noise(1, BLOCK * BLOCKS);
    let still = vec![Direction::new(-77.7, -12.3); BLOCKS];
    let moving: Vec<_> = (0..BLOCKS)
        .map(|block| Direction::new(150.0 + 4.1 * block as f32, 31.0 - 2.3 * block as f32))
        .collect();
    for form in [Form::Parallel, Form::Chain, Form::PartialFractions] {
        for (rate, path) in [(48_000.0, &still), (48_000.0, &moving), (192_000.0, &still)] {
            let head = Head::from_model(&Model::built_in("kemar", form).unwrap(), rate).unwrap();
            let model = head.model().unwrap();
            let is_still = path[0] == path[1];
            let reference = [0, 1].map(|ear| match is_still {
                true => at_rest(model, path[0], ear, &input),
                false => in_motion(model, path, ear, &input),
            });
            for set in InstructionSet::available() {
                let mut settings = Settings::new(1, BLOCK);
                settings.instruction_set = Some(set);
                let mut renderer = Renderer::new(&head, &settings).unwrap();
                let [mut left, mut right] = [0, 1].map(|_| vec![0.0; input.len()]);
                let blocks =
                    input.chunks(BLOCK).zip(left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)));
                for ((input, (left, right)), &direction) in blocks.zip(path) {
                    renderer.set_direction(0, direction);
                    renderer.process(&[input], left, right);
                }
                let error =
                    difference_db(&left, &reference[0]).max(difference_db(&right, &reference[1]));
                println!("{form} on {set} at {rate} Hz, still: {is_still}: {error:.1} dB");
                assert!(error < -80.0);
            }
        }
    }
}
