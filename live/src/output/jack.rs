//! A JACK client with named inputs and two ears. The library is loaded only when this is tried.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result, anyhow, ensure};
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control,
    NotificationHandler, Port, ProcessHandler, ProcessScope,
};

use super::connections::{Connections, EARS, Patch};
use super::{LONGEST_BLOCK, Timing};
use crate::deck::{Changer, MOST_PORTS, Slot};
use crate::safety::SafetyFlags;

pub struct Jack {
    client: AsyncClient<Shutdown, Process>,
    pub inputs: Vec<String>,
    has_stopped: Arc<AtomicBool>,
    patch: Patch,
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
    pub fn open(inputs: &[String], flags: &Arc<SafetyFlags>) -> Result<(Self, Changer)> {
        let (client, _) = Client::new("earfield", ClientOptions::NO_START_SERVER).map_err(
            |error| match error {
                jack::Error::LibraryError(_) => anyhow!("JACK is not installed"),
                _ => anyhow!("there is no JACK server"),
            },
        )?;
        let ports = inputs.iter().map(|name| client.register_port(name, AudioIn::default()));
        let ports = ports.collect::<Result<_, _>>().context("JACK has no room for the ports")?;
        let [left, right] = EARS.map(|name| client.register_port(name, AudioOut::default()));
        let ((slot, changer), has_stopped) =
            (Slot::new(client.sample_rate(), flags), Arc::default());
        let process = Process { inputs: ports, ears: [left?, right?], slot };
        let client = client
            .activate_async(Shutdown(Arc::clone(&has_stopped)), process)
            .context("JACK did not start")?;
        Ok((Self { client, inputs: inputs.into(), has_stopped, patch: Patch::default() }, changer))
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

    pub fn keep(&mut self, known: &mut Connections) {
        if !self.has_stopped.load(SeqCst) {
            self.patch.keep(self.client.as_client(), &self.inputs, known);
        }
    }
}
