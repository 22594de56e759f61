//! `cargo xtask`: everything that is done to the project besides editing it.

mod arm;
mod assets;
mod bundle;
mod check;
mod cycles;
mod setup;
mod shell;

use std::process::{Command, ExitCode};

use anyhow::{Result, ensure};
use clap::Parser;

use crate::shell::{Run, cargo};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, installs and tests Earfield")]
enum Task {
    /// Make release bundles: target/bundled/Earfield.clap and Earfield.vst3
    Bundle(Target),
    /// Bundle, then copy the bundles to ~/.clap and ~/.vst3
    Install,
    /// Bundle, then play a short piece through the real plugin into demo.wav
    Demo,
    /// Install what the tests need, then run them all
    Test(Target),
    /// Play, automate, edit and bounce the VST3 bundle in Ardour
    Ardour,
    /// Run the engines' conformance tests on Mesa's OpenCL driver
    Rusticl,
    /// Check formatting, lints, types, imports and the library's packages
    Lint,
    /// Time Earfield against its peers, and the plugin in a host
    Bench {
        /// The benchmarks to run; all of them by default
        names: Vec<String>,
    },
    /// Model the engines' aarch64 code on a Cortex-A72 and an A76
    Cycles,
    /// Photograph the editor for the README
    Screenshot {
        /// Instead: OUTPUT.png [SOURCES [WIDTH HEIGHT [SCALE [X Y]]]]
        arguments: Vec<String>,
    },
    /// Rebuild the files in assets/
    Assets,
}

#[derive(clap::Args)]
struct Target {
    /// For ARM, into target/aarch64, and not for this machine
    #[arg(long, value_parser = [arm::TRIPLE, "x86_64-unknown-linux-gnu"])]
    target: Option<String>,
}

impl Target {
    fn is_foreign_arm(&self) -> Result<bool> {
        let foreign =
            self.target.as_ref().filter(|triple| !triple.starts_with(std::env::consts::ARCH));
        ensure!(
            foreign.is_none_or(|triple| triple == arm::TRIPLE),
            "x86-64 cannot be built for from here"
        );
        Ok(foreign.is_some())
    }
}

fn bench(mut names: Vec<String>) -> Result<()> {
    let is_all = names.is_empty();
    let [has_editor, has_adm] =
        ["editor", "adm"].map(|own| names.extract_if(.., |name| name == own).count() > 0);
    if is_all || !names.is_empty() {
        setup::openal()?;
        cargo("run --release --package earfield-bench --")
            .args(names)
            .env(bundle::FOLDER_VARIABLE, bundle::bundle()?)
            .run()?;
    }
    if is_all || has_adm {
        setup::debian_packages(&["time"], "to measure memory")?;
        cargo("build --release --package earfield").run()?;
        Command::new(setup::python_oracles()?.join("python"))
            .arg("tools/oracles/adm_bench.py")
            .env(check::COMMAND_VARIABLE, shell::target_folder().join("release/earfield"))
            .run()?;
    }
    if is_all || has_editor {
        cargo(
            "run --release --package earfield-plugin --features benchmark --example editor_frame",
        )
        .run()?;
    }
    Ok(())
}

fn screenshot(mut arguments: Vec<String>) -> Result<()> {
    if arguments.is_empty() {
        arguments.push("docs/images/editor.png".into());
    }
    let bundles = bundle::bundle()?;
    cargo("build --release --package earfield-host --bin screenshot").run()?;
    setup::on_a_screen(shell::target_folder().join("release/screenshot"))?
        .args(arguments)
        .env(bundle::FOLDER_VARIABLE, bundles)
        .run()
}

fn run(task: Task) -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match task {
        Task::Bundle(target) if target.is_foreign_arm()? => arm::bundle(),
        Task::Bundle(_) => bundle::bundle().map(drop),
        Task::Install => bundle::install(),
        Task::Demo => cargo("run --release --package earfield-host --bin demo -- demo.wav")
            .env(bundle::FOLDER_VARIABLE, bundle::bundle()?)
            .run(),
        Task::Test(target) if target.is_foreign_arm()? => arm::test(),
        Task::Test(_) => check::test(),
        Task::Ardour => check::ardour(),
        Task::Rusticl => check::rusticl(),
        Task::Lint => check::lint(),
        Task::Bench { names } => bench(names),
        Task::Cycles => cycles::model(),
        Task::Screenshot { arguments } => screenshot(arguments),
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
