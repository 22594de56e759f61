//! The room, and loudspeaker layouts from files.

use std::path::Path;

use earfield_dsp::{Layout, Room};
use egui::Ui;
use nice_plug::util::gain_to_db;

use super::super::fields;
use super::super::subject::Subject;
use super::super::view::View;
use crate::params::{Bed, InputMode, Parameters};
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

    let Subject::Buses(shared) = view.subject else { return };
    ui.separator();
    ui.label("Your own loudspeakers");
    let id = ui.scope_id().with("layout path");
    let mut text: String = ui.data_mut(|data| data.get_temp(id)).unwrap_or_default();
    let hint = "the path of an IEM or SPARTA layout (.json), then Enter";
    let help = "Switches the inputs to Channels, and moves each source to its loudspeaker.";
    if let Some(path) = fields::path(ui, &mut text, "Layout file path", hint, help) {
        let error = import(view, &shared.params, &path)
            .err()
            .map(|cause| format!("The layout {} did not open: {cause}.", text.trim()));
        view.listener.status.report(|status| status.error = error);
    }
    ui.data_mut(|data| data.insert_temp(id, text));
}

fn import(
    view: &mut View,
    params: &Parameters,
    path: &Path,
) -> Result<(), Box<dyn std::error::Error>> {
    let layout = Layout::open(path)?;
    if layout.channels() > params.sources.len() {
        return Err(format!(
            "it has {} channels, and the plugin {}",
            layout.channels(),
            params.sources.len()
        )
        .into());
    }
    view.edits.set(&params.input_mode, InputMode::Channels);
    view.edits.set(&params.bed, Bed::None);
    for speaker in layout.speakers() {
        view.session.known.insert(speaker.channel);
        view.move_source(&params.sources[speaker.channel].place, speaker.direction, 1.0);
        view.edits
            .set(&params.sources[speaker.channel].place.gain_db, gain_to_db(speaker.gain.abs()));
    }
    Ok(())
}
