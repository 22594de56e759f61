//! A snapshot of the project for one frame, and the edits that the user can make through it.

use std::sync::Arc;

use earfield_dsp::{Direction, Orientation};
use earfield_project::controls::SourceControl::{Azimuth, Distance, Elevation};
use earfield_project::head::HeadSound;
use earfield_project::link::HostLink;
use earfield_project::listener::{Listener, SoundControls};
use earfield_project::parameters::{Override, SourceParameters};
use earfield_project::sounds::NamedSound;
use earfield_project::status::Status;
use earfield_project::sync::locked;

use super::edits::Edits;
use super::history::Change;
use super::session::Session;
use super::sources::{self, ShownSource};
use super::subject::Subject;

pub struct View<'a> {
    pub subject: &'a Subject,
    pub listener: Arc<Listener>,
    /// The host link to notify of changes to the listener that are not parameters.
    pub listener_host: Arc<HostLink>,
    pub edits: &'a mut Edits,
    pub session: &'a mut Session,
    pub status: Status,
    pub sources: Vec<ShownSource>,
    pub orientation: Orientation,
    pub time: f64,
}

impl<'a> View<'a> {
    /// Also updates the meters and trails, and asks for another frame while any of them moves.
    pub fn new(
        subject: &'a Subject,
        edits: &'a mut Edits,
        session: &'a mut Session,
        ui: &egui::Ui,
    ) -> Self {
        let time = ui.input(|input| input.time);
        session.frame_seconds = ui.input(|input| input.stable_dt);
        session.follow_ears(&subject.meters().ears);
        let ((listener, listener_host), sources) =
            (subject.listener(), sources::shown(subject, edits, session));
        listener.show_head();
        session.selected.retain(|&index| sources.iter().any(|source| source.index == index));
        let selected = sources.iter().filter(|source| session.selected.contains(&source.index));
        edits.selection = selected.flat_map(ShownSource::editable).cloned().collect();
        let mut is_moving = session.ear_levels != [0.0; 2];
        for source in &sources {
            is_moving |=
                session.extend_trail(source.index, time, (source.direction, source.distance))
                    || source.level > 0.0;
        }
        if is_moving {
            ui.ctx().request_repaint();
        }
        let (status, orientation) =
            (subject.status(), listener.snapshot(listener.tracker_reading()).listener.orientation);
        Self {
            subject,
            listener,
            listener_host,
            edits,
            session,
            status,
            sources,
            orientation,
            time,
        }
    }

    /// In the list's order.
    pub fn selected(&self) -> impl Iterator<Item = &ShownSource> {
        self.sources.iter().filter(|source| self.session.selected.contains(&source.index))
    }

    /// The selected sources that the user can move.
    pub fn movable(&self) -> Vec<ShownSource> {
        self.selected().filter(|source| source.speaker.is_none()).cloned().collect()
    }

    /// Moves a source so that its puck comes to `direction`.
    pub fn move_puck(&mut self, source: &ShownSource, direction: Direction, distance: f32) {
        let (direction, distance) = source.heard.angles_for(direction, distance);
        self.move_source(&source.controls, direction, distance);
    }

    /// Sets a source's position parameters, and takes its position back from remote control.
    pub fn move_source(
        &mut self,
        controls: &SourceParameters,
        direction: Direction,
        distance: f32,
    ) {
        controls.remote.release(&Override::PLACE);
        let values = [
            (Azimuth, direction.azimuth()),
            (Elevation, direction.elevation()),
            (Distance, distance),
        ];
        for (param, value) in values.map(|(control, value)| (&controls[control], value)) {
            // A value that the move does not change must not be recorded as an edit.
            if (self.edits.get(param) - value).abs() > 1e-4 {
                self.edits.set(param, value);
            }
        }
    }

    /// Records for undo that the head tone has changed from `before`, if it has.
    pub fn record_head_tone(&mut self, before: f32) {
        let values = [before, self.listener.head.sound().tone_percent];
        if values[0] != values[1] {
            let (owner, listener) =
                (Arc::downgrade(&self.listener_host), Arc::downgrade(&self.listener));
            self.edits.history.record(Change::HeadTone(owner, listener, values));
        }
    }

    /// What a sound sets in this mix, or in this track's scene.
    pub fn sound_controls(&self) -> SoundControls {
        match self.subject {
            Subject::Mix(mix) => mix.sound_controls(),
            Subject::Track(track) => track.scene().sound_controls(),
        }
    }

    /// Sets all the values of `sound`, as one step to undo.
    pub fn choose_sound(&mut self, sound: &NamedSound) {
        let tone = self.listener.head.sound().tone_percent;
        let needs_saving = self
            .sound_controls()
            .choose(&sound.values, |parameter, plain| self.edits.set(parameter, plain));
        self.record_head_tone(tone);
        if needs_saving {
            self.listener_host.mark_dirty();
        }
        self.session.last_sound.clone_from(&sound.name);
    }

    /// Applies a finished change and marks the project dirty, which makes one step in the host's undo history.
    pub fn set_sound(&self, change: impl FnOnce(&mut HeadSound)) {
        self.listener.change_sound(change);
        self.listener_host.mark_dirty();
    }

    pub fn rename(&mut self, source: &ShownSource, name: String) {
        let number = source.index + 1;
        *locked(&source.controls.remote.name) = None;
        let before = source.owner.rename(number, &name);
        self.edits.history.record(Change::Name(source.owner.downgrade(), number, [before, name]));
    }

    /// Selects only this source, or with `adds` toggles it in the selection.
    pub fn click(&mut self, index: usize, adds: bool) {
        if !adds {
            self.session.selected.clear();
        }
        if !self.session.selected.insert(index) {
            self.session.selected.remove(&index);
        }
        (self.session.last_clicked, self.session.revealed) = (Some(index), Some(index));
    }

    /// Adds the rows from the last one clicked to this source's to the selection.
    pub fn select_up_to(&mut self, index: usize) {
        let row_of = |index| self.sources.iter().position(|source| source.index == index);
        let Some(to) = row_of(index) else { return };
        let from = self.session.last_clicked.and_then(row_of).unwrap_or(to);
        let rows = &self.sources[from.min(to)..=from.max(to)];
        self.session.selected.extend(rows.iter().map(|source| source.index));
    }
}
