//! The UDP ports of remote control.

use std::sync::{Arc, Mutex};

use nice_plug::params::persist::PersistentField;
use serde::{Deserialize, Serialize};

use crate::sync::locked;
use crate::worker::Waker;

/// Each protocol's usual port. Any of them understands every protocol.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Ports {
    pub adm: u16,
    pub osc_tracker: u16,
    pub opentrack: u16,
}

impl Default for Ports {
    fn default() -> Self {
        Self { adm: 4001, osc_tracker: 9000, opentrack: 4242 }
    }
}

/// Holds the ports among the parameters, so that they are saved with them.
#[derive(Default)]
pub struct PortSlot {
    pub numbers: Mutex<Ports>,
    /// Woken by every change that opens or closes a port.
    pub worker: Arc<Waker>,
}

impl PersistentField<'_, Ports> for PortSlot {
    fn set(&self, ports: Ports) {
        *locked(&self.numbers) = ports;
        self.worker.wake();
    }

    fn map<F: Fn(&Ports) -> R, R>(&self, look: F) -> R {
        look(&locked(&self.numbers))
    }
}
