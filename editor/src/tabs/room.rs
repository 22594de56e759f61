//! The Room tab: the reverb and its presets, or a measured room.

use earfield_dsp::Room;
use earfield_project::controls::{OFF_DB, ROOM_CONTROLS, room_values};
use egui::Ui;

use super::super::file_chooser::FileChooser;
use super::super::view::View;
use super::super::{fields, frontal_room, theme};
use super::notes;

pub struct RoomTab {
    pub file: FileChooser,
}

impl Default for RoomTab {
    fn default() -> Self {
        Self { file: FileChooser::new("Room", &["sofa", "SOFA", "wav", "WAV"]) }
    }
}

impl RoomTab {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View) {
        let sound = view.listener.head.sound();
        ui.add_enabled_ui(!sound.has_room(), |ui| simulated(ui, view));
        ui.separator();
        let help = "Plays measured room responses, from SOFA or a HeSuVi WAV, in place of head and room. They are kept inside the project.";
        ui.horizontal(|ui| self.file.show(ui, &view.subject.adapt_help(help)));
        notes::progress_and_error(ui, view);
        if let Some(room) = &sound.room {
            ui.horizontal(|ui| {
                if fields::described(
                    ui.button("Remove"),
                    "Remove measured room",
                    "Goes back to the head.",
                )
                .clicked()
                {
                    view.set_sound(|sound| (sound.room, sound.room_seconds) = (None, 0.0));
                }
                ui.label(format!("{} plays, {:.2} s long.", room.name, sound.room_seconds));
            });
            notes::warnings(ui, &room.name, &room.warnings);
            frontal_room::warning(view).map(|warning| ui.colored_label(theme::WARNING, warning));
        }
    }
}

fn simulated(ui: &mut Ui, view: &mut View) {
    let params = view.listener.params.clone();
    let knobs = ROOM_CONTROLS.map(|control| &params[control]);
    let now = knobs.map(|knob| view.edits.get(knob));
    ui.horizontal(|ui| {
        if ui
            .add(egui::Button::new("none").selected(now[0] <= OFF_DB))
            .on_hover_text("Only the direct sound.")
            .clicked()
        {
            view.edits.set(knobs[0], OFF_DB);
        }
        for (name, room) in
            Room::preset_names().filter_map(|name| Some((name, Room::preset(name).ok()?)))
        {
            let values = room_values(room);
            let is_chosen = values.iter().zip(now).all(|(value, now)| (value - now).abs() < 0.005);
            let button = ui.add(egui::Button::new(name).selected(is_chosen));
            if button
                .on_hover_text(format!("{} m long, {} s of decay.", room.size, room.decay))
                .clicked()
            {
                knobs.into_iter().zip(values).for_each(|(knob, value)| view.edits.set(knob, value));
            }
        }
    });
    for line in knobs.chunks(3) {
        ui.horizontal(|ui| {
            for knob in line {
                fields::labelled(ui, view.edits, knob.row.name.trim_start_matches("Room "), knob);
            }
        });
    }
    ui.weak("A little room takes sounds out of the head. The further away a source is, the more of it is room.");
}
