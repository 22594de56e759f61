//! Equalizer APO's configuration text, which AutoEq and REW write too.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::RangeInclusive;

use super::Ear;
use super::filter::{Filter, Kind, Width};

const MOST_FILTERS: usize = 128;
const MOST_CURVES: usize = 8;
const MOST_NAMED_LINES: usize = 20;
const GAINS_DB: RangeInclusive<f64> = -120.0..=60.0;
const FREQUENCIES_HZ: RangeInclusive<f64> = 1.0..=192_000.0;

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<[Ear; 2], String> {
    let text = text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['−', '–'], "-")
        .replace(['\u{feff}', '\0', '\u{1a}'], "");
    let (mut ears, mut chosen, mut has_any, mut left_out) =
        (<[Ear; 2]>::default(), [true; 2], false, Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim();
        let (command, rest) = line.split_once(':').unwrap_or(("", line));
        let (command, rest) = (
            command
                .trim()
                .trim_end_matches(|letter: char| letter.is_numeric() || letter.is_whitespace()),
            rest.to_uppercase(),
        );
        let excerpt: String = line.chars().filter(|letter| !letter.is_control()).take(60).collect();
        let fault = |cause: String| format!("line {number} ('{excerpt}'): {cause}");
        let mut more = Ear::default();
        match command.to_uppercase().as_str() {
            "PREAMP" => {
                more.gain_db =
                    value("its gain", rest.trim_end_matches("DB"), GAINS_DB).map_err(fault)?
            }
            "FILTER" => more.filters.extend(filter(&rest).map_err(fault)?),
            "GRAPHICEQ" => more.curves.push(curve(&rest).map_err(fault)?),
            "CHANNEL" => {
                let names = || rest.split([' ', '\t', ',', ';']);
                chosen = [["L", "1", "ALL"], ["R", "2", "ALL"]]
                    .map(|own| names().any(|name| own.contains(&name)));
                if chosen == [false; 2] {
                    left_out
                        .push(fault("it is for neither ear, so its section is left out".into()));
                }
                continue;
            }
            _ if line.is_empty() => continue,
            _ => {
                left_out.push(fault("it is not understood, and is left out".into()));
                continue;
            }
        }
        for (ear, _) in ears.iter_mut().zip(chosen).filter(|(_, is_chosen)| *is_chosen) {
            ear.gain_db += more.gain_db;
            ear.filters.extend(&more.filters);
            ear.curves.extend(more.curves.iter().cloned());
            has_any = true;
            if ear.filters.len() > MOST_FILTERS || ear.curves.len() > MOST_CURVES {
                return Err(fault(format!(
                    "an ear may have {MOST_FILTERS} filters and {MOST_CURVES} curves"
                )));
            }
        }
    }
    if !has_any {
        let first = left_out.first().map_or(String::new(), |first| format!("; {first}"));
        return Err(format!("it has no Preamp, Filter or GraphicEQ line for either ear{first}"));
    }
    if left_out.len() > MOST_NAMED_LINES {
        let more = left_out.split_off(MOST_NAMED_LINES).len();
        left_out.push(format!("{more} more lines are left out"));
    }
    warnings.extend(left_out);
    Ok(ears)
}

/// With a decimal point or comma. If it has both, the first groups the thousands.
fn value(name: &str, text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let (text, (low, high)) = (text.trim(), range.clone().into_inner());
    let grouping = text
        .chars()
        .find(|mark| ['.', ','].contains(mark))
        .filter(|_| text.contains('.') && text.contains(','));
    let plain =
        text.replace(|letter| Some(letter) == grouping || letter == '\'', "").replace(',', ".");
    plain
        .parse()
        .ok()
        .filter(|value| range.contains(value))
        .ok_or_else(|| format!("{name} must be a number from {low} to {high}"))
}

