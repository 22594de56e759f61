//! Changes to parameters, each within a gesture that lasts while the mouse button is down.

use std::sync::Arc;

use nice_plug::prelude::Param;

use super::history::{Change, History};
use crate::host::HostLink;

pub struct Edits {
    own: Arc<HostLink>,
    /// The links of all parameters that the editor shows.
    pub links: Vec<Arc<HostLink>>,
    pub history: History,
}

impl Edits {
    pub fn new(own: &Arc<HostLink>) -> Self {
        Self { own: Arc::clone(own), links: Vec::new(), history: History::default() }
    }

    /// The value that plays, unless the user holds the control: then without the host's modulation.
    pub fn get<P: Param>(&self, param: &P) -> P::Plain {
        let is_modulated =
            param.modulated_normalized_value() != param.unmodulated_normalized_value();
        match is_modulated && self.links.iter().any(|link| link.parameters.is_held(param.as_ptr()))
        {
            true => param.unmodulated_plain_value(),
            false => param.modulated_plain_value(),
        }
    }

    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        let (pointer, before) =
            (param.as_ptr(), param.preview_normalized(param.unmodulated_plain_value()));
        let after = param.preview_normalized(value);
        let owner = self.links.iter().find(|link| link.parameters.find(pointer).is_some());
        if let Some(owner) = owner.filter(|_| after != before) {
            self.own.edit(owner, pointer, after);
            self.history.record(Change::Parameter(Arc::downgrade(owner), pointer, [before, after]));
        }
    }

    /// Returns whether there was anything to undo, or to redo.
    pub fn undo(&mut self, is_redo: bool) -> bool {
        self.history.go(is_redo, &self.own)
    }

    /// The mouse button is up.
    pub fn end_gestures(&mut self) {
        self.own.end_gestures();
    }
}
