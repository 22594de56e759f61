//! The one table of what a user can set. The plugins' parameters, the editor's fields, the keys of a scene
//! file and the flags are all drawn from its rows.
//!
//! A *plain* value is in the control's unit. A switch is 0 or 1, and a list's value is an entry's index. A
//! *normalised* value runs from 0 to 1, as hosts automate it.

mod instance;
mod source;
pub mod text;

use std::ops::RangeInclusive;

use earfield_dsp::Source;

pub use self::instance::{
    ANY_DEVICE, CHANNEL_ORDERS, CHANNELS_MODE, Control, ControlValues, ENGINES, FORMS,
    LISTENER_CONTROLS, MONITORED_CONTROLS, ROOM_CONTROLS, room_values,
};
pub use self::source::{SourceControl, SourceValues, factor};
use self::text::hertz_unless_off;
pub use self::text::{OFF_DB, Unit};

/// One thing that a user can set. Once a row is released, its id, range, key and flag never change.
pub struct Row {
    /// What hosts and stored states call the parameter.
    pub id: &'static str,
    /// What people call it.
    pub name: &'static str,
    pub kind: Kind,
    pub default: f32,
    /// How long the renderer takes to glide through the whole range.
    pub glide_seconds: f64,
    /// A sentence for a tooltip, and for `--help`.
    pub help: &'static str,
    /// Its key in a scene file. The table that the key is in comes before a dot.
    pub key: Option<&'static str>,
    /// Its flag, without the dashes.
    pub flag: Option<&'static str>,
    /// What scene files and flags accept, where that is more than the parameter's range.
    pub accepts: Option<RangeInclusive<f64>>,
    pub is_automatable: bool,
}

pub enum Kind {
    Number(Unit, RangeInclusive<f32>),
    /// A whole number.
    Count(RangeInclusive<i8>),
    Switch,
    /// The id and the name of each entry. Adding one would move every automation lane on the list.
    List(&'static [(&'static str, &'static str)]),
}

/// A row's optional columns.
const ROW: Row = Row {
    id: "",
    name: "",
    kind: Kind::Switch,
    default: 0.0,
    glide_seconds: 0.5,
    help: "",
    key: None,
    flag: None,
    accepts: None,
    is_automatable: true,
};

/// A file's angles may wind: from 0 to 720 is two turns.
const ANY_ANGLE: Option<RangeInclusive<f64>> = Some(-1e9..=1e9);

/// Defines an enum with a variant for each row, and a type that holds a plain value for each.
macro_rules! table {
    ($(#[$about:meta])* $Control:ident, $Values:ident; $($Variant:ident = $row:expr;)*) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
        pub enum $Control {
            $($Variant),*
        }

        impl $Control {
            pub const COUNT: usize = [$(Self::$Variant),*].len();
            pub const ALL: [Self; Self::COUNT] = [$(Self::$Variant),*];

            pub const fn row(self) -> &'static Row {
                static ROWS: [Row; $Control::COUNT] = [$($row),*];
                &ROWS[self as usize]
            }
        }

        /// A plain value for each control. They start at the defaults.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $Values([f64; $Control::COUNT]);

        impl $Values {
            #[inline]
            pub fn from_fn(value: impl FnMut($Control) -> f64) -> Self {
                Self($Control::ALL.map(value))
            }

            pub fn is_on(&self, switch: $Control) -> bool {
                self[switch] != 0.0
            }
        }

        impl Default for $Values {
            fn default() -> Self {
                Self::from_fn(|control| control.row().default.into())
            }
        }

        impl std::ops::Index<$Control> for $Values {
            type Output = f64;

            fn index(&self, control: $Control) -> &f64 {
                &self.0[control as usize]
            }
        }

        impl std::ops::IndexMut<$Control> for $Values {
            fn index_mut(&mut self, control: $Control) -> &mut f64 {
                &mut self.0[control as usize]
            }
        }
    };
}
use table;

impl Row {
    /// The lowest and the highest plain value of the parameter.
    pub fn range(&self) -> RangeInclusive<f32> {
        match &self.kind {
            Kind::Number(_, range) => range.clone(),
            Kind::Count(range) => f32::from(*range.start())..=f32::from(*range.end()),
            Kind::Switch => 0.0..=1.0,
            Kind::List(entries) => 0.0..=(entries.len() - 1) as f32,
        }
    }

    /// The plain values that a scene file or a flag may have.
    pub fn accepted(&self) -> RangeInclusive<f64> {
        // A plain cast would put the end at 0.15 above the 0.15 that a user types.
        let decimal = |number: &f32| (f64::from(*number) * 1e4).round() / 1e4;
        let range = self.range();
        self.accepts.clone().unwrap_or(decimal(range.start())..=decimal(range.end()))
    }

    /// Checks a number from a scene file or a flag. The error says what is accepted, such as `from 0 to 100`.
    pub fn check(&self, plain: f64) -> Result<f64, String> {
        let (mut low, high) = self.accepted().into_inner();
        let has_off = matches!(self.kind, Kind::Number(Unit::HertzOrOff, _));
        if has_off {
            low = (*Source::DIRECT_BASS_HZ.start()).into();
        }
        let is_accepted = (low..=high).contains(&plain) || (has_off && plain == 0.0);
        let or_off = if has_off { ", or 0 for off" } else { "" };
        is_accepted.then_some(plain).ok_or_else(|| format!("from {low} to {high}{or_off}"))
    }

