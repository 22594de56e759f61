//! Choosing a head, and seeing what it does.

use std::sync::Arc;
use std::thread::JoinHandle;

use earfield_dsp::Hrtf;
use egui::{Button, ComboBox, ProgressBar, Ui};

use super::super::view::View;
use super::super::{fields, theme};
use super::plot::Plot;
use crate::head::{ChosenHead, HeadRequest};

#[derive(Default)]
pub struct HeadTab {
    path: String,
    dialog: Option<JoinHandle<()>>,
    plot: Plot,
}

impl HeadTab {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, height: f32) {
        let (top, head) = (ui.cursor().top(), view.listener.params.head.get());
        ui.horizontal(|ui| {
            let menu = ComboBox::from_id_salt("head").width(150.0).truncate();
            let menu = menu.selected_text(&head.name).show_ui(ui, |ui| list_heads(ui, view, &head));
            let about = head.details.get().map_or("", |details| &details.about);
            fields::described(menu.response, "Heads", &format!("Ears differ: take the head with which sounds seem most clearly in front and above.\n\n{about}"));
            self.open_file(ui, view);
        });
        ui.horizontal(|ui| {
            let help = "Scales the time between the ears. Raise it if the sides seem too narrow.";
            fields::labelled(ui, view.edits, "Size", &view.listener.params.head_size_percent, help);
            let help = "Takes out the colour that all directions share. Leave it on, unless your headphones are equalised for this head.";
            fields::switch(ui, view.edits, &view.listener.params.diffuse_field_eq, ("Diffuse-field EQ", theme::ACCENT), help);
        });

        if let Some((doing, done)) = &view.status.progress {
            ui.add(ProgressBar::new(*done).text(doing).desired_height(18.0));
        }
        if let Some(error) = &view.status.error {
            ui.colored_label(theme::ERROR, error);
        }
        let details = head.details.get();
        for warning in details.iter().flat_map(|details| &details.warnings) {
            ui.colored_label(theme::WARNING, format!("{}: {warning}.", head.name));
        }
        if let Some(rate) = details.and_then(|details| details.likely_sample_rate)
            && ui.button(format!("Play it at {rate} Hz")).clicked()
        {
            view.listener.request_head(HeadRequest::Relabel(rate));
        }
        self.plot.show(ui, view, (height - (ui.cursor().top() - top) - 2.0).max(110.0));
    }

    fn open_file(&mut self, ui: &mut Ui, view: &View) {
        let is_free = self.dialog.as_ref().is_none_or(JoinHandle::is_finished);
        let button = ui.add_enabled(is_free, Button::new("Open SOFA…"));
        if button
            .on_hover_text("Opens a head of your own. It is kept inside the project.")
            .clicked()
        {
            // A dialog may stay open for longer than the plugin lives.
            let listener = Arc::downgrade(&view.listener);
            let repaint = view.listener_host.repaint.clone();
            let ask = move || {
                let path =
                    rfd::FileDialog::new().add_filter("SOFA heads", &["sofa", "SOFA"]).pick_file();
                if let Some((listener, path)) = listener.upgrade().zip(path) {
                    listener.request_head(HeadRequest::File(path));
                }
                repaint.request_repaint();
            };
            self.dialog =
                std::thread::Builder::new().name("earfield dialog".into()).spawn(ask).ok();
        }
        let (hint, help) =
            ("or a path, then Enter", "Type or paste the path of a SOFA file, and press Enter.");
        if let Some(path) = fields::path(ui, &mut self.path, "SOFA file path", hint, help) {
            view.listener.request_head(HeadRequest::File(path));
        }
    }
}

/// The built-in heads, and the project's own.
fn list_heads(ui: &mut Ui, view: &View, playing: &Arc<ChosenHead>) {
    for head in
        Hrtf::built_in_names().map(ChosenHead::built_in).chain(view.listener.params.head.own())
    {
        let is_playing = head == *playing;
        ui.horizontal(|ui| {
            if ui.selectable_label(is_playing, &head.name).clicked() {
                view.listener.request_head(HeadRequest::Known(Arc::clone(&head)));
            }
            if head.packed().is_some() && !is_playing {
                let (name, help) =
                    (format!("Remove {}", head.name), "Takes it out of the project.");
                if fields::described(ui.small_button("Remove"), &name, help).clicked() {
                    view.listener.params.head.remove(&head);
                    view.listener_host.mark_dirty();
                }
            }
        });
    }
}
