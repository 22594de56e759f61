//! Remote control over UDP: head trackers, and ADM-OSC.
//!
//! Network threads write one [`Remote`] and hand copies to the audio thread through a triple buffer,
//! so no packet, however large or frequent, can make that wait.

mod listener;
mod overrides;
mod protocols;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use earfield_dsp::Orientation;
use nice_plug_egui::RepaintNotifier;

use self::listener::Listeners;
pub use self::overrides::Overrides;
use crate::params::{Parameters, SOURCES};
use crate::sync::locked;

/// All that the network has said.
#[derive(Clone)]
pub struct Remote {
    pub sources: [Overrides; SOURCES],
    tracked: Orientation,
    /// What the tracker said when the user faced ahead.
    centre: Orientation,
}

impl Default for Remote {
    fn default() -> Self {
        Self {
            sources: [Overrides::default(); SOURCES],
            tracked: Orientation::default(),
            centre: Orientation::default(),
        }
    }
}

impl Remote {
    /// The tracked head, with yaw, pitch and roll `inverted` as asked.
    pub fn orientation(&self, inverted: [bool; 3]) -> Orientation {
        let head = self.centre.inverse().then(self.tracked);
        if inverted == [false; 3] {
            return head;
        }
        let angles = head.angles();
        let [yaw, pitch, roll] =
            [0, 1, 2].map(|axis| if inverted[axis] { -angles[axis] } else { angles[axis] });
        Orientation::new(yaw, pitch, roll)
    }
}

/// What the network threads, the worker and the editor share. The audio thread never locks it.
#[derive(Default)]
pub struct Inbox {
    pub remote: Remote,
    pub last_packet: Option<Instant>,
    memory: protocols::Memory,
    to_audio: Option<triple_buffer::Input<Remote>>,
}

impl Inbox {
    fn publish(&mut self) {
        if let Some(to_audio) = &mut self.to_audio {
            to_audio.write(self.remote.clone());
        }
    }
}

#[derive(Default)]
pub struct RemoteControl {
    pub inbox: Arc<Mutex<Inbox>>,
    /// Set only by the user in the editor, and never saved: a project cannot open the machine to
    /// the network.
    pub allows_lan: AtomicBool,
    listeners: Mutex<Option<Listeners>>,
}

impl RemoteControl {
    /// The audio thread's end. There is one at a time.
    pub fn subscribe(&self) -> triple_buffer::Output<Remote> {
        let mut inbox = locked(&self.inbox);
        let (input, output) = triple_buffer::triple_buffer(&inbox.remote);
        inbox.to_audio = Some(input);
        output
    }

    pub fn change(&self, change: impl FnOnce(&mut Remote)) {
        let mut inbox = locked(&self.inbox);
        change(&mut inbox.remote);
        inbox.publish();
    }

    /// Makes the way the listener faces now straight ahead.
    pub fn recentre(&self) {
        self.change(|remote| remote.centre = remote.tracked);
    }

    /// Opens or closes the ports as `params` ask, and tries again those that would not open. Returns a
    /// sentence for each that still will not.
    pub fn follow(&self, params: &Arc<Parameters>, repaint: &RepaintNotifier) -> Vec<String> {
        let is_on = params.remote_control.value();
        let wanted = is_on
            .then(|| (*locked(&params.ports.numbers), self.allows_lan.load(Ordering::Relaxed)));
        let mut listeners = locked(&self.listeners);
        let has_faults = listeners.as_ref().is_some_and(|listeners| !listeners.faults.is_empty());
        if has_faults || listeners.as_ref().map(|listeners| listeners.address) != wanted {
            *listeners = None;
            *listeners =
                wanted.map(|address| Listeners::start(address, params, &self.inbox, repaint));
            if !is_on {
                self.allows_lan.store(false, Ordering::Relaxed);
                locked(&self.inbox).memory = Default::default();
                self.change(|remote| *remote = Remote::default());
            }
        }
        listeners.as_ref().map(|listeners| listeners.faults.clone()).unwrap_or_default()
    }
}
