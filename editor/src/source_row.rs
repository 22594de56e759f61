//! A source's row in the list, and the headings above the rows.

use std::sync::atomic::Ordering::Relaxed;

use earfield_project::controls::SourceControl::{
    self, Azimuth, Distance, Elevation, Gain, HeadLocked, Mute, Solo, Width,
};
use egui::{
    Align2, FontId, Frame, Layout, Margin, Rect, Sense, TextEdit, TextStyle, Ui, pos2, vec2,
};

use super::sources::ShownSource;
use super::view::View;
use super::{fields, panner, theme};

pub const GAP: f32 = 3.0;
pub const ROW_HEIGHT: f32 = 22.0;
const BADGE_WIDTH: f32 = 22.0;
const NAME_WIDTH: f32 = 104.0;
const TAG_WIDTH: f32 = 11.0;
const LIGHT_WIDTH: f32 = 12.0;
const SWITCH_WIDTH: f32 = 22.0;
const COLUMNS: [(SourceControl, &str, f32); 5] = [
    (Azimuth, "Azimuth", 53.0),
    (Elevation, "Elev.", 46.0),
    (Distance, "Distance", 53.0),
    (Width, "Width", 48.0),
    (Gain, "Gain", 58.0),
];
/// The opacity of a silenced source's name and numbers.
const SILENCED: f32 = 0.45;

/// Also shows a light for all clip lights, while any of them is on.
pub fn headings(ui: &mut Ui, view: &View) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let lights_right = rect.left() + BADGE_WIDTH + NAME_WIDTH + LIGHT_WIDTH + 2.0 * GAP;
    let mut x = lights_right + 2.0 * SWITCH_WIDTH + 3.0 * GAP;
    for (_, title, width) in COLUMNS {
        let centre = pos2(x + width / 2.0, rect.center().y);
        ui.painter().text(centre, Align2::CENTER_CENTER, title, theme::small(), theme::DIM);
        x += width + GAP;
    }
    let lights = || view.sources.iter().map(ShownSource::clip_light);
    let count = lights().filter(|light| light.load(Relaxed)).count();
    if count > 0 {
        let (corner, text) = (pos2(lights_right, rect.center().y), format!("{count} clipped"));
        let area =
            ui.painter().text(corner, Align2::RIGHT_CENTER, text, theme::small(), theme::ERROR);
        let button = ui.interact(area, ui.scope_id().with("clipped"), Sense::click());
        if fields::described(button, "Clear clip lights", "Click to clear them all.").clicked() {
            lights().for_each(|light| light.store(false, Relaxed));
        }
    }
}

pub fn show(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let is_selected = view.session.selected.contains(&source.index);
    if is_selected {
        let row = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), ROW_HEIGHT));
        let fill = theme::PANEL.lerp_to_gamma(theme::ACCENT, 0.2);
        ui.painter().rect_filled(row.expand2(vec2(0.0, 1.5)), 4.0, fill);
    }
    let opacity = if source.is_audible { 1.0 } else { SILENCED };
    ui.horizontal(|ui| {
        badge(ui, view, source, is_selected);
        ui.set_opacity(opacity);
        name(ui, view, source);
        ui.set_opacity(1.0);
        clip_light(ui, source);
        ui.spacing_mut().button_padding.x = 2.0;
        for (control, look) in [(Mute, ("M", theme::ERROR)), (Solo, ("S", theme::WARNING))] {
            let centred = Layout::centered_and_justified(egui::Direction::LeftToRight);
            ui.spacing_mut().interact_size.x = SWITCH_WIDTH;
            ui.allocate_ui_with_layout(vec2(SWITCH_WIDTH, ROW_HEIGHT), centred, |ui| {
                fields::switch(ui, view.edits, &source.controls[control], look)
            });
        }
        ui.set_opacity(opacity);
        numbers(ui, view, source);
    });
}

