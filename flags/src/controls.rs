//! A flag for each row of the table of controls that names one.

use std::collections::BTreeMap;

use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Command, value_parser};
use earfield_dsp::Source;
use earfield_media::is_of_room;
use earfield_project::controls::{Control, Kind, OFF_DB, Row, SourceControl, Unit};

use crate::number::within;

/// The plain value of each control whose flag was given.
#[derive(Clone, Default)]
pub struct ControlFlags {
    pub source: BTreeMap<SourceControl, f64>,
    pub instance: BTreeMap<Control, f64>,
}

impl clap::Args for ControlFlags {
    fn augment_args(command: Command) -> Command {
        let of_source = SourceControl::ALL.map(|control| flag(control.row(), "Source"));
        let of_instance = Control::ALL
            .map(|control| flag(control.row(), if is_of_room(control) { "Room" } else { "Head" }));
        command.args(of_source.into_iter().chain(of_instance).flatten())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ControlFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let given = |row: &Row| matches.get_one::<f64>(row.flag?).copied();
        self.source.extend(
            SourceControl::ALL
                .into_iter()
                .filter_map(|control| Some((control, given(control.row())?))),
        );
        self.instance.extend(
            Control::ALL.into_iter().filter_map(|control| Some((control, given(control.row())?))),
        );
        Ok(())
    }
}

/// The flag's id is its name, and its value is the control's plain value.
fn flag(row: &'static Row, heading: &'static str) -> Option<Arg> {
    let arg = Arg::new(row.flag?).long(row.flag).help_heading(heading).help(help(row, heading));
    let (low, high) = row.accepted().into_inner();
    Some(match row.kind {
        Kind::Number(Unit::HertzOrOff, _) => arg.value_name("HZ|off").value_parser(|text: &str| {
            let hz = if text.eq_ignore_ascii_case("off") { Ok(0.0) } else { text.parse() };
            row.check(hz.unwrap_or(f64::NAN))
                .map_err(|range| format!("it must be a number {range}"))
        }),
        Kind::Number(unit, _) => arg.value_name(value_name(unit)).value_parser(within(low..=high)),
        Kind::Count(_) => arg
            .value_name("N")
            .value_parser(value_parser!(i32).range(low as i64..=high as i64).map(f64::from)),
        // The value needs its `=`, so that a bare switch does not swallow a file name after it.
        Kind::Switch => arg
            .value_name("on|off")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("on")
            .hide_possible_values(true)
            .value_parser(BoolishValueParser::new().map(f64::from)),
        Kind::List(entries) => {
            let index =
                |id: String| entries.iter().take_while(|entry| entry.0 != id).count() as f64;
            arg.value_name("NAME").value_parser(
                PossibleValuesParser::new(entries.iter().map(|entry| entry.0)).map(index),
            )
        }
    })
}

/// The row's help, with the flag's range and default.
fn help(row: &Row, heading: &str) -> String {
    let (low, high) = row.accepted().into_inner();
    let range = match row.kind {
        Kind::Switch | Kind::List(_) => String::new(),
        // An angle that may wind has no limits worth stating.
        _ if high > 1e6 => String::new(),
        Kind::Number(Unit::DecibelsOrOff, _) if low == f64::from(OFF_DB) => {
            format!(" [{low} (off) to {high}]")
        }
        Kind::Number(Unit::HertzOrOff, _) => {
            format!(" [{} to {high}]", Source::DIRECT_BASS_HZ.start())
        }
        _ => format!(" [{low} to {high}]"),
    };
    let default = match row.kind {
        _ if heading == "Room" => "the preset's".into(),
        Kind::Switch | Kind::Number(Unit::HertzOrOff, _) => row.text(row.default).to_lowercase(),
        Kind::List(entries) => entries[row.default as usize].0.into(),
        _ => row.default.to_string(),
    };
    format!("{}{range} [default: {default}]", row.help)
}

fn value_name(unit: Unit) -> &'static str {
    match unit {
        Unit::Azimuth | Unit::Degrees => "DEGREES",
        Unit::Metres => "METRES",
        Unit::Seconds => "SECONDS",
        Unit::Milliseconds => "MS",
        Unit::Decibels | Unit::DecibelsOrOff => "DB",
        Unit::Percent => "PERCENT",
        _ => "NUMBER",
    }
}
