//! A JACK client with named inputs and two ears. The library is loaded only when this is tried.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result, anyhow, ensure};
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control,
    NotificationHandler, Port, PortFlags, PortSpec, ProcessHandler, ProcessScope,
};

use super::{LONGEST_BLOCK, Timing};
use crate::deck::{Changer, MOST_PORTS, Slot};

const EARS: [&str; 2] = ["left_ear", "right_ear"];
/// Programs that name their ports anew each time would otherwise fill the settings.
const MOST_CONNECTIONS: usize = 512;

/// Each is the short name of one of our ports, and the full name of another program's.
pub type Connections = BTreeSet<(String, String)>;

pub struct Jack {
    client: AsyncClient<Shutdown, Process>,
    pub inputs: Vec<String>,
    has_stopped: Arc<AtomicBool>,
    /// The server's ports when they were last looked at.
    seen: Option<BTreeSet<String>>,
}

struct Shutdown(Arc<AtomicBool>);

impl NotificationHandler for Shutdown {
    #[expect(
        unsafe_code,
        reason = "it may be called like a signal handler, and so only sets a flag"
    )]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.store(true, SeqCst);
    }
}

struct Process {
    inputs: Vec<Port<AudioIn>>,
    ears: [Port<AudioOut>; 2],
    slot: Slot,
}

impl ProcessHandler for Process {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let mut inputs = [&[][..]; MOST_PORTS];
        inputs.iter_mut().zip(&self.inputs).for_each(|(input, port)| *input = port.as_slice(scope));
        self.slot.process(&inputs, self.ears.each_mut().map(|ear| ear.as_mut_slice(scope)));
        Control::Continue
    }
}

impl Jack {
    pub fn open(inputs: &[String]) -> Result<(Self, Changer)> {
        let (client, _) = Client::new("earfield", ClientOptions::NO_START_SERVER).map_err(
            |error| match error {
                jack::Error::LibraryError(_) => anyhow!("JACK is not installed"),
                _ => anyhow!("there is no JACK server"),
            },
        )?;
        let ports = inputs.iter().map(|name| client.register_port(name, AudioIn::default()));
        let ports = ports.collect::<Result<_, _>>().context("JACK has no room for the ports")?;
        let [left, right] = EARS.map(|name| client.register_port(name, AudioOut::default()));
        let ((slot, changer), has_stopped) = (Slot::new(client.sample_rate()), Arc::default());
        let process = Process { inputs: ports, ears: [left?, right?], slot };
        let client = client
            .activate_async(Shutdown(Arc::clone(&has_stopped)), process)
            .context("JACK did not start")?;
        Ok((Self { client, inputs: inputs.into(), has_stopped, seen: None }, changer))
    }

    pub fn name(&self) -> &str {
        self.client.as_client().name()
    }

    pub fn timing(&self) -> Result<Timing> {
        ensure!(!self.has_stopped.load(SeqCst), "the JACK server has stopped");
        let client = self.client.as_client();
        Ok(Timing {
            sample_rate: client.sample_rate(),
            block: (client.buffer_size() as usize).clamp(16, LONGEST_BLOCK),
        })
    }

    /// A known connection is made when its other port appears, and forgotten when the user undoes it.
    pub fn keep(&mut self, known: &mut Connections) {
        let client = self.client.as_client();
        let present: BTreeSet<String> =
            client.ports(None, None, PortFlags::empty()).into_iter().collect();
        let is_new = |port: &String| self.seen.as_ref().is_none_or(|seen| !seen.contains(port));
        known
            .iter()
            .filter(|(_, other)| present.contains(other) && is_new(other))
            .for_each(|pair| self.connect(pair));
        if self.seen.is_none()
            && !known.iter().any(|(own, other)| EARS.contains(&&**own) && present.contains(other))
        {
            let (audio, flags) = (AudioIn::default(), PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL);
            let physical = client.ports(None, Some(audio.jack_port_type()), flags);
            EARS.map(String::from).into_iter().zip(physical).for_each(|pair| self.connect(&pair));
        }
        // A server that is going down has undone them itself.
        if self.has_stopped.load(SeqCst) {
            return;
        }
        for own in self.inputs.iter().map(String::as_str).chain(EARS) {
            let Some(port) = client.port_by_name(&self.full_name(own)) else { continue };
            let connected = port.get_connections();
            // PipeWire takes a moment to make one.
            known.retain(|(name, other)| {
                name != own
                    || !present.contains(other)
                    || is_new(other)
                    || connected.contains(other)
            });
            let room = MOST_CONNECTIONS.saturating_sub(known.len());
            known.extend(connected.into_iter().take(room).map(|other| (own.into(), other)));
        }
        self.seen = Some(present);
    }

    fn full_name(&self, own: &str) -> String {
        format!("{}:{own}", self.name())
    }

    fn connect(&self, (own, other): &(String, String)) {
        let (client, full) = (self.client.as_client(), self.full_name(own));
        // It may be made already, or be for a port of another layout.
        _ = match EARS.contains(&own.as_str()) {
            true => client.connect_ports_by_name(&full, other),
            false => client.connect_ports_by_name(other, &full),
        };
    }
}
