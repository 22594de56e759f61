//! A strip across the top of the editor, for errors and warnings that the user must not miss.

use std::sync::Arc;

use earfield_project::controls::Control;
use earfield_project::scene::{Registry, Scene, Track};
use egui::{Align, Color32, Frame, Label, Layout, Margin, Panel, RichText, Ui};

use super::subject::Subject;
use super::view::View;
use super::{fields, scene_menu, theme};

const SECOND_MONITOR: &str = "This scene has an older Monitor, which corrects the headphones and has the listener's automation. This one only limits and measures.";

pub fn show(ui: &mut Ui, view: &mut View) {
    if let Some(failure) = view.subject.host().failure().or(view.listener_host.failure()) {
        strip(ui, "failure", theme::ERROR, |ui| say(ui, failure, theme::ERROR));
    }
    if let Some(tracks) = mono_tracks(view.subject) {
        let text = format!(
            "One ear is lost on {tracks}, since the host asks for a mono output. Make the output stereo: in Ardour, turn Strict I/O off in the menu of the track's name in the mixer."
        );
        strip(ui, "mono", theme::WARNING, |ui| say(ui, &text, theme::WARNING));
    }
    if let Subject::Track(track) = view.subject {
        let own = track.scene();
        if let Some(leader) = own.leading_monitor() {
            if own.is_comparing() {
                strip(ui, "compare", theme::WARNING, |ui| {
                    offer_to_stop_comparing(ui, view, &leader)
                });
            }
            if track.monitor.is_some() && !Arc::ptr_eq(track, &leader) {
                strip(ui, "monitors", theme::WARNING, |ui| say(ui, SECOND_MONITOR, theme::WARNING));
            }
        }
        if let Some(other) = track.scene().registry.stray_neighbour(&own) {
            strip(ui, "scenes", theme::ACCENT, |ui| {
                offer_to_join(ui, &track.scene().registry, &own, &other)
            });
        }
    }
}

fn offer_to_stop_comparing(ui: &mut Ui, view: &mut View, monitor: &Track) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Back to binaural").clicked() {
                view.edits.set(&monitor.params[Control::CompareStereo], false);
            }
            let text = "Compare Stereo is on: every track plays as plain stereo. Offline bounces stay binaural.";
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| say(ui, text, theme::WARNING));
        });
    });
}

/// Most hosts do not say which project a track is in, so two scenes may belong to the same project.
fn offer_to_join(ui: &mut Ui, registry: &Registry, own: &Arc<Scene>, other: &Arc<Scene>) {
    let tracks = other.members();
    let Some(names) = scene_menu::name_group(&tracks) else { return };
    let button = |ui: &mut Ui, name, help| fields::described(ui.button(name), name, help).clicked();
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if button(ui, "Keep apart", "The two scenes are meant, or are different projects.") {
                registry.keep_apart([own, other]);
            }
            if button(
                ui,
                "Join that scene",
                "The tracks of this scene take the other's room and head.",
            ) {
                registry.move_to(&own.members(), other);
            }
            if button(
                ui,
                "Bring here",
                "The tracks of the other scene take this one's room and head.",
            ) {
                registry.move_to(&tracks, own);
            }
            let verb = if other.tracks().len() <= 1 { "is" } else { "are" };
            let text = format!("{names} {verb} in another scene, which has its own room and head.");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(text).truncate())
            });
        });
    });
}

/// Names the tracks with a mono output, in the whole scene: the user may never open those tracks' editors.
fn mono_tracks(subject: &Subject) -> Option<String> {
    let Subject::Track(own) = subject else {
        return subject.host().has_mono_output().then(|| "this track".into());
    };
    let mut tracks = own.scene().members();
    tracks.retain(|track| track.host.has_mono_output());
    scene_menu::name_group(&tracks)
}

fn strip(ui: &mut Ui, id: &'static str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let fill = theme::PANEL.lerp_to_gamma(colour, 0.15);
    let frame = Frame::NONE.fill(fill).inner_margin(Margin::symmetric(14, 5));
    Panel::top(id).frame(frame).show(ui, contents);
}

fn say(ui: &mut Ui, text: &str, colour: Color32) {
    ui.add(Label::new(RichText::new(text).color(colour)).wrap());
}
