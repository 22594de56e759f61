//! `earfield fit`: from a measured head to a model file.

mod plot;

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use earfield_dsp::{ErrorSummary, Form, Head};
use earfield_flags::within;
use earfield_media::{HeadChoice, PendingFile, refuse_to_overwrite};
use serde_json::json;

use crate::head;

#[derive(clap::Args)]
pub struct Options {
    /// A SOFA file or a built-in head
    hrtf: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// parallel, chain or partial-fractions
    #[arg(long, value_name = "NAME", default_value_t)]
    form: Form,
    /// Sections for each ear, from 2 to 16 [default: 16 in parallel, 12 in a chain]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(2..=16))]
    sections: Option<u8>,
    /// The true sample rate of a SOFA file that states a wrong one
    #[arg(long, value_name = "HZ", value_parser = within(Head::SAMPLE_RATES))]
    hrtf_rate: Option<f64>,
    /// Draw measured and modelled responses, and the sections' frequencies
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let choice = HeadChoice::new(&options.hrtf, |path| path.into());
    let create = |path: &PathBuf| {
        refuse_to_overwrite(path, [choice.name()]).and_then(|()| PendingFile::create(path))
    };
    ensure!(
        options.plot.as_ref() != Some(&options.output),
        "the model and the plot need different names"
    );
    let hrtf = head::load(&choice, options.hrtf_rate)?;
    // Before the fit, so that a wrong path costs no time.
    let (model_file, plot_file) =
        (create(&options.output)?, options.plot.as_ref().map(create).transpose()?);

    let form = options.form;
    let sections = options.sections.map_or(form.default_sections(), usize::from);
    let clock = Instant::now();
    let (model, report) = head::fit(&hrtf, form, sections)?;
    let seconds = clock.elapsed().as_secs_f64();
    let bytes = model.to_bytes();
    model_file.commit_with(&bytes)?;
    if let Some(file) = plot_file {
        let name = choice.name().file_stem().unwrap_or_default().display();
        let title = format!("{name}: {form}, {sections} sections, left ear");
        file.commit_with(
            plot::draw(&Head::new(&hrtf, 48_000.0)?.with_model(&model)?, &title)?.as_bytes(),
        )?;
    }

    let original_bytes = hrtf.directions().len() * 2 * hrtf.taps() * size_of::<f32>();
    let mut out = std::io::stdout();
    if options.json {
        let errors = |ErrorSummary { directions, mean_db, p95_db, worst_db, .. }| json!({ "directions": directions, "mean_db": mean_db, "p95_db": p95_db, "worst_db": worst_db });
        let report = json!({
            "form": form.to_string(),
            "sections": sections,
            "fitted": errors(report.fitted),
            "left_out": errors(report.left_out),
            "model_bytes": bytes.len(),
            "original_bytes": original_bytes,
            "seconds": seconds,
        });
        return Ok(writeln!(out, "{report}")?);
    }
    writeln!(out, "Fitted {sections} sections ({form}) in {seconds:.1} s.\n")?;
    writeln!(out, "Spectral error, dB  directions   mean   95 %  worst")?;
    for (name, errors) in [("fitted", report.fitted), ("left out", report.left_out)] {
        let ErrorSummary { directions, mean_db, p95_db, worst_db, .. } = errors;
        writeln!(out, "{name:<19} {directions:10} {mean_db:6.2} {p95_db:6.2} {worst_db:6.2}")?;
    }
    let (path, percent) =
        (options.output.display(), 100.0 * bytes.len() as f64 / original_bytes as f64);
    let (size, original) = (bytes.len() / 1000, original_bytes / 1000);
    Ok(writeln!(
        out,
        "\n{path}: {size} kB, {percent:.1} % of the responses as 32-bit floats ({original} kB)"
    )?)
}
