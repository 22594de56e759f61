//! The editor, in a window of the live program's own.

use std::path::PathBuf;
use std::sync::Arc;

use earfield_editor::{Editor, FileChooser, Subject};
use earfield_project::head::HeadRequest;
use earfield_project::mix::Mix;
use eframe::egui;

use super::Standalone;

/// Meters run for as long as it lives.
pub struct EditorView {
    mix: Arc<Mix>,
    editor: Editor,
}

impl EditorView {
    /// Also gives the window the editor's look.
    pub fn new(standalone: &Standalone, egui: &egui::Context) -> Self {
        let mix = Arc::clone(&standalone.mix);
        let mut editor = Editor::new(Subject::Mix(Arc::clone(&mix)));
        editor.open(egui);
        mix.host.open_editor();
        Self { mix, editor }
    }

    /// Fills what is left of `ui`.
    pub fn show(&mut self, ui: &mut egui::Ui) {
        self.editor.show(ui);
    }

    /// For when a file has opened or closed.
    pub fn forget_history(&mut self) {
        self.editor.forget_history();
    }

    /// What the user has picked with a `chooser` since the last frame.
    pub fn chosen(&self, chooser: &mut FileChooser, ui: &egui::Ui) -> Option<PathBuf> {
        chooser.take(ui, &self.mix.listener.status)
    }

    /// As the Head tab does.
    pub fn open_head(&self, path: PathBuf) {
        self.mix.listener.request_head(HeadRequest::File(path));
    }
}

impl Drop for EditorView {
    fn drop(&mut self) {
        self.mix.host.close_editor();
    }
}