/// `None` if it is switched off.
fn filter(text: &str) -> Result<Option<Filter>, String> {
    let text = ["KHZ", "DB"]
        .into_iter()
        .fold(text.to_owned(), |text, unit| text.replace(unit, &format!(" {unit} ")));
    let text = text.replace("KHZ", "KILO").replace("HZ", " HZ ");
    let mut words = text.split_whitespace().peekable();
    let name = match (words.next(), words.next()) {
        (Some("OFF"), _) | (Some("ON"), Some("NONE")) => return Ok(None),
        (Some("ON"), Some(name)) => name,
        _ => return Err("a filter starts with ON or OFF, and its type".into()),
    };
    let (kind, mut width) = match name {
        "PK" | "PEQ" | "MODAL" => (Kind::Peak, None),
        "LS" | "LSC" | "LSQ" => (Kind::LowShelf, Some(Width::Slope(0.9))),
        "HS" | "HSC" | "HSQ" => (Kind::HighShelf, Some(Width::Slope(0.9))),
        "LP" | "LPQ" => (Kind::LowPass, Some(Width::Q(FRAC_1_SQRT_2))),
        "HP" | "HPQ" => (Kind::HighPass, Some(Width::Q(FRAC_1_SQRT_2))),
        "BP" => (Kind::BandPass, Some(Width::Q(FRAC_1_SQRT_2))),
        "NO" => (Kind::Notch, Some(Width::Q(30.0))),
        "AP" => (Kind::AllPass, None),
        _ => {
            return Err(
                "its type is none of PK, LS, LSC, HS, HSC, LP, LPQ, HP, HPQ, BP, NO and AP".into(),
            );
        }
    };
    let (is_shelf, mut hz, mut gain_db, mut slope) =
        (matches!(kind, Kind::LowShelf | Kind::HighShelf), None, None, None);
    while let Some(word) = words.next() {
        words.next_if(|next| ["OCT", "TARGET"].contains(next));
        let text = words.next().unwrap_or_default();
        match word {
            "FC" if words.next_if_eq(&"KILO").is_some() => {
                hz = Some(1000.0 * value("its Fc in kHz", text, 0.001..=192.0)?)
            }
            "FC" => hz = Some(frequency(text)?),
            "GAIN" => gain_db = Some(value("its gain", text, GAINS_DB)?),
            "Q" => width = Some(Width::Q(value("its Q", text, 0.01..=1000.0)?)),
            "BW" => width = Some(Width::Octaves(value("its bandwidth", text, 0.001..=12.0)?)),
            "T60" => {}
            _ if is_shelf && text == "DB" => {
                slope = Some(value("its slope", word, 0.1..=24.0)? / 12.0)
            }
            _ => {
                return Err(format!(
                    "'{}' is not understood",
                    word.chars().take(20).collect::<String>()
                ));
            }
        }
        words.next_if(|unit| ["HZ", "DB", "MS"].contains(unit));
    }
    let gain_db =
        gain_db.or((!is_shelf && kind != Kind::Peak).then_some(0.0)).ok_or("it has no Gain")?;
    let mut hz = hz.ok_or("it has no Fc")?;
    // With a slope and no C in its name, a shelf states its corner and not its middle.
    if let Some(slope) = slope.filter(|_| name.len() == 2) {
        hz *= 10.0_f64
            .powf(gain_db.abs() / 80.0 / slope * if kind == Kind::LowShelf { 1.0 } else { -1.0 });
    }
    Ok(Some(Filter {
        kind,
        hz: hz.max(1.0),
        gain_db,
        width: slope.map(Width::Slope).or(width).ok_or("it has no Q")?,
    }))
}

fn frequency(text: &str) -> Result<f64, String> {
    let hz = value("its Fc", text, FREQUENCIES_HZ)?;
    match text.split_once(['.', ',']) {
        Some((whole, rest)) if rest.len() == 3 && hz < 24.0 => {
            Err(format!("its Fc could be {hz} or {whole}{rest} Hz; write it with no separator"))
        }
        _ => Ok(hz),
    }
}

fn curve(text: &str) -> Result<Vec<(f64, f64)>, String> {
    let point =
        |text: &str| match text.split_whitespace().collect::<Vec<_>>()[..] {
            [hz, gain] => Ok((
                value("each frequency", hz, 0.0..=192_000.0)?.max(1.0),
                value("each gain", gain, GAINS_DB)?,
            )),
            _ => Err("each point is a frequency and a gain, with semicolons between the points"
                .to_owned()),
        };
    let mut points = text
        .split(';')
        .filter(|text| !text.trim().is_empty())
        .map(point)
        .collect::<Result<Vec<_>, _>>()?;
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    if points.is_empty() { Err("it has no points".into()) } else { Ok(points) }
}