    /// How many steps there are from the lowest value to the highest, unless the values are continuous.
    pub fn steps(&self) -> Option<usize> {
        let (low, high) = self.range().into_inner();
        (!matches!(self.kind, Kind::Number(..))).then_some((high - low) as usize)
    }

    /// The id and the name of each entry. Only a list has any.
    pub const fn entries(&self) -> &'static [(&'static str, &'static str)] {
        if let Kind::List(entries) = self.kind { entries } else { &[] }
    }

    /// Whether it is an angle whose two ends are the same direction.
    pub fn is_periodic(&self) -> bool {
        self.range() == (-180.0..=180.0)
    }

    /// Lengths and times give small values as much of a fader as large ones. An offset, which has a sign, does not.
    fn is_skewed(&self) -> bool {
        matches!(&self.kind, Kind::Number(Unit::Metres | Unit::Seconds | Unit::Bars, range) if *range.start() >= 0.0)
    }

    pub fn to_normalised(&self, plain: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        let share = (plain.clamp(low, high) - low) / (high - low);
        if self.is_skewed() { share.powf(0.25) } else { share }
    }

    pub fn to_plain(&self, normalised: f32) -> f32 {
        let ((low, high), normalised) = (self.range().into_inner(), normalised.clamp(0.0, 1.0));
        match self.kind {
            Kind::Number(..) if self.is_skewed() => normalised.powf(4.0) * (high - low) + low,
            Kind::Number(Unit::HertzOrOff, _) => hertz_unless_off(normalised * high).unwrap_or(0.0),
            Kind::Number(..) => normalised * (high - low) + low,
            Kind::Switch => f32::from(normalised > 0.5),
            Kind::Count(_) | Kind::List(_) => (normalised * (high - low)).round() + low,
        }
    }

    /// By how much a `plain` value grows when its fader moves by a small `share` of its length.
    pub fn growth(&self, plain: f32, share: f32) -> f32 {
        let here = self.to_normalised(plain).min(0.99);
        match self.is_skewed() {
            true => self.to_plain(here + share) - self.to_plain(here),
            false => share * (self.range().end() - self.range().start()),
        }
    }

    /// A `plain` value as people read it, with its unit.
    pub fn text(&self, plain: f32) -> String {
        let plain = plain.clamp(*self.range().start(), *self.range().end());
        match self.kind {
            Kind::Number(unit, _) => unit.show(plain),
            Kind::Count(_) => plain.to_string(),
            Kind::Switch => if plain != 0.0 { "On" } else { "Off" }.into(),
            Kind::List(entries) => entries[plain as usize].1.into(),
        }
    }

    /// The plain value for what a user has typed, brought into the range.
    pub fn parse(&self, typed: &str) -> Option<f32> {
        let typed = typed.trim();
        let plain = match self.kind {
            Kind::Number(unit, _) => unit.parse(typed)?,
            Kind::Count(_) => typed.parse::<i32>().ok()? as f32,
            Kind::Switch => {
                ["on", "true"].iter().any(|word| typed.eq_ignore_ascii_case(word)).into()
            }
            Kind::List(entries) => entries.iter().position(|entry| entry.1 == typed)? as f32,
        };
        Some(plain.clamp(*self.range().start(), *self.range().end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_reads_its_own_text_and_its_own_normalised_values() {
        for row in Control::ALL
            .map(Control::row)
            .into_iter()
            .chain(SourceControl::ALL.map(SourceControl::row))
        {
            assert!(row.range().contains(&row.default) && !row.help.is_empty(), "{}", row.id);
            for plain in [0.1, 0.4, 0.75, 1.0].map(|normalised| row.to_plain(normalised)) {
                assert!(
                    (row.to_plain(row.to_normalised(plain)) - plain).abs() < 1e-4,
                    "{}",
                    row.id
                );
                assert!((row.parse(&row.text(plain)).unwrap() - plain).abs() <= 0.05, "{}", row.id);
            }
        }
    }

    #[test]
    fn the_ends_of_a_range_can_be_typed() {
        let rows = [SourceControl::Distance.row(), Control::RoomDecay.row()];
        assert_eq!(rows.map(Row::accepted), [0.15..=50.0, 0.2..=6.0]);
    }

    #[test]
    fn direct_bass_has_nothing_between_off_and_its_lowest_frequency() {
        let row = SourceControl::DirectBass.row();
        let accepted = [0.0, 20.0, 40.0, 300.0, 301.0].map(|hz| row.check(hz).is_ok());
        assert_eq!(accepted, [true, false, true, true, false]);
        assert_eq!(row.check(20.0).unwrap_err(), "from 40 to 300, or 0 for off");
        assert_eq!(
            [0.1, row.to_normalised(40.0)].map(|fader| row.to_plain(fader).round()),
            [0.0, 40.0]
        );
    }
}
