//! Keeps a panic in the editor from reaching the host. On Windows the editor runs on the host's thread.

use std::sync::Arc;

use earfield_project::link::HostLink;

use super::Content;

/// After a panic the window shows only the instance's error message.
pub struct Guarded<C> {
    content: C,
    link: Arc<HostLink>,
    has_panicked: bool,
}

impl<C: Content> Guarded<C> {
    pub fn new(content: C, link: &Arc<HostLink>) -> Self {
        Self { content, link: Arc::clone(link), has_panicked: false }
    }

    /// Runs `work` on the content, unless the content has panicked before.
    pub fn with<T>(&mut self, work: impl FnOnce(&mut C) -> T) -> Option<T> {
        let result = (!self.has_panicked).then(|| self.link.guard(|| work(&mut self.content)))?;
        self.has_panicked = result.is_none();
        result
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        if self.has_panicked {
            egui::CentralPanel::default()
                .show(ui, |ui| ui.label(self.link.failure().unwrap_or_default()));
        }
        self.with(|content| content.show(ui));
    }
}
