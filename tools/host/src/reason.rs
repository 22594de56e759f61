//! Why a host saves or loads a state, and how each format says so.

use clack_extensions::state_context::StateContextType;

/// What the user has done.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    /// Saved or opened a project.
    Project,
    /// Duplicated a track, or copied and pasted it.
    Duplicate,
    /// Saved or chosen a preset, which may be the default one.
    Preset,
    /// Saved or inserted a track template.
    Template,
    /// Undone the deletion of a track, so that the instance is new.
    UndoDeletion,
    /// Undone a change to an instance.
    UndoChange,
}

impl Reason {
    pub(crate) fn clap_context(self) -> StateContextType {
        match self {
            Self::Preset | Self::Template => StateContextType::ForPreset,
            Self::Duplicate => StateContextType::ForDuplicate,
            Self::Project | Self::UndoDeletion | Self::UndoChange => StateContextType::ForProject,
        }
    }

    pub(crate) fn vst3_state_type(self) -> &'static str {
        match self {
            Self::Preset => "Default",
            Self::Template => "TrackPreset",
            Self::Project | Self::Duplicate | Self::UndoDeletion | Self::UndoChange => "Project",
        }
    }

    /// The value of Reaper's `__fx_loadstate_ctx`.
    pub(crate) fn reaper_letter(self) -> u8 {
        match self {
            Self::Preset => b'P',
            Self::UndoDeletion => b'u',
            Self::UndoChange => b'U',
            Self::Project | Self::Duplicate | Self::Template => 0,
        }
    }
}
