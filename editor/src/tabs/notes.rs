//! Widgets that several tabs share: a file's loading progress, errors and warnings, and the Make default button.

use egui::{ProgressBar, Ui};

use super::super::view::View;
use super::super::{fields, theme};

pub fn progress_and_error(ui: &mut Ui, view: &View) {
    if let Some((doing, done)) = &view.status.progress {
        ui.add(ProgressBar::new(*done).text(doing).desired_height(18.0));
    }
    if let Some(error) = &view.status.error {
        ui.colored_label(theme::ERROR, error);
    }
}

pub fn warnings(ui: &mut Ui, name: &str, warnings: &[String]) {
    for warning in warnings {
        ui.colored_label(theme::WARNING, format!("{name}: {warning}."));
    }
}

/// The Make default button. `what` is the kind of setting, `name` is the current choice, and `keep` saves that choice
/// as the default.
pub fn default_button(
    ui: &mut Ui,
    view: &View,
    (what, name): (&str, &str),
    keep: impl FnOnce() -> Result<(), String>,
) {
    let id = egui::Id::unique(("default", what));
    let is_kept = ui.data(|data| data.get_temp::<String>(id)).is_some_and(|kept| kept == name);
    let button = ui.button(if is_kept { "Is the default" } else { "Make default" });
    if fields::described(
        button,
        &format!("Default {what}"),
        &format!("New projects start with this choice of {what}."),
    )
    .clicked()
    {
        match keep() {
            Ok(()) => ui.data_mut(|data| _ = data.insert_temp(id, name.to_owned())),
            Err(error) => view.listener.status.report(|status| status.error = Some(error)),
        }
    }
}
