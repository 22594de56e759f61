//! A strip across the top of the editor, for what the user must not miss.

use egui::{Color32, Frame, Label, Margin, Panel, RichText, Ui};

use super::theme;
use super::view::View;

pub fn show(ui: &mut Ui, view: &View) {
    if let Some(failure) = view.subject.host().failure().or(view.listener_host.failure()) {
        strip(ui, "failure", theme::ERROR, |ui| say(ui, failure, theme::ERROR));
    }
}

fn strip(ui: &mut Ui, id: &'static str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let fill = theme::PANEL.lerp_to_gamma(colour, 0.15);
    let frame = Frame::NONE.fill(fill).inner_margin(Margin::symmetric(14, 5));
    Panel::top(id).frame(frame).show(ui, contents);
}

fn say(ui: &mut Ui, text: &str, colour: Color32) {
    ui.add(Label::new(RichText::new(text).color(colour)).wrap());
}
