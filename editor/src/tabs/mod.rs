//! The tabs, which hold the settings that apply to all sources.

mod axes;
mod comparison;
mod engine;
mod head;
mod headphones;
mod notes;
mod plot;
mod room;
mod silence;
mod tracking;

use earfield_project::head::{Defaults, HeadRequest};
use egui::{ScrollArea, Ui};

use self::comparison::Comparison;
use self::head::HeadTab;
use self::headphones::HeadphonesTab;
use self::room::RoomTab;
use super::subject::Subject;
use super::view::View;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Head,
    Compare,
    Headphones,
    Room,
    Tracking,
    Engine,
}

#[derive(Default)]
pub struct Tabs {
    open: Tab,
    head: HeadTab,
    pub comparison: Comparison,
    headphones: HeadphonesTab,
    room: RoomTab,
    pub defaults: Defaults,
}

impl Tabs {
    /// While the tabs are folded, only their titles show, and a click on a title unfolds them.
    pub fn show(&mut self, ui: &mut Ui, view: &mut View, is_folded: bool) {
        ui.horizontal(|ui| {
            for (tab, title) in [
                (Tab::Head, "Head"),
                (Tab::Compare, "Compare"),
                (Tab::Headphones, "Headphones"),
                (Tab::Room, "Room"),
                (Tab::Tracking, "Tracking"),
                (Tab::Engine, "Engine"),
            ] {
                if (tab != Tab::Engine || matches!(view.subject, Subject::Mix(_)))
                    && ui.selectable_label(self.open == tab && !is_folded, title).clicked()
                {
                    (self.open, view.session.shows_more_controls) = (tab, false);
                }
            }
        });
        if !is_folded {
            self.show_open_tab(ui, view);
        }
        let requests = [
            self.head.file.take(ui, &view.listener.status).map(HeadRequest::File),
            self.headphones.file.take(ui, &view.listener.status).map(HeadRequest::Headphones),
            self.room.file.take(ui, &view.listener.status).map(HeadRequest::Room),
        ];
        requests.into_iter().flatten().for_each(|request| view.listener.request_head(request));
        if self.open != Tab::Compare || is_folded {
            self.comparison.stop(view.subject);
        }
        self.comparison.follow(ui, view);
    }

    fn show_open_tab(&mut self, ui: &mut Ui, view: &mut View) {
        ui.add_space(2.0);
        let height = ui.available_height();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.open {
            Tab::Head => self.head.show(ui, view, &self.defaults, height),
            Tab::Compare => self.comparison.show(ui, view, &self.defaults),
            Tab::Headphones => self.headphones.show(ui, view, &self.defaults, height),
            Tab::Room => self.room.show(ui, view),
            Tab::Tracking => tracking::show(ui, view),
            Tab::Engine => {
                if let Subject::Mix(mix) = view.subject {
                    engine::show(ui, view, &mix.params);
                }
            }
        });
    }
}
