//! The source list, with a row for each source in use.

use earfield_project::controls::{Control, SourceControl};
use egui::{
    Align2, Frame, Layout, Panel, Rect, RichText, ScrollArea, Sense, TextEdit, Ui, pos2, vec2,
};

use super::sources::ShownSource;
use super::subject::Subject;
use super::view::View;
use super::{actions, fields, further_controls, panner, theme};

const GAP: f32 = 3.0;
const ROW_HEIGHT: f32 = 22.0;
const BADGE_WIDTH: f32 = 22.0;
const NAME_WIDTH: f32 = 98.0;
const SWITCH_WIDTH: f32 = 22.0;
const COLUMNS: [(&str, f32); 5] =
    [("Azimuth", 56.0), ("Elev.", 52.0), ("Distance", 58.0), ("Width", 52.0), ("Gain", 62.0)];

pub fn show(ui: &mut Ui, view: &mut View) {
    let is_track = matches!(view.subject, Subject::Track(_));
    ui.horizontal(|ui| {
        ui.label(RichText::new(if is_track { "Tracks" } else { "Sources" }).size(15.0));
        actions::show(ui, view);
    });
    Panel::bottom("selected")
        .frame(Frame::NONE)
        .show_separator_line(false)
        .show(ui, |ui| further_controls::show(ui, view));
    headings(ui);
    ui.spacing_mut().item_spacing = vec2(GAP, 5.0);
    let count = view.sources.len();
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, count, |ui, rows| {
        for source in Vec::from(&view.sources[rows]) {
            ui.push_id(source.index, |ui| ui.horizontal(|ui| row(ui, view, &source)));
        }
        if is_track && count == 1 {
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
}

fn headings(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 12.0), Sense::hover());
    let mut x = rect.left() + BADGE_WIDTH + NAME_WIDTH + 2.0 * SWITCH_WIDTH + 4.0 * GAP;
    for (title, width) in COLUMNS {
        ui.painter().text(
            pos2(x + width / 2.0, rect.center().y),
            Align2::CENTER_CENTER,
            title,
            theme::small(),
            theme::DIM,
        );
        x += width + GAP;
    }
}

fn row(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let (index, own) = (source.index, &source.controls);
    let is_selected = view.session.selected.contains(&index);
    let (rect, badge) = ui.allocate_exact_size(vec2(BADGE_WIDTH, ROW_HEIGHT), Sense::click());
    panner::badge(ui.painter(), rect.center(), 8.5, source, is_selected);
    let help = if source.is_remote {
        "Under remote control. Change a value here to take it back."
    } else {
        "Click to select; Ctrl-click to select several."
    };
    if fields::described(badge, &format!("Select source {}", index + 1), help).clicked() {
        view.click(index, ui.input(|input| input.modifiers.command || input.modifiers.shift));
    }

    let mut name = source.name.clone();
    let field = TextEdit::singleline(&mut name)
        .hint_text(&source.label)
        .char_limit(40)
        .frame(Frame::NONE.inner_margin(egui::Margin { left: 3, bottom: 3, ..Default::default() }));
    let field = fields::described(
        ui.add_sized([NAME_WIDTH, ROW_HEIGHT], field.align(egui::Align2::LEFT_CENTER)),
        &format!("Source {} Name", index + 1),
        &view.subject.adapt_help("Saved with the project."),
    );
    let bar = Rect::from_min_size(
        pos2(rect.right() + GAP + 3.0, rect.bottom() - 2.0),
        vec2(NAME_WIDTH - 8.0, 2.5),
    );
    fields::meter(ui, bar, source.level, source.colour);
    if field.changed() {
        view.session.known.insert(index);
        view.rename(source, name);
    }

    ui.spacing_mut().button_padding.x = 2.0;
    let switches = match &source.owner {
        Subject::Mix(_) => [
            (&own[SourceControl::Mute], ("M", theme::ERROR)),
            (&own[SourceControl::Solo], ("S", theme::WARNING)),
        ],
        Subject::Track(track) => [
            (&own[SourceControl::HeadLocked], ("H", theme::ACCENT)),
            (&track.params[Control::Bypass], ("B", theme::WARNING)),
        ],
    };
    for (parameter, look) in switches {
        let centred = Layout::centered_and_justified(egui::Direction::LeftToRight);
        ui.allocate_ui_with_layout(vec2(SWITCH_WIDTH, ROW_HEIGHT), centred, |ui| {
            fields::switch(ui, view.edits, parameter, look)
        });
    }
    ui.style_mut().text_styles.insert(egui::TextStyle::Button, egui::FontId::proportional(12.5));
    let is_fixed = source.speaker.is_some() || source.is_placed_remotely;
    // Where a layout or remote control decides a value, that value is shown and not the parameter's.
    let numbers = [
        (SourceControl::Azimuth, is_fixed.then_some(source.direction.azimuth())),
        (SourceControl::Elevation, is_fixed.then_some(source.direction.elevation())),
        (SourceControl::Distance, source.is_placed_remotely.then_some(source.distance)),
        (SourceControl::Width, (!source.has_width).then_some(0.0)),
        (SourceControl::Gain, None),
    ];
    for ((control, fixed), (_, width)) in numbers.into_iter().zip(COLUMNS) {
        match fixed {
            None => fields::number(ui, view.edits, &own[control], width),
            Some(value) => {
                let text = control.row().text(value);
                let (rect, _) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::hover());
                let colour = if source.is_placed_remotely { theme::ACCENT } else { theme::DIM };
                ui.painter().text(
                    rect.center(),
                    Align2::CENTER_CENTER,
                    text,
                    egui::FontId::proportional(12.5),
                    colour,
                );
            }
        }
    }
}
