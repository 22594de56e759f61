//! A strip across the top of the editor, for what the user must not miss.

use egui::{Color32, Frame, Label, Margin, Panel, RichText, Ui};

use super::subject::Subject;
use super::view::View;
use super::{scene_menu, theme};

pub fn show(ui: &mut Ui, view: &View) {
    if let Some(failure) = view.subject.host().failure().or(view.listener_host.failure()) {
        strip(ui, "failure", theme::ERROR, |ui| say(ui, failure, theme::ERROR));
    }
    if let Some(tracks) = mono_tracks(view.subject) {
        let text = format!(
            "One ear is lost on {tracks}, since the host asks for a mono output. Make the output stereo: in Ardour, turn Strict I/O off in the menu of the track's name in the mixer."
        );
        strip(ui, "mono", theme::WARNING, |ui| say(ui, &text, theme::WARNING));
    }
}

/// Names the tracks with a mono output, in the whole scene: the user may never open their own editors.
fn mono_tracks(subject: &Subject) -> Option<String> {
    let Subject::Track(own) = subject else {
        return subject.host().has_mono_output().then(|| "this track".into());
    };
    let mut tracks = own.scene().tracks();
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
