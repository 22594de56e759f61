//! The `earfield` command.

mod adm;
mod audio;
mod audition;
mod bench;
mod chart;
mod content;
mod devices;
mod fit;
mod head;
mod info;
mod output;
mod pending;
mod progress;
mod render;
mod scene;
mod system;
mod xml;

use std::process::ExitCode;

use clap::Parser;

/// Places sounds around a listener on headphones.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Render an audio file or a scene for headphones
    Render(Box<render::Options>),
    /// Tell what an audio file or a head holds, and how it is played
    Info(info::Options),
    /// Play a test sound through one head after another, to choose one by ear
    Audition(audition::Options),
    /// Fit a head to second-order sections, for the parametric engines
    Fit(fit::Options),
    /// Measure how many sources this machine renders, and the energy that takes
    Bench(bench::Options),
    /// List the OpenCL devices, and say which engine `auto` would choose
    Devices(devices::Options),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Render(options) => render::run(&options),
        Command::Info(options) => info::run(&options),
        Command::Audition(options) => audition::run(&options),
        Command::Fit(options) => fit::run(&options),
        Command::Devices(options) => devices::run(&options),
        Command::Bench(options) => bench::run(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", format!("{error:#}").replace('\n', " "));
            ExitCode::FAILURE
        }
    }
}

/// For `with_context`: puts the name of the file in front of the cause.
fn named(path: &std::path::Path) -> impl Fn() -> String {
    || path.display().to_string()
}

fn warn(path: &std::path::Path, warning: impl std::fmt::Display) {
    eprintln!("warning: {}: {warning}", path.display());
}
