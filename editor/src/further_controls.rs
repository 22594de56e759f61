//! Under the source list: the first selected source's controls that do not fit in its row.

use earfield_project::controls::SourceControl::{self, HeadLocked, Solo, Spin};
use egui::{Align, Button, Layout, Ui};

use super::fields;
use super::sources::ShownSource;
use super::subject::Subject;
use super::view::View;

/// How many of the controls that More unfolds fit on a line.
const CONTROLS_A_LINE: usize = 3;

pub fn show(ui: &mut Ui, view: &mut View) {
    let Some(source) = shown_source(view).cloned() else { return };
    let (is_track, is_standalone) =
        (matches!(source.owner, Subject::Track(_)), view.subject.is_standalone());
    // A track's head lock is already in its row, and the live program has no transport to drive Spin.
    let is_left_out =
        |control| control == HeadLocked && is_track || control == Spin && is_standalone;
    let (usual, more): (Vec<_>, Vec<_>) = SourceControl::ALL
        .into_iter()
        .filter(|&control| control > Solo && !is_left_out(control))
        .partition(|&control| control <= HeadLocked);

    let title = format!("{} {}", if is_track { "Track" } else { "Source" }, source.index + 1);
    let (shared, own): (Vec<_>, Vec<_>) =
        more.iter().partition(|control| SourceControl::SHARED_IN_A_MIX.contains(control));
    let mut lines = vec![(Some(&*title), &usual[..])];
    if view.session.shows_more_controls {
        lines.extend(own.chunks(CONTROLS_A_LINE).map(|line| (None, line)));
        lines.extend(
            shared.chunks(CONTROLS_A_LINE).map(|line| ((!is_track).then_some("All"), line)),
        );
    }
    ui.add_space(4.0);
    for (index, &(title, controls)) in lines.iter().enumerate() {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 6.0;
            title.map(|title| ui.label(title));
            for &control in controls {
                fields::labelled(ui, view.edits, control.row().name, &source.controls[control]);
            }
            // The lines grow upwards, so on the last one the button stays under the pointer.
            if index + 1 == lines.len() {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    more_button(ui, view, &more)
                });
            }
        });
    }
}

/// With none selected, this is the editor's own track, or a mix's first source.
fn shown_source<'a>(view: &'a View) -> Option<&'a ShownSource> {
    let selected = view.sources.iter().find(|source| view.session.selected.contains(&source.index));
    selected.or_else(|| match view.subject {
        Subject::Track(track) => {
            view.sources.iter().find(|source| source.index + 1 == track.number())
        }
        Subject::Mix(_) => view.sources.first(),
    })
}

fn more_button(ui: &mut Ui, view: &mut View, controls: &[SourceControl]) {
    let is_open = &mut view.session.shows_more_controls;
    let names: Vec<_> = controls.iter().map(|control| control.row().name).collect();
    let help = format!("Shows or hides {}.", names.join(", "));
    let button = ui.add(Button::new("More").selected(*is_open));
    *is_open ^= fields::described(button, "More controls", &help).clicked();
}
