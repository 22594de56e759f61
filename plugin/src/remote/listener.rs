//! A thread for each open port.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, UdpSocket};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use nice_plug_egui::RepaintNotifier;

use super::{Inbox, protocols};
use crate::params::{Parameters, Ports};
use crate::sync::locked;

/// How soon a thread notices that it is to end.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Dropping it closes the ports.
pub(super) struct Listeners {
    /// The ports, and whether other machines can reach them.
    pub address: (Ports, bool),
    pub faults: Vec<String>,
    is_closing: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Listeners {
    pub fn start(
        address: (Ports, bool),
        params: &Arc<Parameters>,
        inbox: &Arc<Mutex<Inbox>>,
        repaint: &RepaintNotifier,
    ) -> Self {
        let (Ports { adm, osc_tracker, opentrack }, allows_lan) = address;
        let mut listeners =
            Self { address, faults: Vec::new(), is_closing: Arc::default(), threads: Vec::new() };
        for port in std::collections::BTreeSet::from([adm, osc_tracker, opentrack]) {
            let (params, inbox, repaint, is_closing) =
                (params.clone(), inbox.clone(), repaint.clone(), listeners.is_closing.clone());
            let start = || -> io::Result<JoinHandle<()>> {
                let socket = UdpSocket::bind((
                    if allows_lan { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST },
                    port,
                ))?;
                socket.set_read_timeout(Some(POLL_INTERVAL))?;
                thread::Builder::new().name("earfield remote".into()).spawn(move || {
                    let mut packet = vec![0; 1 << 16];
                    while !is_closing.load(Ordering::Relaxed) {
                        if let Ok(len) = socket.recv(&mut packet) {
                            repaint.request_repaint_with(receive(
                                &packet[..len],
                                &params,
                                &mut locked(&inbox),
                            ));
                        }
                    }
                })
            };
            match start() {
                Ok(thread) => listeners.threads.push(thread),
                Err(error) if error.kind() == ErrorKind::AddrInUse => {
                    listeners.faults.push(format!(
                        "Port {port} is taken by another program or another Earfield."
                    ));
                }
                Err(error) => listeners.faults.push(format!("Port {port} does not open: {error}.")),
            }
        }
        listeners
    }
}

/// Returns whether the packet meant anything.
pub(super) fn receive(packet: &[u8], params: &Parameters, inbox: &mut Inbox) -> bool {
    let is_understood = protocols::apply(packet, params, &mut inbox.memory, &mut inbox.remote);
    if is_understood {
        inbox.last_packet = Some(Instant::now());
        inbox.publish();
    }
    is_understood
}

impl Drop for Listeners {
    fn drop(&mut self) {
        self.is_closing.store(true, Ordering::Relaxed);
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}
