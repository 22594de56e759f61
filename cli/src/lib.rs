//! The `earfield` command, and what `earfield-live` shares with it. This is no interface for other programs.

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
mod manual;
mod output;
mod pending;
mod progress;
mod render;
mod scene;
mod system;
mod warnings;
mod xml;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

pub use crate::head::HeadChoice;
pub use crate::manual::write_manual;
pub use crate::render::Inputs;
pub use crate::scene::{Scene, SceneFlags};
pub use crate::system::on_interrupt;
pub use crate::warnings::divert_warnings;
use crate::warnings::warn;

/// Places sounds around a listener on headphones.
#[derive(Parser)]
#[command(name = "earfield", version)]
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
    /// Write the man pages and shell completions, for a package
    #[command(hide = true)]
    WriteManual { folder: std::path::PathBuf },
}

/// Does what the command line says.
pub fn run() -> ExitCode {
    let result = match Command::parse() {
        Command::Render(options) => render::run(&options),
        Command::Info(options) => info::run(&options),
        Command::Audition(options) => audition::run(&options),
        Command::Fit(options) => fit::run(&options),
        Command::Devices(options) => devices::run(&options),
        Command::Bench(options) => bench::run(&options),
        Command::WriteManual { folder } => write_manual(Command::command(), &folder),
    };
    exit_code(result)
}

/// Prints any error.
pub fn exit_code(result: anyhow::Result<()>) -> ExitCode {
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
