//! The model file, version 1. `docs/parametric.md` lists its fields.

use super::parameters::Parameters;
use super::{Form, MOST_SECTIONS, Model};
use crate::Error;
use crate::hrtf::distinct;
use crate::packing::{Container, Reader, Writer};

pub(super) const CONTAINER: Container =
    Container { magic: b"EARMODEL", version: 1, noun: "model", most_unpacked_bytes: 16 << 20 };

/// Several times what a fit makes.
const MOST_DIRECTIONS: usize = 10_000;
/// In the order of their numbers in the file.
const FORMS: [Form; 3] = [Form::Parallel, Form::Chain, Form::PartialFractions];
/// Parameters are stored as whole multiples of this, which moves a spectrum by about 0.02 dB.
const PARAMETER_STEP: f32 = 1.0 / 512.0;
const ITD_STEP_SECONDS: f32 = 1e-7;

/// `model` as it will come back from a file.
pub(super) fn rounded(mut model: Model) -> Model {
    let round = |value: &mut f32, step| *value = f32::from(steps(*value, step)) * step;
    let parameters = model.parameters.as_flattened_mut().iter_mut().flat_map(|ear| ear.iter_mut());
    parameters.for_each(|value| round(value, PARAMETER_STEP));
    model.itds.iter_mut().for_each(|itd| round(itd, ITD_STEP_SECONDS));
    model
}

fn steps(value: f32, step: f32) -> i16 {
    (value / step).round() as i16
}

pub(super) fn write(model: &Model) -> Vec<u8> {
    let mut fields = Writer::default();
    fields.count(FORMS.iter().take_while(|&&form| form != model.form).count());
    fields.count(model.sections);
    fields.directions(&model.directions);
    fields.floats(&model.diffuse_colour);
    write_track(&mut fields, model.itds.iter().copied(), ITD_STEP_SECONDS);
    for index in 0..=3 * model.sections {
        for ear in 0..2 {
            write_track(
                &mut fields,
                model.parameters.iter().map(|ears| ears[ear][index]),
                PARAMETER_STEP,
            );
        }
    }
    CONTAINER.pack(&fields)
}

/// One value over all directions, as its change from each to the next.
fn write_track(fields: &mut Writer, values: impl Iterator<Item = f32>, step: f32) {
    let changes = values
        .map(|value| steps(value, step))
        .scan(0, |last, now| Some(now.wrapping_sub(std::mem::replace(last, now))));
    fields.small_numbers(&changes.collect::<Vec<_>>());
}

pub(super) fn read(bytes: &[u8]) -> Result<Model, Error> {
    CONTAINER.unpack(bytes, |fields| {
        let form = *FORMS.get(fields.count()?)?;
        let sections = fields.count().filter(|sections| (2..=MOST_SECTIONS).contains(sections))?;
        let directions = fields.directions().filter(|directions| {
            (1..=MOST_DIRECTIONS).contains(&directions.len())
                && directions.iter().copied().all(distinct())
        })?;
        let diffuse_colour = fields
            .floats()
            .filter(|taps| taps.len() <= 1024 && taps.iter().all(|tap| tap.abs() < 100.0))?;
        let itds = read_track(fields, directions.len(), ITD_STEP_SECONDS)?;
        let tracks = (0..2 * (3 * sections + 1))
            .map(|_| read_track(fields, directions.len(), PARAMETER_STEP));
        let tracks: Vec<Vec<f32>> = tracks.collect::<Option<_>>()?;
        let parameters = (0..directions.len()).map(|direction| {
            [0, 1].map(|ear| {
                Parameters::from_fn(sections, |index| tracks[2 * index + ear][direction])
            })
        });
        Some(Model {
            form,
            sections,
            parameters: parameters.collect(),
            directions,
            itds,
            diffuse_colour,
        })
    })
}

fn read_track(fields: &mut Reader, len: usize, step: f32) -> Option<Vec<f32>> {
    let changes = fields.small_numbers().filter(|changes| changes.len() == len)?;
    let values = changes.into_iter().scan(0_i16, |value, change| {
        *value = value.wrapping_add(change);
        Some(f32::from(*value) * step)
    });
    Some(values.collect())
}
