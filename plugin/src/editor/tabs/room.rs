//! The room.

use earfield_dsp::Room;
use egui::Ui;

use super::super::fields;
use super::super::view::View;
use crate::text::ROOM_OFF_DB;

pub fn show(ui: &mut Ui, view: &mut View) {
    let params = view.listener.params.clone();
    let knobs = [&params.room_level_db, &params.room_size, &params.room_decay];
    let now = knobs.map(|knob| view.edits.get(knob));
    ui.horizontal(|ui| {
        if ui
            .add(egui::Button::new("none").selected(now[0] <= ROOM_OFF_DB))
            .on_hover_text("Only the direct sound.")
            .clicked()
        {
            view.edits.set(knobs[0], ROOM_OFF_DB);
        }
        for (name, room) in
            Room::preset_names().filter_map(|name| Some((name, Room::preset(name).ok()?)))
        {
            let values = [room.level_db, room.size, room.decay];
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
    ui.horizontal(|ui| {
        fields::labelled(
            ui,
            view.edits,
            "Level",
            knobs[0],
            "At 0 dB the room is as loud as a source 1 m away.",
        );
        fields::labelled(
            ui,
            view.edits,
            "Size",
            knobs[1],
            "The room's length. It sets when the reflections come.",
        );
        fields::labelled(
            ui,
            view.edits,
            "Decay",
            knobs[2],
            "The time in which the room falls by 60 dB.",
        );
    });
    ui.weak("A little room takes sounds out of the head. The further away a source is, the more of it is room.");
}
