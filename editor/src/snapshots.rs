//! The buttons that switch and copy the snapshots A and B. They are in the Presets menu until they are first used, and
//! A and B are then above the list.

use std::sync::Arc;

use earfield_project::hidden_snapshot::Letter;
use earfield_project::snapshots::{Snapshots, Step};
use egui::{Button, Popup, Ui};

use super::fields;
use super::history::Change;
use super::subject::Subject;
use super::view::View;

pub fn of(subject: &Subject) -> Snapshots {
    match subject {
        Subject::Mix(mix) => Snapshots::of_mix(mix),
        Subject::Track(track) => Snapshots::of_scene(&track.scene()),
    }
}

pub fn letters(ui: &mut Ui, view: &mut View) {
    let snapshots = of(view.subject);
    let help = "Plays this snapshot of all sources and the room. Your edits go to the snapshot that plays.";
    for letter in [Letter::A, Letter::B] {
        let button =
            ui.add(Button::new(format!("{letter:?}")).selected(snapshots.playing() == letter));
        if fields::described(button, &format!("Snapshot {letter:?}"), help).clicked() {
            take_steps(ui, view, snapshots.switch_to(letter));
        }
    }
}

pub fn menu_line(ui: &mut Ui, view: &mut View) {
    let snapshots = of(view.subject);
    ui.weak("Snapshots");
    if !snapshots.are_in_use() {
        letters(ui, view);
    }
    let (playing, hidden) = (snapshots.playing(), snapshots.playing().other());
    let copy = ui.button(format!("Copy {playing:?} to {hidden:?}"));
    if copy.on_hover_text(format!("Replaces {hidden:?} with what plays now.")).clicked() {
        take_steps(ui, view, snapshots.copy_to_hidden());
    }
}

/// Makes one step to undo of them all. The menu closes, since the letters may move out of it.
fn take_steps(ui: &Ui, view: &mut View, steps: Vec<Step>) {
    Popup::close_all(ui.ctx());
    for step in steps {
        match step {
            Step::Parameter(parameter, plain) => view.edits.set(parameter, plain),
            Step::DrawnPath(source, points) => view.edits.set_drawn(source, points),
            Step::HeadTone(percent) => {
                let before = view.listener.head.sound().tone_percent;
                view.set_sound(|sound| sound.tone_percent = percent);
                view.record_head_tone(before);
            }
            Step::Hide(link, hidden) => {
                let values = [link.replace_hidden_snapshot(Some(hidden.clone())), Some(hidden)];
                link.mark_dirty();
                view.edits.history.record(Change::HiddenSnapshot(Arc::downgrade(link), values));
            }
        }
    }
}
