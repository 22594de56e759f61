//! Changes to parameters, each within a gesture that lasts while the mouse button is down.

use std::sync::Arc;

use nice_plug::prelude::Param;

use crate::host::HostLink;

pub struct Edits(pub Arc<HostLink>);

impl Edits {
    /// The value that plays, unless the user holds the control: then without the host's modulation.
    pub fn get<P: Param>(&self, param: &P) -> P::Plain {
        match self.0.parameters.is_held(param.as_ptr()) {
            true => param.unmodulated_plain_value(),
            false => param.modulated_plain_value(),
        }
    }

    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.0.edit(param, value);
    }
}
