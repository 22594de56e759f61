//! Under the source list: the selected source's controls that do not fit in its row. A line has the usual ones, and
//! More unfolds the rest.

use earfield_project::controls::SourceControl::{self, HeadLocked, RoomSend, Spin, Tone};
use egui::{Align, Button, Layout, ScrollArea, Ui};

use super::sources::ShownSource;
use super::subject::Subject;
use super::view::View;
use super::{fields, path_fields, theme};

pub fn show(ui: &mut Ui, view: &mut View) {
    let Some(source) = shown_source(view).cloned() else { return };
    let noun = if source.bypass().is_some() { "Track" } else { "Source" };
    let title = match view.session.selected.len() {
        0 | 1 => format!("{noun} {}", source.index + 1),
        count => format!("{count} {}s", noun.to_lowercase()),
    };
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 6.0;
        ui.label(title);
        ui.add_space(4.0);
        show_fields(ui, view, &source, &[Spin, RoomSend, HeadLocked]);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| more_button(ui, view));
    });
}

/// What More unfolds.
pub fn show_more(ui: &mut Ui, view: &mut View) {
    let Some(source) = shown_source(view).cloned() else { return };
    let (first_shared, last_shared) = SourceControl::SHARED_IN_A_MIX.split_at(2);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            show_fields(ui, view, &source, &[Tone]);
            if let Some(bypass) = source.bypass() {
                fields::switch(ui, view.edits, bypass, ("Bypass", theme::WARNING));
            }
        });
        for line in [first_shared, last_shared] {
            ui.horizontal(|ui| {
                show_fields(ui, view, &source, line);
                if source.bypass().is_none() {
                    ui.weak("for all sources");
                }
            });
        }
        // The path's fields come and go, so nothing stands below them.
        ui.separator();
        path_fields::show(ui, view, &source);
    });
}

fn show_fields(ui: &mut Ui, view: &mut View, source: &ShownSource, controls: &[SourceControl]) {
    for &control in controls {
        fields::labelled(ui, view.edits, control.row().name, &source.controls[control]);
    }
}

/// With none selected, this is the editor's own track, or a mix's first source.
fn shown_source<'a>(view: &'a View) -> Option<&'a ShownSource> {
    view.selected().next().or_else(|| match view.subject {
        Subject::Track(track) => {
            view.sources.iter().find(|source| source.index + 1 == track.number())
        }
        Subject::Mix(_) => view.sources.first(),
    })
}

fn more_button(ui: &mut Ui, view: &mut View) {
    let is_open = &mut view.session.shows_more_controls;
    let help = "Shows or hides the selection's tone, bass, Doppler, offsets and path.";
    let button = ui.add(Button::new("More").selected(*is_open));
    *is_open ^= fields::described(button, "More controls", help).clicked();
}
