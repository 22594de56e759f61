//! The UDP ports and other settings of remote control.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::sync::locked;
use crate::worker::Waker;

/// The UDP port for each protocol. Every port in fact accepts every protocol.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Ports {
    pub adm: u16,
    pub osc_tracker: u16,
    pub opentrack: u16,
    /// The port on the sender's machine that receives the answers to queries.
    #[serde(default = "usual_answer_port")]
    pub answers: u16,
    /// Whether SPARTA's angles turn as in AmbiBIN, and not as in Binauraliser.
    #[serde(default)]
    pub is_for_ambibin: bool,
}

const fn usual_answer_port() -> u16 {
    4002
}

impl Default for Ports {
    fn default() -> Self {
        Self {
            adm: 4001,
            osc_tracker: 9000,
            opentrack: 4242,
            answers: usual_answer_port(),
            is_for_ambibin: false,
        }
    }
}

impl Ports {
    pub fn listened_on(self) -> [u16; 3] {
        [self.adm, self.osc_tracker, self.opentrack]
    }
}

/// Holds the port settings, and wakes the network's worker when they change.
pub struct PortSlot {
    ports: Mutex<Ports>,
    /// Wakes the worker that opens and closes the ports.
    pub network: Arc<Waker>,
}

impl PortSlot {
    pub fn new(network: &Arc<Waker>) -> Self {
        Self { ports: Mutex::default(), network: Arc::clone(network) }
    }

    pub fn get(&self) -> Ports {
        *locked(&self.ports)
    }

    pub fn replace(&self, ports: Ports) {
        *locked(&self.ports) = ports;
        self.network.wake();
    }
}
