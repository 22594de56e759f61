//! The Sound menu: Dry, Natural and the user's own sounds, and which sound new projects start with.

use earfield_project::head::Defaults;
use earfield_project::sounds::{NamedSound, SavedSounds};
use egui::{Align, Button, ComboBox, Key, Layout, PopupCloseBehavior, TextEdit, Ui};

use super::view::View;
use super::{fields, theme};

const LIST_WIDTH: f32 = 290.0;

#[derive(Default)]
pub struct SoundMenu {
    /// The built-in sounds, then the saved ones. Empty until the folder has been read.
    sounds: Vec<NamedSound>,
    /// Files that did not open, and changes that failed.
    faults: Vec<String>,
    /// The sound of new projects. `None` if they ask.
    default: Option<NamedSound>,
    new_name: String,
    /// The sound whose Delete has been clicked once.
    to_delete: Option<String>,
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
        if self.sounds.is_empty() {
            self.read_sounds(defaults);
        }
        let current =
            view.sound_controls().current(&self.sounds, &view.session.last_sound).to_owned();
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
            self.read_sounds(defaults);
            self.default = defaults.sound().ok().flatten();
        }
    }

    fn read_sounds(&mut self, defaults: &Defaults) {
        let (saved, faults) = SavedSounds::beside(&defaults.0).list();
        self.sounds = NamedSound::built_in().into_iter().chain(saved).collect();
        (self.faults, self.to_delete) = (faults, None);
    }

    /// Shows the outcome of a change to the saved sounds.
    fn report(&mut self, defaults: &Defaults, result: Result<(), String>) {
        self.read_sounds(defaults);
        self.faults.splice(..0, result.err());
    }

    fn contents(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults, current: &str) {
        ui.set_width(LIST_WIDTH);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        let can_choose = view.sound_controls().can_choose();
        if !can_choose {
            let text = "A measured room plays, with its own tone and reverb. Remove it in the Room tab to choose a sound.";
            ui.colored_label(theme::WARNING, text);
        }
        ui.add_enabled_ui(can_choose, |ui| {
            for sound in self.sounds.clone() {
                ui.horizontal(|ui| self.entry(ui, view, defaults, &sound, sound.name == current));
            }
            ui.separator();
            ui.horizontal(|ui| self.save_field(ui, view, defaults));
        });
        ui.horizontal(|ui| self.default_choice(ui, defaults));
        self.faults.iter().for_each(|fault| _ = ui.colored_label(theme::WARNING, fault));
    }

    fn entry(
        &mut self,
        ui: &mut Ui,
        view: &mut View,
        defaults: &Defaults,
        sound: &NamedSound,
        is_current: bool,
    ) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !NamedSound::built_in().contains(sound) {
                self.delete_button(ui, defaults, &sound.name);
            }
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                let button = Button::selectable(is_current, &sound.name).truncate();
                if ui.add(button).on_hover_text(about(sound)).clicked() {
                    view.choose_sound(sound);
                    ui.close();
                }
            });
        });
    }

    /// Deleting cannot be undone, so it takes two clicks.
    fn delete_button(&mut self, ui: &mut Ui, defaults: &Defaults, name: &str) {
        let is_sure = self.to_delete.as_deref() == Some(name);
        let button = ui.small_button(if is_sure { "Really delete" } else { "Delete" });
        let help = "Deletes the saved sound. Projects that use it keep their values.";
        match (fields::described(button, &format!("Delete {name}"), help).clicked(), is_sure) {
            (true, true) => self.report(defaults, SavedSounds::beside(&defaults.0).delete(name)),
            (true, false) => self.to_delete = Some(name.into()),
            (false, _) => {}
        }
    }

    fn save_field(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        let field = TextEdit::singleline(&mut self.new_name)
            .hint_text("a name for these values")
            .char_limit(SavedSounds::LONGEST_NAME)
            .desired_width(LIST_WIDTH - 84.0);
        let help = "Saves the present head tone, centre and room for use in any project.";
        let field = fields::described(ui.add(field), "Sound name", help);
        let name = self.new_name.trim();
        let mut saved = self.sounds.iter().skip(NamedSound::built_in().len());
        let old = saved.find(|sound| sound.is_called(name));
        let button = Button::new(if old.is_some() { "Replace" } else { "Save" });
        let is_clicked = ui.add_enabled(!name.is_empty(), button).on_hover_text(help).clicked();
        // Replacing loses the old values, so Enter does not do it.
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_clicked || (is_entered && old.is_none() && !name.is_empty()) {
            let name = old.map_or(name, |old| &old.name).to_owned();
            let (sound, folder) = (
                NamedSound { name, values: view.sound_controls().values() },
                SavedSounds::beside(&defaults.0),
            );
            let result = if old.is_some() { folder.replace(&sound) } else { folder.add(&sound) };
            if result.is_ok() {
                (view.session.last_sound, self.new_name) = (sound.name, String::new());
            }
            self.report(defaults, result);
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
                self.report(defaults, result);
            }
        }
    }
}
