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
    let name = name_group(&scene.members()).unwrap_or_default();
    name + if scene.tracks().len() <= 1 { " alone" } else { "" }
}

/// Names a group of tracks after the lowest-numbered track, as in "Harp and 2 more". Monitors count only in a group
/// with no track.
pub fn name_group(members: &[Arc<Track>]) -> Option<String> {
    let first = members.iter().min_by_key(|member| (member.kind(), member.number()))?;
    let name = match (first.kind(), first.name()) {
        (Kind::Monitor, _) => "Earfield Monitor".into(),
        (Kind::Track, name) if name.is_empty() => format!("Track {}", first.number()),
        (Kind::Track, name) => name,
    };
    let others = members.iter().filter(|member| member.kind() == first.kind()).count() - 1;
    Some(if others == 0 { name } else { format!("{name} and {others} more") })
}
