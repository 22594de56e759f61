//! The menu that moves a track to another scene.

use std::sync::Arc;

use earfield_project::scene::{Kind, Scene, Track};
use egui::{ComboBox, Ui};

use super::fields;

pub fn show(ui: &mut Ui, track: &Arc<Track>) {
    let own = track.scene();
    let menu = ComboBox::from_id_salt("scene").width(190.0).truncate().selected_text(title(&own));
    let menu = menu.show_ui(ui, |ui| {
        let mut scenes = track.scene().registry.neighbours(&own);
        // A click would otherwise reorder the scenes.
        scenes.sort_by_cached_key(|scene| title(scene));
        for scene in scenes {
            if ui.selectable_label(scene == own, title(&scene)).clicked() && scene != own {
                track.scene().registry.move_to(std::slice::from_ref(track), &scene);
            }
        }
        if own.members().len() > 1 && ui.selectable_label(false, "A scene of its own").clicked() {
            track.scene().registry.move_apart(track);
        }
    });
    let help = "The tracks of a scene share this panner, the head, the room and the tracker. Choose another to move this track there.";
    fields::described(menu.response, "Scenes", help);
}

fn title(scene: &Scene) -> String {
    let tracks = scene.members();
    name_group(&tracks).unwrap_or_default() + if tracks.len() == 1 { " alone" } else { "" }
}

/// Names a group of tracks after the lowest-numbered track, as in "Harp and 2 more".
pub fn name_group(tracks: &[Arc<Track>]) -> Option<String> {
    let first = tracks.iter().min_by_key(|track| (track.kind(), track.number()))?;
    let name = Some(first.name()).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| match first.kind() {
        Kind::Track => format!("Track {}", first.number()),
        Kind::Monitor => "The Monitor".into(),
    });
    Some(if tracks.len() == 1 { name } else { format!("{name} and {} more", tracks.len() - 1) })
}
