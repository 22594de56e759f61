//! The editor: two views to drag sources in, a source list, and tabs for other settings. The editor draws a mix or a
//! scene of tracks, and knows no host. This crate serves Earfield's own programs, and is not a public API.

#![expect(missing_docs, reason = "only Earfield's own crates use it")]

mod actions;
mod banner;
mod bars;
mod edits;
mod fields;
mod file_chooser;
mod frontal_room;
mod further_controls;
#[cfg(any(test, feature = "benchmark"))]
mod headless;
mod history;
mod layout_file;
mod layout_menu;
mod monitor_strip;
mod panner;
mod path_fields;
mod preset_menu;
mod saved_list;
mod scene_menu;
mod session;
mod snapshots;
mod solo;
mod sound_menu;
mod sound_offer;
mod source_list;
mod source_row;
mod sources;
mod subject;
mod system_fonts;
mod tabs;
#[cfg(test)]
mod tests;
mod theme;
mod view;

use egui::{CentralPanel, Event, Frame, Key, Modifiers, Panel, Ui};

use self::edits::Edits;
pub use self::file_chooser::FileChooser;
#[cfg(feature = "benchmark")]
pub use self::headless::frame_milliseconds;
use self::layout_file::LayoutFile;
use self::panner::Panner;
use self::preset_menu::PresetMenu;
use self::session::Session;
use self::sound_menu::SoundMenu;
use self::sound_offer::SoundOffer;
pub use self::subject::Subject;
use self::tabs::Tabs;
use self::view::View;

const SIDE_WIDTH: f32 = 500.0;
/// The height of the tabs while only their titles show.
const FOLDED_TABS_HEIGHT: f32 = 39.0;

pub struct Editor {
    subject: Subject,
    edits: Edits,
    session: Session,
    panner: Panner,
    tabs: Tabs,
    layout_file: LayoutFile,
    preset_menu: PresetMenu,
    sound_menu: SoundMenu,
    sound_offer: SoundOffer,
    /// Whether a key has undone or redone something in the last frame.
    has_undone: bool,
}

impl Editor {
    pub fn new(subject: Subject) -> Self {
        Self {
            edits: Edits::new(subject.host()),
            subject,
            session: Session { selected: [0].into(), ..Session::default() },
            panner: Panner::default(),
            tabs: Tabs::default(),
            layout_file: LayoutFile::default(),
            preset_menu: PresetMenu::default(),
            sound_menu: SoundMenu::default(),
            sound_offer: SoundOffer::default(),
            has_undone: false,
        }
    }

    /// Clears the undo history. Call it when the sources are replaced, since the old steps no longer apply.
    pub fn forget_history(&mut self) {
        self.edits.history = Default::default();
    }

    fn follow_undo_keys(&mut self, ui: &Ui) {
        let presses = ui.input(|input| {
            let pressed = |event: &Event| match *event {
                Event::Key { key, pressed: true, modifiers, .. } => is_redo_key(key, modifiers),
                _ => None,
            };
            input.events.iter().filter_map(pressed).collect::<Vec<_>>()
        });
        self.has_undone = false;
        // A text field has an undo of its own.
        for is_redo in presses.into_iter().filter(|_| !ui.ctx().egui_wants_keyboard_input()) {
            self.has_undone |= self.edits.undo(is_redo);
        }
    }
}

/// True for a redo shortcut, false for an undo shortcut, and `None` for any other key.
fn is_redo_key(key: Key, modifiers: Modifiers) -> Option<bool> {
    (modifiers.command && matches!(key, Key::Y | Key::Z))
        .then_some(key == Key::Y || modifiers.shift)
}

impl Editor {
    /// Both sizes are in points.
    pub const USUAL_SIZE: [f32; 2] = [1180.0, 760.0];
    pub const SMALLEST_SIZE: [f32; 2] = [900.0, 600.0];

