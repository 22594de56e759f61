//! The editor, in a window of the live program's own.

use std::path::PathBuf;
use std::sync::Arc;

use super::{FileChooser, Standalone};
use crate::editor::{Editor, Subject};
use crate::head::HeadRequest;
use crate::host::Content;
use crate::shared::Shared;

/// Meters run for as long as it lives.
pub struct EditorView {
    shared: Arc<Shared>,
    editor: Editor,
}

impl EditorView {
    /// In points.
    pub const USUAL_SIZE: [f32; 2] = [Editor::USUAL_SIZE.width, Editor::USUAL_SIZE.height];
    /// In points.
    pub const SMALLEST_SIZE: [f32; 2] = [Editor::SMALLEST_SIZE.width, Editor::SMALLEST_SIZE.height];

    /// Also gives the window the editor's look.
    pub fn new(standalone: &Standalone, egui: &egui::Context) -> Self {
        let shared = Arc::clone(&standalone.shared);
        let mut editor = Editor::new(Subject::Buses(Arc::clone(&shared)));
        editor.open(egui);
        shared.host.open_editor();
        Self { shared, editor }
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
        chooser.take(ui, &self.shared.listener.status)
    }

    /// As the Head tab does.
    pub fn open_head(&self, path: PathBuf) {
        self.shared.listener.request_head(HeadRequest::File(path));
    }
}

impl Drop for EditorView {
    fn drop(&mut self) {
        self.shared.host.close_editor();
    }
}
