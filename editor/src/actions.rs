//! The buttons above the source list: Undo, Redo, Add, Remove, Spread out, Presets, and A and B once they are in use.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Direction;
use earfield_project::controls::SourceControl::{
    Azimuth, Distance, Elevation, OffsetX, OffsetY, OffsetZ,
};
use earfield_project::head::Defaults;
use earfield_project::mix::Routing;
use egui::{Align, Button, Layout, Ui};

use super::preset_menu::PresetMenu;
use super::snapshots;
use super::sources::ShownSource;
use super::subject::Subject;
use super::view::View;

pub fn show(ui: &mut Ui, view: &mut View, (presets, defaults): (&mut PresetMenu, &Defaults)) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().button_padding.x = 6.0;
    for (is_redo, name, keys) in [(false, "Undo", "Ctrl+Z"), (true, "Redo", "Ctrl+Shift+Z")] {
        if is_clicked(ui, view.edits.history.has_step(is_redo), name, keys) {
            view.edits.undo(is_redo);
        }
    }
    if snapshots::of(view.subject).are_in_use() {
        snapshots::letters(ui, view);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let mix = if let Subject::Mix(mix) = view.subject { Some(mix) } else { None };
        if let Some(mix) = mix.filter(|_| !view.subject.is_standalone()) {
            add(ui, view, &Routing::new(mix, mix.meters.channels.load(Relaxed)));
            remove(ui, view);
        }
        spread(ui, view);
        presets.show(ui, view, defaults);
    });
}

fn is_clicked(ui: &mut Ui, is_enabled: bool, name: &str, help: &str) -> bool {
    ui.add_enabled(is_enabled, Button::new(name)).on_hover_text(help).clicked()
}

fn add(ui: &mut Ui, view: &mut View, routing: &Routing) {
    let mut indices = routing.sources_with_input().map(|(index, _)| index);
    let unused = indices.find(|&index| view.sources.iter().all(|source| source.index != index));
    let is_wanted =
        is_clicked(ui, unused.is_some(), "Add", "Shows the next source before it has any signal.");
    if let Some(index) = unused.filter(|_| is_wanted) {
        view.session.known.insert(index);
        view.click(index, false);
    }
}

fn remove(ui: &mut Ui, view: &mut View) {
    let help = "Resets the selected sources and takes them off the list, until they sound again.";
    if !is_clicked(ui, !view.movable().is_empty(), "Remove", help) {
        return;
    }
    for source in view.movable() {
        view.rename(&source, String::new());
        source.controls.remote.release_all();
        source
            .controls
            .unshared()
            .for_each(|parameter| view.edits.set(parameter, parameter.default));
        view.edits.set_drawn(&source.controls, Default::default());
        view.session.known.remove(&source.index);
        view.session.levels.remove(&source.index);
    }
}

fn is_placed(source: &ShownSource) -> bool {
    let is_moved = [Azimuth, Elevation, Distance, OffsetX, OffsetY, OffsetZ]
        .map(|control| &source.controls[control])
        .iter()
        .any(|parameter| (parameter.value() - parameter.default).abs() > 1e-3);
    is_moved || source.speaker.is_some() || source.field.is_some() || source.is_placed_remotely
}

fn is_mostly_bass(source: &ShownSource) -> bool {
    let meter = if let Subject::Mix(_) = source.owner { source.index } else { 0 };
    source.owner.meters().bass_shares[meter].is_mostly_bass(source.title())
}

fn spread(ui: &mut Ui, view: &mut View) {
    // Bass that stays in front takes no spot, so the others are still even on both sides.
    let others = view.sources.iter().filter(|source| is_placed(source) || !is_mostly_bass(source));
    let (placed, unplaced): (Vec<_>, Vec<_>) = others.cloned().partition(is_placed);
    let count = placed.len() + unplaced.len();
    let help = "Shares out the sources that are still straight ahead, in the gaps between the others. What is mostly bass, such as the kick, stays in front.";
    if !is_clicked(ui, count > 1 && !unplaced.is_empty(), "Spread out", help) {
        return;
    }
    // A few sources share the front, and more go all round. The list's order runs from left to right.
    let step = (360.0 / count as f32).min(45.0);
    let mut spots: Vec<f32> =
        (0..count).map(|order| step * ((count - 1) as f32 / 2.0 - order as f32)).collect();
    for source in placed {
        let away = |spot: usize| {
            Direction::new(spots[spot] - source.direction.azimuth(), 0.0).azimuth().abs()
        };
        let nearest = (0..spots.len()).min_by(|&a, &b| away(a).total_cmp(&away(b)));
        nearest.map(|spot| spots.remove(spot));
    }
    for (source, azimuth) in unplaced.iter().zip(spots) {
        view.move_source(&source.controls, Direction::new(azimuth, 0.0), source.distance);
    }
}
