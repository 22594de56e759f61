//! The Sound menu: Dry, Natural and the user's own sounds, and which sound new projects start with.

use earfield_project::head::Defaults;
use earfield_project::sounds::{NamedSound, SoundValues};
use egui::{ComboBox, PopupCloseBehavior, Ui};

use super::saved_list::{self, SavedList};
use super::view::View;
use super::{fields, theme};

#[derive(Default)]
pub struct SoundMenu {
    list: SavedList<SoundValues>,
    /// The sound of new projects. `None` if they ask.
    default: Option<NamedSound>,
}

/// A sentence about a sound, for its tooltip.
pub fn about(sound: &NamedSound) -> &'static str {
    match &*sound.name {
        "Dry" => "The head as it was measured, and no room: for a mix that brings its own reverb.",
        "Natural" => {
            "A plainer head tone, a whole centre and a small room. A source ahead has a real room's cues, and keeps its loudness and tone."
        }
        _ => "A head tone, a centre and a room that you have saved.",
    }
}

impl SoundMenu {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults, width: f32) {
        if self.list.entries.is_empty() {
            self.list.read(defaults);
        }
        let current =
            view.sound_controls().current(&self.list.entries, &view.session.last_sound).to_owned();
        let menu = ComboBox::from_id_salt("sound")
            .width(width)
            .height(480.0)
            .truncate()
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .selected_text(&current);
        // A long name would otherwise widen the menu's button.
        let size = egui::vec2(width, ui.spacing().interact_size.y);
        let button = ui.allocate_ui(size, |ui| {
            menu.show_ui(ui, |ui| self.contents(ui, view, defaults, &current)).response
        });
        let help = "Sets the head tone, the centre and the room at once. Custom means that the values are your own.";
        if fields::described(button.inner, "Sound", help).clicked() {
            // Another editor may have changed either since.
            self.list.read(defaults);
            self.default = defaults.sound().ok().flatten();
        }
    }

    fn contents(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults, current: &str) {
        ui.set_width(saved_list::WIDTH);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        let can_choose = view.sound_controls().can_choose();
        if !can_choose {
            let text = "A measured room plays, with its own tone and reverb. Remove it in the Room tab to choose a sound.";
            ui.colored_label(theme::WARNING, text);
        }
        ui.add_enabled_ui(can_choose, |ui| {
            let chosen = self.list.show_entries(ui, defaults, |sound| sound.name == current, about);
            chosen.inspect(|sound| view.choose_sound(sound));
            ui.separator();
            ui.horizontal(|ui| self.save_field(ui, view, defaults));
        });
        ui.horizontal(|ui| self.default_choice(ui, defaults));
        self.list.show_faults(ui);
    }

    fn save_field(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        let help = "Saves the present head tone, centre and room for use in any project.";
        let values = || view.sound_controls().values();
        if let Some(name) = self.list.show_save_field(ui, defaults, ("Sound name", help), values) {
            view.session.last_sound = name;
        }
    }

    fn default_choice(&mut self, ui: &mut Ui, defaults: &Defaults) {
        ui.weak("New projects");
        for sound in [None].into_iter().chain(NamedSound::built_in().map(Some)) {
            let name = sound.as_ref().map_or("Ask", |sound| &sound.name);
            let button = ui.selectable_label(sound == self.default, name);
            let help = "The sound that a new project starts with. Ask offers the choice each time.";
            if fields::described(button, &format!("New projects: {name}"), help).clicked() {
                let result = defaults.keep_sound(sound.as_ref());
                if result.is_ok() {
                    self.default = sound;
                }
                self.list.report(defaults, result);
            }
        }
    }
}
