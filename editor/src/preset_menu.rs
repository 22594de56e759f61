//! The Presets menu: the factory's and the user's presets for the selected sources, and the snapshots of the whole.

use earfield_project::head::Defaults;
use earfield_project::presets::{FACTORY_PRESETS, Preset, PresetValues};
use egui::{Popup, PopupCloseBehavior, ScrollArea, Ui};

use super::saved_list::{self, SavedList};
use super::subject::Subject;
use super::view::View;
use super::{fields, snapshots};

/// In points. More presets scroll, so that the menu fits in the smallest window.
const TALLEST_LIST: f32 = 330.0;

#[derive(Default)]
pub struct PresetMenu {
    list: SavedList<PresetValues>,
}

fn about(preset: &Preset) -> &'static str {
    let factory = FACTORY_PRESETS.iter().find(|factory| factory.name == preset.name);
    factory.map_or("The place, motion, sound and gain that you have saved.", |it| it.about)
}

impl PresetMenu {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        let help = "Gives the selection a ready-made place and sound, or saves your own. Snapshots A and B are here too.";
        let button = fields::described(ui.button("Presets"), "Presets", help);
        if button.clicked() {
            // Another editor may have changed the files since.
            self.list.read(defaults);
        }
        Popup::from_toggle_button_response(&button)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| self.contents(ui, view, defaults));
    }

    fn contents(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        ui.set_width(saved_list::WIDTH);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        let selected: Vec<_> = view.selected().cloned().collect();
        let is_mix = matches!(view.subject, Subject::Mix(_));
        let noun = if is_mix { "source" } else { "track" };
        let heading = match &selected[..] {
            [] => format!("Select a {noun} to give it a preset."),
            [source] => format!("For {}", source.title()),
            all => format!("For {} {noun}s", all.len()),
        };
        ui.weak(heading);
        if is_mix {
            ui.small("Centre, Direct Bass, Roll-off and Doppler are for all sources, and stay as they are.");
        }
        ui.add_enabled_ui(!selected.is_empty(), |ui| {
            let is_current = |preset: &Preset| {
                !selected.is_empty() && selected.iter().all(|it| preset.values.is_on(&it.controls))
            };
            let entries = ScrollArea::vertical().max_height(TALLEST_LIST).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                self.list.show_entries(ui, defaults, is_current, about)
            });
            entries.inner.inspect(|preset| choose(view, &preset.values));
            if let Some(first) = selected.first() {
                let help = format!("Saves the values of {} for use in any project.", first.title());
                let values = || PresetValues::of(&first.controls);
                ui.horizontal(|ui| {
                    self.list.show_save_field(ui, defaults, ("Preset name", &help), values)
                });
            }
        });
        ui.separator();
        ui.horizontal(|ui| snapshots::menu_line(ui, view));
        self.list.show_faults(ui);
    }
}

/// Gives all selected sources the preset, as one step to undo.
fn choose(view: &mut View, preset: &PresetValues) {
    for source in Vec::from_iter(view.selected().map(|source| source.controls.clone())) {
        preset.drawn_path().inspect(|&points| view.edits.set_drawn(&source, points.clone()));
        preset.choose(&source, |parameter, plain| view.edits.set(parameter, plain));
    }
}
