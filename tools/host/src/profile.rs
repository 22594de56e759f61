//! The habits of real hosts, for the test hosts to imitate.
//!
//! Reaper's and Bitwig's come from their headers and manuals and from users' reports, and Ardour's from running it.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// A plugin format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// `Earfield.clap`.
    Clap,
    /// `Earfield.vst3`.
    Vst3,
}

impl Format {
    /// Both formats.
    pub const ALL: [Self; 2] = [Self::Clap, Self::Vst3];
}

/// What a host does with a plugin on a silent or stopped track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Suspension {
    /// It no longer calls `process`, and does not say so.
    SkipsBlocks,
    /// It calls `stop_processing` or `setProcessing`.
    StopsProcessing,
    /// It deactivates the plugin.
    Deactivates,
}

/// Whether a VST3 host renders tracks ahead of time while they do not monitor their input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefetch {
    /// Every live block is `kRealtime`.
    Never,
    /// It obeys `IPrefetchableSupport`.
    IfSupported,
    /// It does so whatever the plugin answers.
    Always,
}

/// How a host behaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    /// The name that the plugin is told.
    pub name: &'static str,
    /// The format in which it loads the plugin.
    pub format: Format,
    /// It tells the project and the reason for a load through Reaper's own calls.
    pub has_reaper_api: bool,
    /// It tells the reason for a load by CLAP's state context, or by VST3's `StateType`.
    pub has_state_context: bool,
    /// VST3: it offers a run loop to every instance, and not only to an editor.
    pub has_run_loop: bool,
    /// It drops a plugin's edits while that instance's window is closed.
    pub ignores_closed_edits: bool,
    /// Its undo restores a plugin's earlier state.
    pub undoes_state: bool,
    /// VST3: a lane has a point at the start of every block, and another one sample past its end.
    pub stamps_block_edges: bool,
    /// VST3: the song position is rounded to 1920 ticks a quarter, and a bar's start is four times its number.
    pub has_rough_song_position: bool,
    /// What becomes of a silent track.
    pub suspension: Suspension,
    /// Whether it renders ahead.
    pub prefetch: Prefetch,
}

impl Profile {
    /// A host that says nothing of projects or loads.
    pub fn plain(format: Format) -> Self {
        Self {
            name: "Earfield test host",
            format,
            has_reaper_api: false,
            has_state_context: false,
            has_run_loop: true,
            ignores_closed_edits: false,
            undoes_state: true,
            stamps_block_edges: false,
            has_rough_song_position: false,
            suspension: Suspension::StopsProcessing,
            prefetch: Prefetch::Never,
        }
    }

    /// Reaper twice: without the habits that are unconfirmed, and with them.
    pub fn reaper(format: Format) -> [Self; 2] {
        [false, true].map(|has_unconfirmed_habits| Self {
            name: "REAPER",
            has_reaper_api: true,
            has_state_context: has_unconfirmed_habits,
            ignores_closed_edits: format == Format::Vst3 || has_unconfirmed_habits,
            suspension: Suspension::SkipsBlocks,
            prefetch: if has_unconfirmed_habits { Prefetch::IfSupported } else { Prefetch::Always },
            ..Self::plain(format)
        })
    }

    /// Bitwig twice, in the same way, with all plugins in one process.
    pub fn bitwig(format: Format) -> [Self; 2] {
        [false, true].map(|has_state_context| Self {
            name: "Bitwig Studio",
            has_state_context,
            ..Self::plain(format)
        })
    }

    /// Ardour. The real one has no CLAP: in that format, this is a host with Ardour's habits.
    pub fn ardour(format: Format) -> Self {
        Self {
            name: "Ardour",
            has_run_loop: false,
            undoes_state: false,
            stamps_block_edges: true,
            has_rough_song_position: true,
            suspension: Suspension::Deactivates,
            ..Self::plain(format)
        }
    }

    /// Every profile of Reaper, Bitwig and Ardour, in both formats.
    pub fn all() -> impl Iterator<Item = Self> {
        Format::ALL.into_iter().flat_map(|format| {
            [&Self::reaper(format)[..], &Self::bitwig(format), &[Self::ardour(format)]].concat()
        })
    }

    /// Whether a plugin can tell that a load is a preset.
    pub fn tells_presets(self) -> bool {
        self.has_reaper_api || self.has_state_context
    }
}

/// A host's place for one open project. Only Reaper tells a plugin which it is in.
#[derive(Clone, Copy, Debug)]
pub struct Tab {
    /// The host.
    pub profile: Profile,
    pub(crate) number: usize,
}

impl From<Profile> for Tab {
    /// Opens a new tab.
    fn from(profile: Profile) -> Self {
        static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(1);
        Self { profile, number: NEXT_NUMBER.fetch_add(1, SeqCst) }
    }
}
