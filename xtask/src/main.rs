//! `cargo xtask`: everything that is done to the project besides editing it.

mod assets;
mod bundle;
mod check;
mod setup;
mod shell;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::shell::{Run, cargo};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, installs and tests Earfield")]
enum Task {
    /// Make release bundles: target/bundled/Earfield.clap and Earfield.vst3
    Bundle,
    /// Bundle, then copy the bundles to ~/.clap and ~/.vst3
    Install,
    /// Bundle, then play a short piece through the real plugin into demo.wav
    Demo,
    /// Install what the tests need, then run them all
    Test,
    /// Check formatting, lints and types
    Lint,
    /// Time Earfield against its peers, and the plugin in a host
    Bench {
        /// The benchmarks to run; all of them by default
        names: Vec<String>,
    },
    /// Rebuild the files in assets/
    Assets,
}

fn run(task: Task) -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match task {
        Task::Bundle => bundle::bundle().map(drop),
        Task::Install => bundle::install(),
        Task::Demo => cargo("run --release --package earfield-host --bin demo -- demo.wav")
            .env(bundle::FOLDER_VARIABLE, bundle::bundle()?)
            .run(),
        Task::Test => check::test(),
        Task::Lint => check::lint(),
        Task::Bench { names } => cargo("run --release --package earfield-bench --")
            .args(names)
            .env(bundle::FOLDER_VARIABLE, bundle::bundle()?)
            .run(),
        Task::Assets => assets::rebuild(),
    }
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
