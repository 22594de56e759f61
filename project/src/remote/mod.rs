//! Remote control over UDP: head trackers, and ADM-OSC.
//!
//! One set of sockets serves the whole process. A packet goes to every instance that listens on its
//! port. Nothing here can make an audio thread wait, however large or frequent the packets.

mod adm;
mod osc;
mod packet;
mod socket;
#[cfg(test)]
mod tests;
mod tracker;

use std::collections::{BTreeMap, btree_map};
use std::io::ErrorKind;
use std::net::IpAddr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, Weak};

use self::socket::{Answer, Socket};
use crate::listener::Listener;
use crate::parameters::SourceParameters;
use crate::sync::locked;
use crate::worker::{Waker, Worker};

/// A mix or a scene of tracks, as the network sees it.
pub trait Receiver: Send + Sync {
    /// Whether Remote Control is on.
    fn is_listening(&self) -> bool;

    fn listener(&self) -> Arc<Listener>;

    /// The sources, each with its number.
    fn sources(&self) -> Vec<(usize, Arc<SourceParameters>)>;

    /// The user's name for the source with this `number`, or else the host's.
    fn name(&self, number: usize) -> String;

    /// Passes the listener's new values to the audio thread, and repaints the editor.
    fn publish(&self);
}

/// Each receiver, and whether it was listening at the last update of the ports.
type Receivers = Mutex<Vec<(Weak<dyn Receiver>, bool)>>;

/// The process's sockets. They have their own worker thread, so closing a port never waits for a head or a fit.
pub struct Network {
    pub waker: Arc<Waker>,
    _worker: Worker,
    hub: Arc<Hub>,
}

#[derive(Default)]
struct Hub {
    receivers: Arc<Receivers>,
    sockets: Mutex<BTreeMap<u16, Socket>>,
}

/// Dropping this removes a receiver from the network. Only the host's threads drop it.
pub struct Subscription {
    network: Arc<Network>,
    receiver: Weak<dyn Receiver>,
}

impl Network {
    /// The network of this process, which lasts while any instance holds it.
    pub fn shared() -> Arc<Self> {
        static SHARED: Mutex<Weak<Network>> = Mutex::new(Weak::new());
        let mut shared = locked(&SHARED);
        shared.upgrade().unwrap_or_else(|| {
            let (waker, hub): (Arc<Waker>, Arc<Hub>) = Default::default();
            let own = Arc::clone(&hub);
            let _worker = Worker::start("earfield ports", &waker, move || own.update_ports());
            let network = Arc::new(Self { waker, _worker, hub });
            *shared = Arc::downgrade(&network);
            network
        })
    }

    /// Serves `receiver` for as long as it lives. The caller must keep the network alive.
    pub fn add(&self, receiver: Weak<dyn Receiver>) {
        let mut receivers = locked(&self.hub.receivers);
        receivers.retain(|(known, _)| known.strong_count() > 0);
        receivers.push((receiver, false));
        self.waker.wake();
    }

    pub fn subscribe(self: Arc<Self>, receiver: Weak<dyn Receiver>) -> Subscription {
        self.add(receiver.clone());
        Subscription { network: self, receiver }
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        locked(&self.network.hub.receivers).retain(|(known, _)| !known.ptr_eq(&self.receiver));
        self.network.waker.wake();
    }
}

fn live_receivers(receivers: &Receivers) -> Vec<Arc<dyn Receiver>> {
    locked(receivers).iter().filter_map(|(receiver, _)| receiver.upgrade()).collect()
}

impl Hub {
    /// Opens and closes ports as the receivers ask, and retries the ports that failed to open.
    fn update_ports(&self) {
        let (listening, silent): (Vec<_>, Vec<_>) = live_receivers(&self.receivers)
            .into_iter()
            .partition(|receiver| receiver.is_listening());
        // For each port, whether any listener allows packets from other machines.
        let mut wanted = BTreeMap::<u16, bool>::new();
        for listener in listening.iter().map(|receiver| receiver.listener()) {
            for port in listener.ports.get().listened_on() {
                *wanted.entry(port).or_default() |= listener.allows_lan.load(Relaxed);
            }
        }
        let faults = self.open(&wanted);

        for (receiver, is_listening) in
            listening.iter().map(|it| (it, true)).chain(silent.iter().map(|it| (it, false)))
        {
            let (listener, weak) = (receiver.listener(), Arc::downgrade(receiver));
            let mut receivers = locked(&self.receivers);
            let entry = receivers.iter_mut().find(|entry| entry.0.ptr_eq(&weak));
            let was_listening =
                entry.is_some_and(|entry| std::mem::replace(&mut entry.1, is_listening));
            drop(receivers);
            if was_listening && !is_listening {
                listener.allows_lan.store(false, Relaxed);
                *locked(&listener.tracking) = Default::default();
                receiver.sources().iter().for_each(|(_, source)| source.remote.release_all());
                receiver.publish();
            }
            let mut own = Vec::from(listener.ports.get().listened_on());
            own.retain(|port| is_listening && wanted.contains_key(port));
            listener.status.report(|status| {
                status.has_open_port = own.iter().any(|port| !faults.contains_key(port));
                let own_faults = faults.iter().filter(|(port, _)| own.contains(port));
                status.network_faults = own_faults.map(|(_, fault)| fault.clone()).collect();
            });
        }
    }

    /// Opens the `wanted` ports and closes the rest. Returns a message for each port that fails to open.
    fn open(&self, wanted: &BTreeMap<u16, bool>) -> BTreeMap<u16, String> {
        let (mut sockets, mut faults) = (locked(&self.sockets), BTreeMap::new());
        sockets.retain(|port, socket| wanted.get(port) == Some(&socket.allows_lan));
        for (&port, &allows_lan) in wanted {
            let btree_map::Entry::Vacant(entry) = sockets.entry(port) else { continue };
            let receivers = Arc::clone(&self.receivers);
            let receive = move |packet: &[u8], sender| {
                deliver(&live_receivers(&receivers), port, sender, packet)
            };
            match Socket::open(port, allows_lan, receive) {
                Ok(socket) => _ = entry.insert(socket),
                Err(error) if error.kind() == ErrorKind::AddrInUse => {
                    faults.insert(port, format!("Port {port} is taken by another program."));
                }
                Err(error) => {
                    _ = faults.insert(port, format!("Port {port} does not open: {}.", error.kind()))
                }
            }
        }
        faults
    }
}

/// Passes `packet` to each receiver that listens on `port` and accepts `sender`. Returns the answers to queries.
fn deliver(
    receivers: &[Arc<dyn Receiver>],
    port: u16,
    sender: IpAddr,
    packet: &[u8],
) -> Vec<Answer> {
    let (packet, mut answers) = (packet::Packet::read(packet), Vec::new());
    for receiver in receivers.iter().filter(|receiver| receiver.is_listening()) {
        let listener = receiver.listener();
        let ports = listener.ports.get();
        if ports.listened_on().contains(&port)
            && (sender.is_loopback() || listener.allows_lan.load(Relaxed))
        {
            packet.apply(&**receiver, &mut |message| {
                // Where several instances have the same address, the oldest answers.
                let is_new =
                    answers.iter().all(|known: &Answer| known.message.addr != message.addr);
                if is_new && answers.len() < socket::MOST_ANSWERS {
                    answers.push(Answer { port: ports.answers, message });
                }
            });
        }
    }
    answers
}
