//! The contents of a menu of built-in and saved values, for sounds and presets: the entries, and saving and deleting.

use earfield_project::head::Defaults;
use earfield_project::saved_files::{LONGEST_NAME, Named, Savable, SavedFiles};
use egui::{Align, Button, Key, Layout, TextEdit, Ui};

use super::{fields, theme};

/// Of the open menu, in points.
pub const WIDTH: f32 = 290.0;

pub struct SavedList<T> {
    /// The built-in entries, then the saved ones. Empty until the folder has been read.
    pub entries: Vec<Named<T>>,
    built_in_count: usize,
    /// Files that did not open, and changes that failed.
    faults: Vec<String>,
    new_name: String,
    /// The entry whose Delete has been clicked once.
    to_delete: Option<String>,
}

impl<T> Default for SavedList<T> {
    fn default() -> Self {
        let (entries, built_in_count, faults, new_name, to_delete) = Default::default();
        Self { entries, built_in_count, faults, new_name, to_delete }
    }
}

impl<T: Savable> SavedList<T> {
    pub fn read(&mut self, defaults: &Defaults) {
        let (saved, faults) = SavedFiles::beside(&defaults.0).list();
        self.entries = T::built_in();
        self.built_in_count = self.entries.len();
        self.entries.extend(saved);
        (self.faults, self.to_delete) = (faults, None);
    }

    /// Shows the outcome of a change to the user's files.
    pub fn report(&mut self, defaults: &Defaults, result: Result<(), String>) {
        self.read(defaults);
        self.faults.splice(..0, result.err());
    }

    pub fn show_faults(&self, ui: &mut Ui) {
        self.faults.iter().for_each(|fault| _ = ui.colored_label(theme::WARNING, fault));
    }

    /// Returns the entry that the user has clicked. `about` gives an entry's tooltip.
    pub fn show_entries(
        &mut self,
        ui: &mut Ui,
        defaults: &Defaults,
        is_current: impl Fn(&Named<T>) -> bool,
        about: fn(&Named<T>) -> &'static str,
    ) -> Option<Named<T>> {
        let mut chosen = None;
        for (index, entry) in self.entries.clone().into_iter().enumerate() {
            let show = |ui: &mut Ui| {
                if index >= self.built_in_count {
                    self.delete_button(ui, defaults, &entry.name);
                }
                let button = Button::selectable(is_current(&entry), &entry.name).truncate();
                let whole_width = Layout::top_down_justified(Align::Min);
                ui.with_layout(whole_width, |ui| {
                    ui.add(button).on_hover_text(about(&entry)).clicked()
                })
                .inner
            };
            if ui
                .horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), show).inner)
                .inner
            {
                chosen = Some(entry);
                ui.close();
            }
        }
        chosen
    }

    /// Deleting cannot be undone, so it takes two clicks.
    fn delete_button(&mut self, ui: &mut Ui, defaults: &Defaults, name: &str) {
        let is_sure = self.to_delete.as_deref() == Some(name);
        let button = ui.small_button(if is_sure { "Really delete" } else { "Delete" });
        let help =
            format!("Deletes the saved {}. Projects that use it keep their values.", T::NOUN);
        match (fields::described(button, &format!("Delete {name}"), &help).clicked(), is_sure) {
            (true, true) => {
                self.report(defaults, SavedFiles::<T>::beside(&defaults.0).delete(name))
            }
            (true, false) => self.to_delete = Some(name.into()),
            (false, _) => {}
        }
    }

    /// A field for a name, and a button that saves the `values` under that name. Returns the name once they are saved.
    pub fn show_save_field(
        &mut self,
        ui: &mut Ui,
        defaults: &Defaults,
        (label, help): (&str, &str),
        values: impl FnOnce() -> T,
    ) -> Option<String> {
        let field = TextEdit::singleline(&mut self.new_name)
            .hint_text("a name for these values")
            .char_limit(LONGEST_NAME)
            .desired_width(WIDTH - 84.0);
        let field = fields::described(ui.add(field), label, help);
        let name = self.new_name.trim();
        let old = self.entries[self.built_in_count..].iter().find(|entry| entry.is_called(name));
        let button = Button::new(if old.is_some() { "Replace" } else { "Save" });
        let is_clicked = ui.add_enabled(!name.is_empty(), button).on_hover_text(help).clicked();
        // Replacing loses the old values, so Enter does not do it.
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if !is_clicked && (!is_entered || old.is_some() || name.is_empty()) {
            return None;
        }
        let named = Named { name: old.map_or(name, |old| &old.name).to_owned(), values: values() };
        let folder = SavedFiles::beside(&defaults.0);
        let result = if old.is_some() { folder.replace(&named) } else { folder.add(&named) };
        let saved_name = result.is_ok().then_some(named.name);
        self.report(defaults, result);
        saved_name.inspect(|_| self.new_name.clear())
    }
}
