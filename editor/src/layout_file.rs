//! Imports a loudspeaker layout from a file.

use std::path::Path;

use earfield_dsp::Layout;
use earfield_project::controls::{CHANNELS_MODE, Control, SourceControl};
use earfield_project::mix::Mix;
use earfield_project::status::cause;
use egui::{Popup, PopupCloseBehavior, Ui};

use super::file_chooser::FileChooser;
use super::view::View;
use super::{fields, layout_menu};

pub struct LayoutFile(FileChooser);

impl Default for LayoutFile {
    fn default() -> Self {
        Self(FileChooser::new("Layout", &["json"]))
    }
}

impl LayoutFile {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, mix: &Mix) {
        let help = "Your own loudspeakers, from IEM or SPARTA. Switches the inputs to Channels, and moves each source to its loudspeaker.";
        let button = fields::described(ui.button("File…"), "Layout file", help);
        Popup::from_toggle_button_response(&button)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| {
                ui.set_width(380.0);
                ui.horizontal(|ui| self.0.show(ui, help));
            });
        if let Some(path) = self.0.take(ui, &view.listener.status) {
            Popup::close_all(ui.ctx());
            let explain = |cause| format!("The layout {} did not open: {cause}.", path.display());
            let error = import(view, mix, &path).err().map(explain);
            view.listener.status.report(|status| status.error = error);
        }
    }
}

fn import(view: &mut View, mix: &Mix, path: &Path) -> Result<(), String> {
    let layout = Layout::open(path).map_err(|error| cause(&error))?;
    if layout.channels() > mix.sources.len() {
        return Err(format!(
            "it has {} channels, and the plugin {}",
            layout.channels(),
            mix.sources.len()
        ));
    }
    view.edits.set(&mix.params[Control::InputMode], CHANNELS_MODE);
    layout_menu::set(view.edits, &mix.params, None);
    for speaker in layout.speakers() {
        view.session.known.insert(speaker.channel);
        view.move_source(&mix.sources[speaker.channel], speaker.direction, 1.0);
        view.edits.set(
            &mix.sources[speaker.channel][SourceControl::Gain],
            20.0 * speaker.gain.abs().log10(),
        );
    }
    Ok(())
}
