//! Values as people type and read them.

use earfield_dsp::{Direction, Source};

/// The bottom of a level in [`Unit::DecibelsOrOff`], which is silence.
pub const OFF_DB: f32 = -40.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Degrees to the left, which may be typed as `L30` or `R30`.
    Azimuth,
    Degrees,
    Metres,
    Seconds,
    Decibels,
    DecibelsOrOff,
    Percent,
    TurnsABar,
    Bars,
    Milliseconds,
    /// A frequency in [`Source::DIRECT_BASS_HZ`], or 0 for Off.
    HertzOrOff,
}

/// The value of a [`Unit::HertzOrOff`], unless it is Off, as all below the lowest frequency are.
pub fn hertz_unless_off(plain: f32) -> Option<f32> {
    // A host's round trip through a normalised value may leave the lowest frequency a little short.
    let lowest = *Source::DIRECT_BASS_HZ.start();
    (plain > lowest - 0.01).then_some(plain.max(lowest))
}

impl Unit {
    pub fn show(self, value: f32) -> String {
        match self {
            Self::Azimuth | Self::Degrees => one_decimal(value) + "°",
            Self::Metres => three_digits(value) + " m",
            Self::Seconds => three_digits(value) + " s",
            Self::DecibelsOrOff if value < OFF_DB + 0.05 => "Off".into(),
            Self::Decibels | Self::DecibelsOrOff => one_decimal(value) + " dB",
            Self::Percent => one_decimal(value) + " %",
            Self::TurnsABar => format!("{}/bar", (value * 1e4).round() / 1e4 + 0.0),
            Self::Bars => {
                let bars = (value * 1e3).round() / 1e3;
                format!("{bars} {}", if bars == 1.0 { "bar" } else { "bars" })
            }
            Self::Milliseconds => one_decimal(value) + " ms",
            Self::HertzOrOff => {
                hertz_unless_off(value).map_or("Off".into(), |hz| format!("{hz:.0} Hz"))
            }
        }
    }

    pub fn parse(self, text: &str) -> Option<f32> {
        match self {
            Self::Azimuth => azimuth(text),
            Self::Degrees => degrees(text),
            Self::Metres => metres(text),
            Self::Seconds => seconds(text),
            Self::DecibelsOrOff if text.trim().eq_ignore_ascii_case("off") => Some(OFF_DB),
            Self::Decibels | Self::DecibelsOrOff => decibels(text),
            Self::Percent => percent(text),
            Self::TurnsABar => fraction(text, &["/bar"]),
            Self::Bars => fraction(text, &["bars", "bar"]),
            Self::Milliseconds => milliseconds(text),
            Self::HertzOrOff if text.trim().eq_ignore_ascii_case("off") => Some(0.0),
            Self::HertzOrOff => hertz(text),
        }
    }
}

pub fn one_decimal(value: f32) -> String {
    // Adding zero turns -0.0 into 0.0.
    format!("{:.1}", (value * 10.0).round() / 10.0 + 0.0)
}

pub fn three_digits(value: f32) -> String {
    let value = if value.abs() < 0.005 { 0.0 } else { value };
    format!("{value:.*}", if value.abs() < 9.995 { 2 } else { 1 })
}

/// A number or a fraction, perhaps with one of `units`: `0.25`, `-1/4`, `2/bar`.
fn fraction(text: &str, units: &[&str]) -> Option<f32> {
    let part = |text| number(text, units);
    let quotient =
        || text.split_once('/').and_then(|(over, under)| Some(part(over)? / part(under)?));
    part(text).or_else(quotient).filter(|value| value.is_finite())
}

fn metres(text: &str) -> Option<f32> {
    number(text, &["m"])
        .or_else(|| Some(number(text, &["cm"])? / 100.0))
        .filter(|metres| metres.is_finite())
}

fn seconds(text: &str) -> Option<f32> {
    number(text, &["s"])
        .or_else(|| Some(number(text, &["ms"])? / 1000.0))
        .filter(|seconds| seconds.is_finite())
}

fn milliseconds(text: &str) -> Option<f32> {
    number(text, &["ms"])
        .or_else(|| Some(number(text, &["s"])? * 1000.0))
        .filter(|milliseconds| milliseconds.is_finite())
}

