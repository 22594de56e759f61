//! What the session is doing, for the window and for standard error. The audio thread never touches it.

use std::sync::{Arc, Mutex};

use earfield_media::Warning;
use earfield_project::sync::locked;

use crate::file::Transport;
use crate::output::Destination;

/// A scene of many odd files could otherwise fill the window.
const MOST_NOTICES: usize = 50;

#[derive(Default)]
pub struct Report(Mutex<State>);

#[derive(Clone, Default)]
pub struct State {
    /// Where the sound goes, or why it goes nowhere.
    pub output: String,
    pub has_ports: bool,
    pub is_sounding: bool,
    /// Whether the sound has fed back, and stays muted until the user unmutes it.
    pub has_feedback: bool,
    /// What the Device menu offers, as of when it was last opened.
    pub destinations: Vec<Destination>,
    pub file: Option<FileState>,
    /// What went wrong or was odd since the last file was asked for.
    pub notices: Vec<String>,
    pub has_ended: bool,
}

#[derive(Clone)]
pub struct FileState {
    pub name: String,
    /// `None` if the file does not say.
    pub seconds: Option<f64>,
    pub can_seek: bool,
    /// A film's audio streams, and the index of the one that plays.
    pub streams: (Vec<String>, usize),
    pub transport: Arc<Transport>,
}

impl Report {
    pub fn get(&self) -> State {
        self.change(|state| state.clone())
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        change(&mut locked(&self.0))
    }

    /// Says it once, though a file that loops finds it each time round.
    pub fn notify(&self, notice: String) {
        self.change(|state| {
            if !state.notices.contains(&notice) && state.notices.len() < MOST_NOTICES {
                eprintln!("warning: {notice}");
                state.notices.push(notice);
            }
        });
    }

    /// Runs `step` and shows the warnings that it collects, even if it then fails.
    pub fn showing_warnings<T>(&self, step: impl FnOnce(&mut Vec<Warning>) -> T) -> T {
        let mut warnings = Vec::new();
        let result = step(&mut warnings);
        warnings.iter().for_each(|warning| self.notify(warning.to_string()));
        result
    }

    pub fn set_output(&self, text: String, is_sounding: bool, has_ports: bool) {
        self.change(|state| {
            if state.output != text {
                eprintln!("{text}");
            }
            (state.output, state.is_sounding, state.has_ports) = (text, is_sounding, has_ports);
        });
    }
}
