//! `earfield-live`: Earfield with no host, on JACK or on the system's default output.
//!
//! The [`session`] has a thread of its own. It keeps an [`output`] open, and gives that a [`deck`] to play:
//! the input ports, or a [`file`]. All sound leaves through [`safety`].
//! The [`window`] only shows the session's [`report`], and sends it commands.

mod deck;
mod file;
mod listener;
mod options;
mod output;
mod report;
mod safety;
mod session;
mod settings;
mod standalone;
mod window;

use std::process::ExitCode;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use clap::{CommandFactory, Parser};
use earfield_flags::{EXIT_INTERRUPTED, exit_code, on_interrupt, write_manual};
use earfield_media::remove_unfinished_files;

use crate::options::Options;
use crate::report::Report;
use crate::session::{Command, Session};
use crate::settings::SettingsFile;
use crate::standalone::Standalone;

const SAME_INTERRUPT: Duration = Duration::from_millis(300);

fn main() -> ExitCode {
    #[expect(unsafe_code, reason = "PipeWire's ALSA plugin takes this only from the environment")]
    // SAFETY: no other thread has started.
    unsafe {
        // Otherwise PipeWire moves the system's output to loudspeakers when the headphones go.
        if std::env::var_os("PIPEWIRE_ALSA").is_none() {
            std::env::set_var("PIPEWIRE_ALSA", "{ node.dont-reconnect = true }");
        }
    }
    let result = run(Options::parse());
    // The reader thread may still hold the copy of a pipe.
    remove_unfinished_files();
    exit_code(result)
}

fn run(options: Options) -> Result<()> {
    if let Some(folder) = &options.write_manual {
        return write_manual(Options::command(), folder);
    }
    let (standalone, report) = (Arc::new(Standalone::default()), Arc::new(Report::default()));
    let mut file = SettingsFile::open(options.settings.clone(), &standalone, &report)?;
    options.apply(&standalone, &mut file.settings)?;

    let (commands, inbox) = mpsc::channel();
    quit_on_interrupt(commands.clone())?;

    let (settings, has_window) = (file.settings.clone(), !options.no_window);
    let (own, shown) = (Arc::clone(&standalone), Arc::clone(&report));
    let session = std::thread::Builder::new().name("earfield session".into()).spawn(move || {
        let result = Session::new(own, Arc::clone(&shown), file, &options).run(&options, &inbox);
        shown.change(|state| state.has_ended = true);
        result
    })?;
    let mut shown = Ok(());
    if has_window {
        shown = window::run(&standalone, &report, &commands, &settings);
        _ = commands.send(Command::Quit);
    }
    let played = session.join().map_err(|_| anyhow!("the session stopped"))?;
    shown.context("the window did not open (--no-window plays without one)").and(played)
}

/// A later interrupt ends the program at once, for when the session is waiting for a pipe. One that comes
/// with the first does not, since `timeout` and service managers signal both the program and its group.
fn quit_on_interrupt(commands: mpsc::Sender<Command>) -> std::io::Result<()> {
    let first = OnceLock::new();
    on_interrupt(move || match first.get_or_init(Instant::now).elapsed() < SAME_INTERRUPT {
        true => _ = commands.send(Command::Quit),
        false => {
            remove_unfinished_files();
            std::process::exit(EXIT_INTERRUPTED);
        }
    })
}
