//! Loads and fits heads, with messages and progress on standard error.

use std::ops::{ControlFlow, RangeInclusive};

use anyhow::Result;
use earfield_dsp::{FitReport, Form, Head, Hrtf, Model};
use earfield_media::HeadChoice;

use crate::progress;
use crate::warnings::warn;

/// [`Head::SAMPLE_RATES`], for flags that take a whole number.
pub const WHOLE_RATES: RangeInclusive<i64> =
    *Head::SAMPLE_RATES.start() as i64..=*Head::SAMPLE_RATES.end() as i64;

/// [`HeadChoice::load`], printing the head's warnings.
pub fn load(choice: &HeadChoice, true_rate: Option<f64>) -> Result<Hrtf> {
    let hrtf = choice.load(true_rate)?;
    warnings(&hrtf).iter().for_each(|text| warn(choice.name(), text));
    Ok(hrtf)
}

/// The head's warnings, with the flag that remedies a wrong rate.
pub fn warnings(hrtf: &Hrtf) -> Vec<String> {
    let mut warnings = hrtf.warnings().to_vec();
    if let (Some(rate), Some(about_rate)) = (hrtf.likely_sample_rate(), warnings.last_mut()) {
        *about_rate += &format!("; `--hrtf-rate {rate}` plays it as measured");
    }
    warnings
}

/// [`Model::fit`], with a progress bar.
pub fn fit(hrtf: &Hrtf, form: Form, sections: usize) -> Result<(Model, FitReport)> {
    let progress = progress::bar("Fitting", Some(1000));
    Ok(Model::fit(hrtf, form, sections, |done| {
        progress.set_position((1000.0 * done) as u64);
        ControlFlow::Continue(())
    })?)
}
