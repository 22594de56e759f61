//! Earfield's files: audio in and out, ADM, scene files, and heads that are named by a file.
//!
//! A [`SceneDescription`] says which files play, and where. [`Inputs`] opens those files and yields blocks of
//! samples, with the library's `Scene` for each block. [`Output`] writes the rendered ears.
//!
//! Nothing here prints. A function that can warn adds each [`Warning`] to a list that the caller passes
//! in, so the warnings found before an error are not lost.
//!
//! This crate is internal to Earfield's programs. It is not published, and its interface may change.

#![expect(missing_docs, reason = "an internal crate")]

mod adm;
mod audio;
mod content;
mod head;
mod inputs;
mod output;
mod pending;
mod scene;
mod system;
mod warning;
mod xml;

pub use crate::audio::Input;
pub use crate::content::{ChannelOptions, Content, LayoutChoice, OptionNames};
pub use crate::head::{HeadChoice, with_headphones};
pub use crate::inputs::Inputs;
pub use crate::output::{LevelReport, Output, OutputOptions};
pub use crate::pending::{PendingFile, refuse_to_overwrite, remove_unfinished_files};
pub use crate::scene::{SceneDescription, is_of_room};
pub use crate::warning::Warning;

/// For `with_context`: puts the name of the file in front of the cause.
pub fn named(path: &std::path::Path) -> impl Fn() -> String {
    || path.display().to_string()
}
