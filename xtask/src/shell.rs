//! Running other programs, and where things are.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// Where Cargo builds.
pub fn target_folder() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Cargo, with `arguments` split at spaces.
pub fn cargo(arguments: &str) -> Command {
    cargo_at("cargo", arguments)
}

pub fn cargo_at(program: &str, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' '));
    // What `cargo run` set for this program would make build scripts that watch it run again.
    for (name, _) in env::vars_os() {
        if name
            .to_str()
            .is_some_and(|n| n.starts_with("CARGO_PKG_") || n.starts_with("CARGO_MANIFEST_"))
        {
            command.env_remove(name);
        }
    }
    command
}

pub trait Run {
    /// Runs to the end. Failure is an error that names the command.
    fn run(&mut self) -> Result<()>;

    /// The same, and gives its standard output.
    fn text(&mut self) -> Result<String>;

    /// Runs to the end, and prints the output in one piece, so that it does not mix with another program's.
    fn run_and_then_print(&mut self) -> Result<()>;

    /// Runs silently, to ask a question.
    fn succeeds(&mut self) -> bool;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| format!("could not start `{}`", line(self)))?;
        ensure!(status.success(), "`{}` failed", line(self));
        Ok(())
    }

    fn text(&mut self) -> Result<String> {
        let output = self
            .stderr(Stdio::inherit())
            .output()
            .with_context(|| format!("could not start `{}`", line(self)))?;
        ensure!(output.status.success(), "`{}` failed", line(self));
        Ok(String::from_utf8(output.stdout)?)
    }

    fn run_and_then_print(&mut self) -> Result<()> {
        let output = self.output().with_context(|| format!("could not start `{}`", line(self)))?;
        std::io::stdout().write_all(&[output.stdout, output.stderr].concat())?;
        ensure!(output.status.success(), "`{}` failed", line(self));
        Ok(())
    }

    fn succeeds(&mut self) -> bool {
        self.stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    }
}

fn line(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// Copies a file, or a folder with all in it, and makes the folders on the way.
pub fn copy(from: impl AsRef<Path>, to: impl AsRef<Path>) -> Result<()> {
    let (from, to) = (from.as_ref(), to.as_ref());
    if from.is_dir() {
        return fs::read_dir(from)?
            .flatten()
            .try_for_each(|entry| copy(entry.path(), to.join(entry.file_name())));
    }
    to.parent().map(fs::create_dir_all).transpose()?;
    fs::copy(from, to).map(drop).with_context(|| from.display().to_string())
}

/// An empty folder at `path`.
pub fn fresh_folder(path: PathBuf) -> Result<PathBuf> {
    if path.exists() {
        fs::remove_dir_all(&path)?;
    }
    fs::create_dir_all(&path)?;
    Ok(path)
}
