//! The `earfield` command: flags and messages, over `earfield-media` and `earfield-dsp`.

mod audition;
mod bench;
mod chart;
mod devices;
mod fit;
mod head;
mod info;
mod output;
mod progress;
mod render;
mod warnings;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use earfield_flags::{EXIT_INTERRUPTED, exit_code, on_interrupt, write_manual};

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

fn main() -> ExitCode {
    clean_up_on_interrupt();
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

/// Without this handler an interrupt leaves a hidden temporary file behind, and nothing worse.
fn clean_up_on_interrupt() {
    _ = on_interrupt(|| {
        if earfield_media::remove_unfinished_files() {
            eprintln!("\nerror: interrupted");
        }
        std::process::exit(EXIT_INTERRUPTED);
    });
}
