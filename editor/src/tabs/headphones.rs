//! The Headphones tab: the correction EQ for the user's headphones.

use std::sync::Arc;

use earfield_dsp::Head;
use earfield_project::head::Defaults;
use egui::Ui;

use super::super::fields;
use super::super::file_chooser::FileChooser;
use super::super::view::View;
use super::axes::Axes;
use super::notes;

pub struct HeadphonesTab {
    pub file: FileChooser,
    /// The head that was last plotted, and its correction's levels.
    plotted: Option<Arc<Head>>,
    levels: Option<[Vec<f32>; 2]>,
}

impl Default for HeadphonesTab {
    fn default() -> Self {
        Self {
            file: FileChooser::new("Correction", &["txt", "TXT", "wav", "WAV"]),
            plotted: None,
            levels: None,
        }
    }
}

impl HeadphonesTab {
    pub fn show(&mut self, ui: &mut Ui, view: &View, defaults: &Defaults, height: f32) {
        let (top, slot) = (ui.cursor().top(), &view.listener.head);
        let (mut sound, can_bounce) = (slot.sound(), !view.subject.is_standalone());
        let name = sound.headphones.as_ref().map_or(String::new(), |file| file.name.clone());
        ui.horizontal(|ui| {
            self.file.show(
                ui,
                &view.subject.adapt_help("Equalizer APO or AutoEq text, or a WAV response. It is kept inside the project."),
            )
        });
        ui.horizontal(|ui| {
            ui.add_enabled_ui(sound.headphones.is_some(), |ui| {
                if ui.checkbox(&mut sound.is_correcting, "Correct").changed()
                    | (can_bounce
                        && ui.checkbox(&mut sound.corrects_bounces, "In bounces too").changed())
                {
                    view.set_sound(|own| {
                        (own.is_correcting, own.corrects_bounces) =
                            (sound.is_correcting, sound.corrects_bounces)
                    });
                }
                if fields::described(
                    ui.button("Remove"),
                    "Remove correction",
                    &view.subject.adapt_help("Takes it out of the project."),
                )
                .clicked()
                {
                    view.set_sound(|own| own.headphones = None);
                }
            });
            notes::default_button(ui, view, ("headphones", &name), || {
                defaults.keep_headphones(slot)
            });
        });
        ui.weak(match sound.corrects_bounces {
            _ if !can_bounce => "The correction is in all that leaves the outputs, and so in a recording of them.",
            false => "The correction is for your ears, so offline bounces leave it out. A bounce in real time has it.",
            true => "Bounces have the correction, and so will suit only these headphones.",
        });
        if view.subject.scene().is_some_and(|scene| scene.is_corrected_by_monitor()) {
            ui.weak("Earfield Monitor does the correction, once for all tracks.");
        }
        notes::progress_and_error(ui, view);
        sound.headphones.inspect(|file| notes::warnings(ui, &name, &file.warnings));

        let axes = Axes::new(
            ui,
            (height - (ui.cursor().top() - top) - 2.0).max(100.0),
            (20.0, (-21.0, 12.0)),
            "The correction in dB, with its preamp.",
        );
        let Some(head) = &view.status.plotted else { return };
        let hz = axes.frequencies(head.sample_rate());
        if !self.plotted.replace(head.clone()).is_some_and(|before| Arc::ptr_eq(&before, head)) {
            self.levels = head.headphones_db(&hz);
        }
        axes.draw_ears(&hz, &self.levels, (2.0, if sound.is_correcting { 1.0 } else { 0.3 }));
        axes.legend(if name.is_empty() { "No correction" } else { &name }, "");
    }
}
