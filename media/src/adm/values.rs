//! Numbers, times and gains, as ADM writes them.

use anyhow::{Context, Result};

use crate::xml::Element;

/// No position, size or gain comes near this.
const LARGEST: f32 = 1e6;

/// The start of a file's `text`, which may have any length.
pub fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}

pub fn number(element: &Element) -> Result<f32> {
    let number = element.text().parse().ok().filter(|number: &f32| number.abs() <= LARGEST);
    number.with_context(|| {
        format!("its {} is '{}', and must be a number", element.name, excerpt(element.text()))
    })
}

/// The number in the child called `name`, or 0 if there is no such child.
pub fn number_in(parent: &Element, name: &str) -> Result<f32> {
    parent.child(name).map_or(Ok(0.0), number)
}

pub fn is_set(parent: &Element, name: &str) -> bool {
    parent.child(name).is_some_and(|flag| matches!(flag.text(), "1" | "true"))
}

/// The `gain` child of `parent`, as a linear factor.
pub fn gain(parent: &Element) -> Result<f32> {
    match parent.child("gain") {
        Some(gain) if gain.attribute("gainUnit") != Some("dB") => number(gain),
        Some(gain) if gain.text().eq_ignore_ascii_case("-inf") => Ok(0.0),
        Some(gain) => Ok(10.0_f32.powf(number(gain)? / 20.0).min(LARGEST)),
        None => Ok(1.0),
    }
}

/// An attribute such as `01:02:03.5`, `0.5`, `01:02:03.24000S48000` or `24000S48000`, in seconds.
pub fn time(element: &Element, name: &str) -> Result<Option<f64>> {
    let clock = |text: &str| {
        text.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?))
    };
    let seconds = |text: &str| match text.split_once('S') {
        Some((before, rate)) => {
            let (whole, samples) = before.split_once('.').unwrap_or(("0", before));
            Some(clock(whole)? + samples.parse::<f64>().ok()? / rate.parse::<f64>().ok()?)
        }
        None => clock(text),
    };
    let checked = |text| {
        let seconds = seconds(text).filter(|seconds| (0.0..1e9).contains(seconds));
        seconds.with_context(|| format!("its {name} is '{}', and must be a time", excerpt(text)))
    };
    element.attribute(name).map(checked).transpose()
}

/// The IDs in the children called `name`. Their hexadecimal digits come in either case.
pub fn references(parent: &Element, name: &str) -> Vec<String> {
    parent.all(name).map(|child| child.text().to_uppercase()).collect()
}