    /// Call for each new window.
    pub fn open(&mut self, egui: &egui::Context) {
        theme::apply(egui);
        system_fonts::watch(egui);
        // Each window has a clock of its own.
        self.session.trails.clear();
        self.sound_menu = SoundMenu::default();
        self.tabs.comparison.stop(&self.subject);
        if let Subject::Track(track) = &self.subject {
            let own = track.number() - 1;
            self.session.selected = [own].into();
            (self.session.last_clicked, self.session.revealed) = (Some(own), Some(own));
            track.scene().registry.mark_last_used(&track.scene());
        }
    }

    /// Call whenever the window comes into view.
    pub fn appear(&mut self) {
        self.tabs.comparison.pause(&self.subject);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if ui.input(|input| input.pointer.any_pressed()) {
            self.edits.history.close_step();
            if let Subject::Track(track) = &self.subject {
                track.mark_used();
                track.scene().registry.mark_last_used(&track.scene());
            }
        }
        self.follow_undo_keys(ui);
        let mut view = View::new(&self.subject, &mut self.edits, &mut self.session, ui);
        let panel = |margin: (i8, i8)| {
            Frame::NONE.fill(theme::PANEL).inner_margin(egui::Margin::symmetric(margin.0, margin.1))
        };
        Panel::top("top").frame(panel((14, 8))).show(ui, |ui| {
            bars::top(
                ui,
                &mut view,
                &mut self.layout_file,
                (&mut self.sound_menu, &self.tabs.defaults),
            );
        });
        monitor_strip::show(ui, &mut view);
        banner::show(ui, &mut view);
        Panel::bottom("status").frame(panel((14, 5))).show(ui, |ui| bars::status(ui, &view));
        Panel::right("side").resizable(false).exact_size(SIDE_WIDTH).frame(panel((0, 0))).show(
            ui,
            |ui| {
                let tabs_height = (0.44 * ui.available_height()).clamp(262.0, 380.0);
                // More unfolds into the tabs' space, so the list keeps its rows and the button keeps its place.
                let shows_more = view.session.shows_more_controls && !view.sources.is_empty();
                Panel::bottom("tabs")
                    .resizable(false)
                    .exact_size(if shows_more { FOLDED_TABS_HEIGHT } else { tabs_height })
                    .frame(panel((12, 8)))
                    .show(ui, |ui| self.tabs.show(ui, &mut view, shows_more));
                CentralPanel::no_frame().frame(panel((12, 8))).show(ui, |ui| {
                    self.sound_offer.show(ui, &mut view, &self.tabs.defaults);
                    if shows_more {
                        Panel::bottom("more")
                            .resizable(false)
                            .show_separator_line(false)
                            .exact_size(tabs_height - FOLDED_TABS_HEIGHT)
                            .frame(
                                Frame::NONE
                                    .inner_margin(egui::Margin { top: 6, ..Default::default() }),
                            )
                            .show(ui, |ui| further_controls::show_more(ui, &mut view));
                    }
                    source_list::show(ui, &mut view, (&mut self.preset_menu, &self.tabs.defaults));
                });
            },
        );
        let stage = Frame::NONE.fill(theme::BACKGROUND).inner_margin(12);
        CentralPanel::no_frame().frame(stage).show(ui, |ui| self.panner.show(ui, &mut view));

        system_fonts::install(ui.ctx());
        if !ui.input(|input| input.pointer.primary_down()) {
            self.edits.end_gestures();
            if !ui.ctx().egui_wants_keyboard_input() {
                self.edits.history.close_step();
            }
        }
    }

    /// Whether `key` does anything while no field is being typed in. If not, the host should get the key.
    pub fn uses_key(&self, key: Key, modifiers: Modifiers) -> bool {
        // With nothing to undo here, the key is for the host's undo history.
        let undoes = |is_redo| self.has_undone || self.edits.history.has_step(is_redo);
        key == Key::Tab
            || is_redo_key(key, modifiers).is_some_and(undoes)
            || panner::uses_key(&self.session, key, modifiers)
    }
}