/// 0 is Off. Any other frequency that is too low means the lowest.
fn hertz(text: &str) -> Option<f32> {
    let hz = number(text, &["hz"]).filter(|hz| hz.is_finite())?;
    Some(if hz > 0.0 { hz.max(*Source::DIRECT_BASS_HZ.start()) } else { 0.0 })
}

/// Degrees to the left, wrapped: `30`, `-30°`, `L30`, `30 R`, `270`.
fn azimuth(text: &str) -> Option<f32> {
    let text = text.trim().to_lowercase();
    let to_side = |names: [&str; 2]| {
        let rest =
            names.iter().filter_map(|name| text.strip_prefix(name).or(text.strip_suffix(name)));
        rest.filter_map(degrees).next()
    };
    let angle = degrees(&text)
        .or_else(|| to_side(["left", "l"]))
        .or_else(|| Some(-to_side(["right", "r"])?))?;
    Some(Direction::new(angle, 0.0).azimuth())
}

fn degrees(text: &str) -> Option<f32> {
    number(text, &["degrees", "degree", "deg", "°", "º"]).filter(|angle| angle.is_finite())
}

/// `-inf` is allowed, and means the bottom of the range.
fn decibels(text: &str) -> Option<f32> {
    number(text, &["db"]).filter(|&level| level < f32::INFINITY).map(|level| level.max(f32::MIN))
}

fn percent(text: &str) -> Option<f32> {
    number(text, &["%"]).filter(|percent| percent.is_finite())
}

/// A number with a decimal point or comma, and perhaps one of `units`.
fn number(text: &str, units: &[&str]) -> Option<f32> {
    let text = text.trim().to_lowercase().replace(',', ".").replace(['−', '–'], "-");
    units.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text).trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_are_read_as_people_write_them() {
        for text in ["30", " +30° ", "30 deg", "30,0", "L30", "l 30°", "30L", "left 30", "390"] {
            assert_eq!(azimuth(text), Some(30.0), "{text}");
        }
        for text in ["-30", "−30", "R30", "30 right", "330"] {
            assert_eq!(azimuth(text), Some(-30.0), "{text}");
        }
    }

    #[test]
    fn nonsense_is_not_a_value() {
        for text in ["", "L", "nan", "inf", "30 dB", "3 0", "1,2,3"] {
            assert_eq!(azimuth(text), None, "{text}");
        }
        assert_eq!(decibels("NaN"), None);
    }

    #[test]
    fn levels_take_their_unit_in_any_case() {
        assert_eq!(decibels("-6,5 DB"), Some(-6.5));
        assert!(decibels("-inf dB").unwrap() < -60.0);
    }

    #[test]
    fn lengths_and_times_take_small_units() {
        assert_eq!([metres("2,5 m"), metres("50cm"), metres("2 s")], [Some(2.5), Some(0.5), None]);
        assert_eq!([seconds("1.5"), seconds("400 ms")], [Some(1.5), Some(0.4)]);
        assert_eq!(["20", "20 ms", "0.1 s"].map(milliseconds), [20.0, 20.0, 100.0].map(Some));
    }

    #[test]
    fn a_frequency_is_off_or_within_its_range() {
        let typed = ["off", "0", "20", "120 Hz"].map(|text| Unit::HertzOrOff.parse(text));
        assert_eq!(typed, [0.0, 0.0, 40.0, 120.0].map(Some));
        let shown = [0.0, 39.0, 39.999_99, 300.0].map(|hz| Unit::HertzOrOff.show(hz));
        assert_eq!(shown, ["Off", "Off", "40 Hz", "300 Hz"]);
    }

    #[test]
    fn zero_has_no_sign() {
        assert_eq!(one_decimal(-0.01), "0.0");
        assert_eq!([-0.001, -12.34].map(three_digits), ["0.00", "-12.3"]);
    }

    #[test]
    fn bars_may_be_a_fraction() {
        let typed = ["4", "1 bar", "2,5 Bars", "3/4 bar", "1/0"].map(|text| Unit::Bars.parse(text));
        assert_eq!(typed, [Some(4.0), Some(1.0), Some(2.5), Some(0.75), None]);
        assert_eq!([0.999_99, 0.25].map(|bars| Unit::Bars.show(bars)), ["1 bar", "0.25 bars"]);
    }
}
