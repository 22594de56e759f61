//! Parameter edits, recorded for undo. Each is part of a gesture that lasts while the mouse button is down.

use std::sync::Arc;

use earfield_project::link::HostLink;
use earfield_project::parameters::Parameter;

use super::history::{Change, History};

pub struct Edits {
    own: Arc<HostLink>,
    /// The host links of all parameters that the editor shows.
    pub links: Vec<Arc<HostLink>>,
    pub history: History,
}

impl Edits {
    pub fn new(own: &Arc<HostLink>) -> Self {
        Self { own: Arc::clone(own), links: Vec::new(), history: History::default() }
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

    /// Returns whether there was anything to undo, or to redo.
    pub fn undo(&mut self, is_redo: bool) -> bool {
        self.history.undo_or_redo(is_redo, &self.own)
    }

    /// Call when the mouse button is up.
    pub fn end_gestures(&mut self) {
        self.own.end_gestures();
    }
}
