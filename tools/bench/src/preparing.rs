//! How long heads take to read, condition and fit.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Context, Result};
use earfield_dsp::{Form, Head, Hrtf, Model};
use earfield_measure::{Sofa, sphere};

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let clock = Instant::now();
    (work(), clock.elapsed().as_secs_f64())
}

pub fn heads() -> Result<()> {
    let (hrtf, reading) = timed(|| Hrtf::built_in("kemar"));
    let hrtf = hrtf?;
    let (head, conditioning) = timed(|| Head::new(&hrtf, crate::RATE));
    let head = head?;
    println!("KEMAR: read in {reading:.2} s, conditioned in {conditioning:.2} s");
    for form in [Form::Parallel, Form::Chain] {
        let (fit, fitting) = timed(|| {
            Model::fit(&hrtf, form, form.default_sections(), |_| ControlFlow::Continue(()))
        });
        let model = fit?.0;
        let (_, tuning) = timed(|| head.with_model(&model));
        let directions = model.directions().len();
        println!(
            "{form}: {directions} directions fitted in {fitting:.1} s, tuned to a rate in {tuning:.2} s"
        );
    }
    for directions in [500, 5000, 50_000] {
        let bytes = dense_head(directions).to_bytes();
        let (head, seconds) = timed(|| Head::new(&Hrtf::from_bytes(&bytes)?, crate::RATE));
        head?;
        println!("{directions} directions: read and conditioned in {seconds:.2} s");
    }
    for shape in [[100_000, 2, 2048], [300_000, 2, 8], [2, 2, 2_000_000]] {
        let bytes = Sofa::claiming(shape);
        let (refusal, seconds) = timed(|| Hrtf::from_bytes(&bytes).err());
        println!(
            "in {:.1} ms: {}",
            1e3 * seconds,
            refusal.context("a file past the limits was read")?
        );
    }
    Ok(())
}

/// KEMAR's responses, over and over, on an irregular grid.
fn dense_head(directions: usize) -> Sofa {
    let mut sofa = Sofa::kemar();
    sofa.positions = sphere(directions).map(|(a, e)| [a.into(), e.into(), 1.0]).collect();
    sofa.responses =
        sofa.responses.iter().cycle().take(directions).map(|ears| ears.part(0..256)).collect();
    sofa
}
