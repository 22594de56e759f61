//! Choosing a head, and seeing what it does.

use std::sync::Arc;

use earfield_dsp::Hrtf;
use egui::{ComboBox, ProgressBar, Ui};

use super::super::file_chooser::FileChooser;
use super::super::view::View;
use super::super::{fields, theme};
use super::plot::Plot;
use crate::head::{ChosenHead, HeadRequest};

pub struct HeadTab {
    pub file: FileChooser,
    plot: Plot,
}

impl Default for HeadTab {
    fn default() -> Self {
        Self { file: FileChooser::new("SOFA", &["sofa", "SOFA"]), plot: Plot::default() }
    }
}

impl HeadTab {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, height: f32) {
        let (top, head) = (ui.cursor().top(), view.listener.params.head.get());
        ui.horizontal(|ui| {
            let menu = ComboBox::from_id_salt("head").width(150.0).truncate();
            let menu = menu.selected_text(&head.name).show_ui(ui, |ui| list_heads(ui, view, &head));
            let about = head.details.get().map_or("", |details| &details.about);
            fields::described(menu.response, "Heads", &format!("Ears differ: take the head with which sounds seem most clearly in front and above.\n\n{about}"));
            self.file.show(ui, "Opens a head of your own. It is kept inside the project.");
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
