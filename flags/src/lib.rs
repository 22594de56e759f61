//! What `earfield` and `earfield-live` share about the command line: the flags that describe a scene,
//! man pages and completions, interrupts, and exit codes.
//!
//! This crate is internal to those two programs. It is not published, and its interface may change.

mod controls;
mod interrupt;
mod manual;
mod number;
mod scene;

use std::process::ExitCode;

pub use crate::interrupt::{EXIT_INTERRUPTED, on_interrupt};
pub use crate::manual::write_manual;
pub use crate::number::within;
pub use crate::scene::{OPTION_NAMES, SceneFlags};

/// Prints the error, if there is one, on a single line.
pub fn exit_code(result: anyhow::Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", format!("{error:#}").replace('\n', " "));
            ExitCode::FAILURE
        }
    }
}
