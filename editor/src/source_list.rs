//! The source list, with a row for each source in use.

use earfield_project::head::Defaults;
use egui::{Event, Frame, Panel, RichText, ScrollArea, Ui, vec2};

use super::preset_menu::PresetMenu;
use super::source_row::{self, GAP, ROW_HEIGHT};
use super::subject::Subject;
use super::view::View;
use super::{actions, further_controls};

/// Between two rows, in points.
const ROW_GAP: f32 = 4.0;

pub fn show(ui: &mut Ui, view: &mut View, presets: (&mut PresetMenu, &Defaults)) {
    let is_track = matches!(view.subject, Subject::Track(_));
    ui.horizontal(|ui| {
        ui.label(RichText::new(if is_track { "Tracks" } else { "Sources" }).size(15.0));
        actions::show(ui, view, presets);
    });
    Panel::bottom("selected").frame(Frame::NONE).show(ui, |ui| further_controls::show(ui, view));
    ui.spacing_mut().item_spacing = vec2(GAP, ROW_GAP);
    source_row::headings(ui, view);
    let count = view.sources.len();
    let mut list = ScrollArea::vertical().auto_shrink(false);
    if let Some(offset) = revealing_offset(ui, view) {
        list = list.vertical_scroll_offset(offset);
    }
    let list = list.show_rows(ui, ROW_HEIGHT, count, |ui, rows| {
        for source in Vec::from(&view.sources[rows]) {
            ui.push_id(source.index, |ui| source_row::show(ui, view, &source));
        }
        if is_track && count == usize::from(view.subject.monitor().is_none()) {
            ui.add_space(10.0);
            ui.weak("Put Earfield Track on other tracks, and they appear here. If they do not, the host keeps its plugins in separate processes: have it run Earfield's together.");
        } else if !is_track && !view.subject.is_standalone() && !view.session.has_heard_anything && count < 4 {
            ui.add_space(10.0);
            ui.label("No signal yet");
            ui.weak(match view.sources[0].has_width {
                true => "This track is source 1. Send other tracks to the plugin's further inputs (Bus 2, Bus 3 and so on: the host may call them side chains, or channels 3/4, 5/6) and press play. Each appears here when it sounds.",
                false => "Each input channel is a source. Send a track to any of the plugin's channels and press play: it appears here when it sounds.",
            });
        }
    });
    view.session.list_offset = list.state.clamped_offset().y;
}

/// How far to scroll so that the revealed source's row is in sight, if the row is not.
fn revealing_offset(ui: &Ui, view: &mut View) -> Option<f32> {
    let is_action = |event: &Event| {
        matches!(
            event,
            Event::PointerButton { pressed: true, .. }
                | Event::Key { pressed: true, .. }
                | Event::MouseWheel { .. }
        )
    };
    if ui.input(|input| input.events.iter().any(is_action)) {
        view.session.revealed = None;
    }
    let row = view.sources.iter().position(|source| Some(source.index) == view.session.revealed)?;
    let (top, spare) = (row as f32 * (ROW_HEIGHT + ROW_GAP), ui.available_height() - ROW_HEIGHT);
    let offset = view.session.list_offset;
    let nearest = offset.min(top).max(top - spare);
    match (nearest - offset).abs() {
        ..1.0 => None,
        // A row that was just clicked stays under the pointer.
        ..ROW_HEIGHT => Some(nearest),
        _ => {
            let last_top = (view.sources.len() - 1) as f32 * (ROW_HEIGHT + ROW_GAP);
            Some((top - spare / 2.0).min(last_top - spare).max(0.0))
        }
    }
}
