//! `cargo xtask`: everything that is done to the project besides editing it.

mod arm;
mod assets;
mod bundle;
mod check;
mod cycles;
mod dist;
mod setup;
mod shell;
mod suite;
mod windows;

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Result, bail};
use clap::Parser;

use crate::shell::{Run, cargo};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, installs and tests Earfield")]
enum Task {
    /// Make release bundles: target/bundled/Earfield.clap and Earfield.vst3
    Bundle(Target),
    /// Install the plugins, both programs and the manual for this user
    Install,
    /// Write a package for people with no compiler into target/dist
    Dist(Target),
    /// Build the live program, and run it
    #[command(disable_help_flag = true)]
    Live {
        /// For earfield-live
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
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
    /// For ARM or Windows, into target/aarch64 or target/windows, and not for this machine
    #[arg(long, value_parser = [arm::TRIPLE, windows::TRIPLE, "x86_64-unknown-linux-gnu"])]
    target: Option<String>,
}

enum System {
    Native,
    Arm,
    Windows,
}

impl Target {
    fn system(&self) -> Result<System> {
        use std::env::consts::{ARCH, OS};
        Ok(match self.target.as_deref() {
            None => System::Native,
            Some(triple) if triple.starts_with(ARCH) && triple.contains(OS) => System::Native,
            Some(arm::TRIPLE) => System::Arm,
            Some(windows::TRIPLE) => System::Windows,
            Some(other) => bail!("{other} cannot be built for from here"),
        })
    }
}

/// The program gets the user's `folder` and settings, and not the ones that Cargo sets for the tests.
fn live(arguments: Vec<OsString>, folder: &Path) -> Result<()> {
    if cfg!(target_os = "linux") {
        setup::debian_packages(&setup::WINDOW_LIBRARIES, "for the window")?;
    }
    let mut program = Command::new(bundle::everything()?.programs.join("earfield-live"));
    program
        .env_remove("EARFIELD_DEFAULTS")
        .env_remove("POCL_DEVICES")
        .current_dir(folder)
        .args(arguments)
        .run()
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
            "run --release --package earfield-editor --features benchmark --example editor_frame",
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
    let folder = std::env::current_dir()?;
    std::env::set_current_dir(shell::root())?;
    match task {
        Task::Bundle(target) => match target.system()? {
            System::Native => bundle::bundle().map(drop),
            System::Arm => arm::bundle(),
            System::Windows => windows::everything().map(drop),
        },
        Task::Install => dist::install(&bundle::everything()?),
        Task::Dist(target) => {
            let foreign = match target.system()? {
                System::Native => None,
                System::Arm => Some(arm::everything()?),
                System::Windows => Some(windows::everything()?),
            };
            let native = bundle::everything()?;
            dist::pack(foreign.as_ref().unwrap_or(&native), &native, &shell::target_folder())
                .map(drop)
        }
        Task::Live { arguments } => live(arguments, &folder),
        Task::Demo => cargo("run --release --package earfield-host --bin demo -- demo.wav demo")
            .env(bundle::FOLDER_VARIABLE, bundle::bundle()?)
            .run(),
        Task::Test(target) => match target.system()? {
            System::Native => suite::test(),
            System::Arm => arm::test(),
            System::Windows => windows::test(),
        },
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
