//! What hosts load. Each plugin joins its parameters, its audio thread and its editor.

mod earfield;
mod track;

pub use self::earfield::Earfield;
pub use self::track::EarfieldTrack;
