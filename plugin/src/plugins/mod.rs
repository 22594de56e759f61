//! The three plugins. Each connects a mix or a member of a scene from the project crate to the adapters and the editor.

mod earfield;
mod monitor;
mod track;

use earfield_editor::Editor;

pub use self::earfield::Earfield;
pub use self::monitor::EarfieldMonitor;
pub use self::track::EarfieldTrack;
use crate::framework::window::Content;

impl Content for Editor {
    const USUAL_SIZE: [f32; 2] = Self::USUAL_SIZE;
    const SMALLEST_SIZE: [f32; 2] = Self::SMALLEST_SIZE;

    fn open(&mut self, egui: &egui::Context) {
        Self::open(self, egui);
    }

    fn appear(&mut self) {
        Self::appear(self);
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        Self::show(self, ui);
    }

    fn uses_key(&self, key: egui::Key, modifiers: egui::Modifiers) -> bool {
        Self::uses_key(self, key, modifiers)
    }
}
