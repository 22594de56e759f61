//! Parameter edits, recorded for undo. Each is part of a gesture that lasts while the mouse button is down.
//!
//! An edit of a selected source goes to the whole selection, as on a mixing desk: a drag keeps the differences between
//! the sources, and any other edit makes the sources equal.

use std::sync::{Arc, Weak};

use earfield_dsp::Direction;
use earfield_project::controls::{Kind, Row, SourceControl, Unit};
use earfield_project::link::HostLink;
use earfield_project::parameters::{Parameter, SourceParameters};
use earfield_project::path::DrawnPoints;

use super::history::{Change, History};

pub struct Edits {
    own: Arc<HostLink>,
    /// The host links of all parameters that the editor shows.
    pub links: Vec<Arc<HostLink>>,
    /// The parameters that the user can edit in the selected sources.
    pub selection: Vec<Arc<Parameter>>,
    /// The parameters that the drag in progress moves, with their values before the drag.
    drag_starts: Vec<(Arc<Parameter>, f32)>,
    /// The instances whose drawn paths the gesture in progress has changed. Their hosts are told once, at its end.
    redrawn: Vec<Weak<HostLink>>,
    pub history: History,
}

impl Edits {
    pub fn new(own: &Arc<HostLink>) -> Self {
        let (links, selection, drag_starts, redrawn, history) = Default::default();
        Self { own: Arc::clone(own), links, selection, drag_starts, redrawn, history }
    }

    /// The plain value that is heard. While the user holds the control, the host's modulation is left out.
    pub fn get(&self, parameter: &Parameter) -> f32 {
        if parameter.is_held() { parameter.own_value() } else { parameter.value() }
    }

    /// Sets a `plain` value, which is clamped to the parameter's range.
    pub fn set(&mut self, parameter: &Arc<Parameter>, plain: impl Into<f32>) {
        let (low, high) = parameter.row.range().into_inner();
        let (before, after) = (parameter.own_value(), plain.into().clamp(low, high));
        let owner = self.links.iter().find(|link| link.parameters.contains(parameter));
        if let Some(owner) = owner.filter(|_| after != before) {
            self.own.edit(owner, parameter, after);
            self.history.record(Change::Parameter(
                Arc::downgrade(owner),
                Arc::clone(parameter),
                [before, after],
            ));
        }
    }

    /// As [`Self::set`]. If `parameter` is a selected source's, all selected sources get the value.
    pub fn set_selected(&mut self, parameter: &Arc<Parameter>, plain: impl Into<f32>) {
        let plain = plain.into();
        self.set(parameter, plain);
        self.followers(parameter).iter().for_each(|follower| self.set(follower, plain));
    }

    /// As [`Self::set`]. If `parameter` is a selected source's, all selected sources change by as much. A source that
    /// meets the end of the range comes back with the drag.
    pub fn drag_selected(&mut self, parameter: &Arc<Parameter>, plain: f32) {
        let from = self.drag_start(parameter);
        self.set(parameter, plain);
        for follower in self.followers(parameter) {
            let start = self.drag_start(&follower);
            self.set(&follower, dragged(parameter.row, start, (from, plain)));
        }
    }

    /// Sets the points of a `source`'s drawn path.
    pub fn set_drawn(&mut self, source: &Arc<SourceParameters>, points: DrawnPoints) {
        let (before, path) = (source.drawn.points(), &source[SourceControl::Path]);
        let owner = self.links.iter().find(|link| link.parameters.contains(path));
        let Some(owner) = owner.filter(|_| points != before).map(Arc::downgrade) else { return };
        source.drawn.set(points.clone());
        if !self.redrawn.iter().any(|known| known.ptr_eq(&owner)) {
            self.redrawn.push(owner.clone());
        }
        self.history.record(Change::Drawn(owner, Arc::clone(source), [before, points]));
    }

    /// The same control in the other selected sources, if `parameter` is a selected source's.
    fn followers(&self, parameter: &Arc<Parameter>) -> Vec<Arc<Parameter>> {
        let same_control =
            self.selection.iter().filter(|each| std::ptr::eq(each.row, parameter.row));
        let (own, others): (Vec<_>, Vec<_>) =
            same_control.cloned().partition(|each| Arc::ptr_eq(each, parameter));
        if own.is_empty() { Vec::new() } else { others }
    }

    fn drag_start(&mut self, parameter: &Arc<Parameter>) -> f32 {
        match self.drag_starts.iter().find(|(known, _)| Arc::ptr_eq(known, parameter)) {
            Some(&(_, start)) => start,
            None => self.drag_starts.push_mut((Arc::clone(parameter), self.get(parameter))).1,
        }
    }

    /// Returns whether there was anything to undo, or to redo.
    pub fn undo(&mut self, is_redo: bool) -> bool {
        self.history.undo_or_redo(is_redo, &self.own)
    }

    /// Call when the mouse button is up.
    pub fn end_gestures(&mut self) {
        self.drag_starts.clear();
        self.redrawn
            .drain(..)
            .filter_map(|owner| owner.upgrade())
            .for_each(|owner| owner.mark_dirty());
        self.own.end_gestures();
    }
}

/// What becomes of a value that was `start`, when the same control of another source is dragged `from` one value `to`
/// another. What is Off stays Off, azimuths go round, and lengths keep their ratio.
fn dragged(row: &Row, start: f32, (from, to): (f32, f32)) -> f32 {
    let lowest = *row.range().start();
    match row.kind {
        _ if start == from => to,
        Kind::Number(Unit::DecibelsOrOff | Unit::HertzOrOff, _) if start <= lowest => start,
        _ if row.is_periodic() => Direction::new(start + (to - from), 0.0).azimuth(),
        _ if lowest > 0.0 => start * (to / from),
        _ => start + (to - from),
    }
}
