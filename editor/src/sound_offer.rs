//! Offers Natural or Dry to a project that nobody has set up yet. The offer is under the source list, where nothing
//! moves when it goes.

use earfield_project::head::Defaults;
use earfield_project::sounds::NamedSound;
use egui::{Frame, Margin, Panel, Ui};

use super::view::View;
use super::{fields, sound_menu, theme};

#[derive(Default)]
pub struct SoundOffer {
    remembers_answer: bool,
}

impl SoundOffer {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        if view.listener.offers_sound() {
            let fill = theme::PANEL.lerp_to_gamma(theme::ACCENT, 0.15);
            let frame = Frame::NONE.fill(fill).inner_margin(8).corner_radius(4);
            let frame = frame.outer_margin(Margin { top: 6, ..Margin::ZERO });
            Panel::bottom("offer")
                .frame(frame)
                .show_separator_line(false)
                .show(ui, |ui| self.ask(ui, view, defaults));
        }
    }

    fn ask(&mut self, ui: &mut Ui, view: &mut View, defaults: &Defaults) {
        ui.label("Natural adds a small room that takes sounds out of your head. Dry has none.");
        ui.horizontal(|ui| {
            // The usual fills hardly show on the offer's own.
            let widget = &mut ui.visuals_mut().widgets.inactive;
            (widget.bg_fill, widget.weak_bg_fill) = (theme::STRONG_GRID, theme::STRONG_GRID);
            for sound in NamedSound::built_in().iter().rev() {
                let name = format!("Start with {}", sound.name);
                if fields::described(ui.button(&name), &name, sound_menu::about(sound)).clicked() {
                    view.choose_sound(sound);
                    if self.remembers_answer
                        && let Err(error) = defaults.keep_sound(Some(sound))
                    {
                        view.listener.status.report(|status| status.error = Some(error));
                    }
                }
            }
            ui.checkbox(&mut self.remembers_answer, "Remember for new projects")
                .on_hover_text("The Sound menu can change that later.");
        });
    }
}
