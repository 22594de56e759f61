//! The Head tab: chooses a head (an HRTF), and plots its response.

use std::sync::Arc;

use earfield_dsp::Hrtf;
use earfield_project::controls::Control;
use earfield_project::head::{ChosenHead, Defaults, HeadRequest};
use egui::{ComboBox, DragValue, Ui};

use super::super::file_chooser::FileChooser;
use super::super::view::View;
use super::super::{fields, theme};
use super::notes;
use super::plot::Plot;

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
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults, height: f32) {
        let (top, head) = (ui.cursor().top(), view.listener.head.get());
        ui.horizontal(|ui| {
            let menu = ComboBox::from_id_salt("head").width(150.0).truncate();
            let menu = menu.selected_text(&head.name).show_ui(ui, |ui| list_heads(ui, view, &head));
            let about = head.details.get().map_or("", |details| &details.about);
            fields::described(menu.response, "Heads", &format!("Ears differ: take the head with which sounds seem most clearly in front and above.\n\n{about}"));
            self.file.show(ui, &view.subject.adapt_help("Opens a head of your own. It is kept inside the project."));
        });
        ui.horizontal(|ui| {
            fields::labelled(ui, view.edits, "Size", &view.listener.params[Control::HeadSize]);
            tone(ui, view);
            fields::labelled(
                ui,
                view.edits,
                "Diffuse-field EQ",
                &view.listener.params[Control::DiffuseFieldEq],
            );
            notes::default_button(ui, view, ("head", &head.name), || {
                defaults.keep_head(&view.listener.head)
            });
        });

        notes::progress_and_error(ui, view);
        if view.listener.head.sound().has_room() {
            ui.colored_label(
                theme::WARNING,
                "A measured room plays in place of this head. The Room tab removes it.",
            );
        }
        let details = head.details.get();
        notes::warnings(ui, &head.name, details.map_or(&[], |details| &details.warnings));
        if let Some(rate) = details.and_then(|details| details.likely_sample_rate)
            && ui.button(format!("Play it at {rate} Hz")).clicked()
        {
            view.listener.request_head(HeadRequest::Relabel(rate));
        }
        self.plot.show(ui, view, (height - (ui.cursor().top() - top) - 2.0).max(110.0));
    }
}

fn tone(ui: &mut Ui, view: &mut View) {
    let before = view.listener.head.sound().tone_percent;
    let mut percent = before;
    ui.weak("Tone");
    let field = DragValue::new(&mut percent)
        .range(0.0..=100.0)
        .speed(0.4)
        .max_decimals(0)
        .suffix(" %")
        .update_while_editing(false);
    let help = "How much of the head's colour to keep. At 0 % every direction has the same flat tone: kind to a lead vocal, but with less sense of height and of front and back.";
    let field = fields::described(ui.add(field), "Head Tone", help);
    if field.changed() {
        view.listener.change_sound(|sound| sound.tone_percent = percent);
        view.record_head_tone(before);
    }
    if field.drag_stopped() || (field.changed() && !field.dragged()) {
        view.listener_host.mark_dirty();
    }
}

/// The built-in heads, and the project's own.
fn list_heads(ui: &mut Ui, view: &View, playing: &Arc<ChosenHead>) {
    for head in Hrtf::built_in_names().map(ChosenHead::built_in).chain(view.listener.head.own()) {
        let is_playing = head == *playing;
        ui.horizontal(|ui| {
            if ui.selectable_label(is_playing, &head.name).clicked() {
                view.listener.request_head(HeadRequest::Known(Arc::clone(&head)));
            }
            if head.packed().is_some() && !is_playing {
                let (name, help) = (
                    format!("Remove {}", head.name),
                    &view.subject.adapt_help("Takes it out of the project."),
                );
                if fields::described(ui.small_button("Remove"), &name, help).clicked() {
                    view.listener.head.remove(&head);
                    view.listener_host.mark_dirty();
                }
            }
        });
    }
}
