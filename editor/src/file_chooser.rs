//! Asking the user for a file: with the desktop's dialog, or as a typed path.

use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use earfield_project::status::SharedStatus;
use egui::{Align2, Button, Key, TextEdit, Ui};

use super::fields;

/// A missing dialog program looks like a cancelled dialog, but returns sooner than a user could cancel.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

/// An Open button and a text field for a path.
pub struct FileChooser {
    kind: &'static str,
    extensions: &'static [&'static str],
    text: String,
    typed: Option<PathBuf>,
    /// The dialog's thread, which returns the chosen path and how long the dialog was open. The thread may outlive the
    /// plugin.
    dialog: Option<JoinHandle<(Option<PathBuf>, Duration)>>,
}

impl FileChooser {
    /// `kind` names the file type in the button and the field. With no `extensions`, the user chooses a folder.
    pub fn new(kind: &'static str, extensions: &'static [&'static str]) -> Self {
        Self { kind, extensions, text: String::new(), typed: None, dialog: None }
    }

    /// The button, and the field in the rest of the row.
    pub fn show(&mut self, ui: &mut Ui, help: &str) {
        let Self { kind, extensions, .. } = *self;
        let button = ui.add_enabled(self.dialog.is_none(), Button::new(format!("Open {kind}…")));
        if button.on_hover_text(help).clicked() {
            let ask = move || {
                let start = Instant::now();
                let dialog = rfd::FileDialog::new();
                let path = if extensions.is_empty() {
                    dialog.pick_folder()
                } else {
                    dialog.add_filter(kind, extensions).pick_file()
                };
                (path, start.elapsed())
            };
            self.dialog =
                std::thread::Builder::new().name("earfield dialog".into()).spawn(ask).ok();
        }
        let field = TextEdit::singleline(&mut self.text)
            .hint_text("or a path, then Enter")
            .align(Align2::LEFT_CENTER);
        let field = ui.add_sized([ui.available_width(), 22.0], field);
        let field = fields::described(
            field,
            &format!("{kind} file path"),
            "Type or paste a path, and press Enter.",
        );
        if field.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.text.trim().is_empty()
        {
            self.typed = Some(typed_path(&self.text));
        }
    }

    /// The file that has been chosen since the last frame, even if the chooser is no longer shown.
    pub fn take(&mut self, ui: &Ui, status: &SharedStatus) -> Option<PathBuf> {
        if self.dialog.is_some() {
            ui.ctx().request_repaint_after_secs(0.1);
        }
        match self.dialog.take_if(|dialog| dialog.is_finished()).map(JoinHandle::join) {
            None => self.typed.take().inspect(|_| status.report(|status| status.error = None)),
            Some(Ok((path, time))) if path.is_some() || time > QUICKEST_CANCEL => path,
            Some(_) => {
                let error = "No file dialog opened. Type the path, or install xdg-desktop-portal or zenity.";
                status.report(|status| status.error = Some(error.into()));
                None
            }
        }
    }
}

/// Cleans up a path pasted from a file manager or a shell.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']).trim_start_matches("file://");
    text.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or(text.into(), |(rest, home)| home.join(rest))
}
