//! The button that shows that something is soloed, wherever its row is, and clears all solos.

use earfield_project::controls::SourceControl::Solo;
use egui::{Align, Layout, Rect, Ui, UiBuilder};

use super::view::View;
use super::{fields, theme};

/// How many soloed sources the tooltip names.
const MOST_NAMES: usize = 8;

/// Shows the button in the top right corner of `area`, if anything is soloed. Returns the space that it takes.
pub fn show(ui: &mut Ui, view: &mut View, area: Rect) -> Option<Rect> {
    let soloed = Vec::from_iter(view.sources.iter().filter(|source| source.controls[Solo].is_on()));
    let text = match soloed.len() {
        0 => return None,
        1 => "Clear solo".into(),
        count => format!("Clear {count} solos"),
    };
    let names = Vec::from_iter(soloed.iter().take(MOST_NAMES).map(|source| source.title()));
    let more = if soloed.len() > MOST_NAMES { " and more" } else { "" };
    let help = format!("Soloed: {}{more}. Click to hear everything again.", names.join(", "));
    let corner =
        UiBuilder::new().id_salt("solo").max_rect(area).layout(Layout::top_down(Align::Max));
    let button = ui.new_child(corner).add(fields::lit_button(&text, theme::WARNING));
    let button = fields::described(button, "Clear solo", &help);
    if button.clicked() {
        soloed.iter().for_each(|source| view.edits.set(&source.controls[Solo], false));
    }
    Some(button.rect)
}
