//! The settings that are not a source's, in four tabs.

mod engine;
mod head;
mod plot;
mod room;
mod tracking;

use egui::{ScrollArea, Ui};

use self::head::HeadTab;
use super::subject::Subject;
use super::view::View;
use crate::head::HeadRequest;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Head,
    Room,
    Tracking,
    Engine,
}

#[derive(Default)]
pub struct Tabs {
    open: Tab,
    head: HeadTab,
}

impl Tabs {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View) {
        ui.horizontal(|ui| {
            for (tab, title) in [
                (Tab::Head, "Head"),
                (Tab::Room, "Room"),
                (Tab::Tracking, "Tracking"),
                (Tab::Engine, "Engine"),
            ] {
                if tab != Tab::Engine || matches!(view.subject, Subject::Buses(_)) {
                    ui.selectable_value(&mut self.open, tab, title);
                }
            }
        });
        ui.add_space(2.0);
        let height = ui.available_height();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.open {
            Tab::Head => self.head.show(ui, view, height),
            Tab::Room => room::show(ui, view),
            Tab::Tracking => tracking::show(ui, view),
            Tab::Engine => {
                if let Subject::Buses(shared) = view.subject {
                    engine::show(ui, view, &shared.params);
                }
            }
        });
        if let Some(path) = self.head.file.take(ui, view) {
            view.listener.request_head(HeadRequest::File(path));
        }
    }
}