fn badge(ui: &mut Ui, view: &mut View, source: &ShownSource, is_selected: bool) {
    let (rect, badge) = ui.allocate_exact_size(vec2(BADGE_WIDTH, ROW_HEIGHT), Sense::click());
    panner::badge(ui.painter(), rect.center(), 8.5, source, is_selected);
    let help = if source.is_remote {
        "Under remote control. Change a value here to take it back."
    } else {
        "Click to select. Ctrl-click adds one, and Shift-click all up to here. An edit goes to all that are selected."
    };
    if fields::described(badge, &format!("Select source {}", source.index + 1), help).clicked() {
        match ui.input(|input| input.modifiers) {
            modifiers if modifiers.shift => view.select_up_to(source.index),
            modifiers => view.click(source.index, modifiers.command),
        }
    }
}

/// The name over the meter. A letter after the name tells of each switch that is on and has no button in the row.
fn name(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let switches = [
        (Some(&source.controls[HeadLocked]), "H", theme::ACCENT),
        (source.bypass(), "B", theme::WARNING),
    ];
    let tags = switches.into_iter().filter_map(|(switch, letter, colour)| {
        Some((switch.filter(|switch| switch.is_on())?, letter, colour))
    });
    let (number, mut name) = (source.index + 1, source.name.clone());
    let field = TextEdit::singleline(&mut name)
        .hint_text(&source.label)
        .char_limit(40)
        .frame(Frame::NONE.inner_margin(Margin { left: 3, bottom: 3, ..Default::default() }));
    let (mut area, _) = ui.allocate_exact_size(vec2(NAME_WIDTH, ROW_HEIGHT), Sense::hover());
    let bar =
        Rect::from_min_size(area.left_bottom() + vec2(3.0, -2.0), vec2(NAME_WIDTH - 3.0, 2.5));
    for (switch, letter, colour) in tags {
        let tag;
        (area, tag) = area.split_left_right_at_x(area.right() - TAG_WIDTH);
        ui.painter().text(
            tag.center() - vec2(0.0, 1.0),
            Align2::CENTER_CENTER,
            letter,
            theme::small(),
            colour,
        );
        let name = format!("Source {number} has {} on", switch.row.name);
        let tag = ui.interact(tag, ui.scope_id().with(letter), Sense::hover());
        fields::described(tag, &name, "The switch is under the list.");
    }
    let field = fields::described(
        ui.place(area, field.align(Align2::LEFT_CENTER)),
        &format!("Source {number} Name"),
        &format!(
            "{}\n{}",
            source.title(),
            view.subject.adapt_help("A name typed here is saved with the project.")
        ),
    );
    fields::meter(ui, bar, source.level, source.colour);
    if field.changed() {
        view.session.known.insert(source.index);
        view.rename(source, name);
    }
}

fn clip_light(ui: &mut Ui, source: &ShownSource) {
    let (rect, light) = ui.allocate_exact_size(vec2(LIGHT_WIDTH, ROW_HEIGHT), Sense::click());
    let (colour, state) = match source.clip_light().load(Relaxed) {
        true => (theme::ERROR, "clipped"),
        false => (theme::BACKGROUND, "clip light"),
    };
    ui.painter().circle(rect.center(), 4.0, colour, (1.0, theme::STRONG_GRID));
    let help = match source.bypass() {
        Some(_) => "Lights when the track's output passes 0 dBFS. Click to clear it.",
        None => "Lights when the source's meter passes 0 dBFS. Click to clear it.",
    };
    if fields::described(light, &format!("Source {} {state}", source.index + 1), help).clicked() {
        source.clip_light().store(false, Relaxed);
    }
}

fn numbers(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let font = FontId::proportional(12.5);
    ui.style_mut().text_styles.insert(TextStyle::Button, font.clone());
    for (control, _, width) in COLUMNS {
        let Some(value) = source.fixed_value(control) else {
            fields::number(ui, view.edits, &source.controls[control], width);
            continue;
        };
        let (rect, _) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::hover());
        let colour = if source.is_placed_remotely { theme::ACCENT } else { theme::DIM };
        let text = control.row().text(value);
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, font.clone(), colour);
    }
}
