//! A JACK client with named inputs and two ears. The library is loaded only when this is tried.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control,
    NotificationHandler, Port, PortId, ProcessHandler, ProcessScope,
};

use super::connections::{Connections, EARS, Patch, Request, Routes};
use super::graph::Graph;
use super::loop_watcher::{LoopWatcher, Wake};
use super::{LONGEST_BLOCK, Timing};
use crate::deck::{Changer, MOST_PORTS, Slot};
use crate::safety::SafetyFlags;

/// A server that asks for no period in this time has stopped. PipeWire 0.3.65 gives no other sign.
const LONGEST_STALL: Duration = Duration::from_secs(3);

type ActiveClient = AsyncClient<Notifications, Process>;

pub struct Jack {
    /// First, so that its thread has ended before the client closes.
    watcher: LoopWatcher,
    client: Arc<ActiveClient>,
    pub inputs: Vec<String>,
    signs: Arc<LifeSigns>,
    last_processed: Cell<Instant>,
    patch: Patch,
}

#[derive(Default)]
struct LifeSigns {
    has_stopped: AtomicBool,
    /// The audio thread sets it in each period, and the session takes it.
    has_processed: AtomicBool,
}

struct Notifications {
    signs: Arc<LifeSigns>,
    watcher: SyncSender<Wake>,
}

impl NotificationHandler for Notifications {
    #[expect(
        unsafe_code,
        reason = "it may be called like a signal handler, and so only sets a flag"
    )]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.signs.has_stopped.store(true, SeqCst);
    }

    fn ports_connected(&mut self, _: &Client, _: PortId, _: PortId, _: bool) {
        _ = self.watcher.try_send(Wake::Look);
    }

    /// jack2 shows a connection only from the period after it has announced it, and then calls this.
    fn graph_reorder(&mut self, _: &Client) -> Control {
        _ = self.watcher.try_send(Wake::Look);
        Control::Continue
    }
}

struct Process {
    inputs: Vec<Port<AudioIn>>,
    ears: [Port<AudioOut>; 2],
    slot: Slot,
    signs: Arc<LifeSigns>,
}

impl ProcessHandler for Process {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let mut inputs = [&[][..]; MOST_PORTS];
        inputs.iter_mut().zip(&self.inputs).for_each(|(input, port)| *input = port.as_slice(scope));
        self.slot.process(&inputs, self.ears.each_mut().map(|ear| ear.as_mut_slice(scope)));
        self.signs.has_processed.store(true, SeqCst);
        Control::Continue
    }
}

/// `None` once the server has stopped, when the client must not be asked any more.
fn graph<'a>(client: &'a ActiveClient, signs: &LifeSigns) -> Option<Graph<'a>> {
    (!signs.has_stopped.load(SeqCst)).then(|| Graph(client.as_client()))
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
        let (slot, changer) = Slot::new(client.sample_rate(), flags);
        let (signs, (waker, wakes)) = (Arc::<LifeSigns>::default(), sync_channel(1));
        let process =
            Process { inputs: ports, ears: [left?, right?], slot, signs: Arc::clone(&signs) };
        let notifications = Notifications { signs: Arc::clone(&signs), watcher: waker.clone() };
        let client = client.activate_async(notifications, process).context("JACK did not start")?;
        let client = Arc::new(client);
        let (own_client, own_signs) = (Arc::clone(&client), Arc::clone(&signs));
        let find_loop = move || graph(&own_client, &own_signs)?.certain_loop();
        let watcher = LoopWatcher::start(find_loop, (waker, wakes), Arc::clone(flags))?;
        let (last_processed, patch) = (Cell::new(Instant::now()), Patch::default());
        Ok((Self { watcher, client, inputs: inputs.into(), signs, last_processed, patch }, changer))
    }

    pub fn name(&self) -> &str {
        self.client.as_client().name()
    }

    pub fn timing(&self) -> Result<Timing> {
        let LifeSigns { has_stopped, has_processed } = &*self.signs;
        if has_processed.swap(false, SeqCst) {
            self.last_processed.set(Instant::now());
        }
        has_stopped.fetch_or(self.last_processed.get().elapsed() > LONGEST_STALL, SeqCst);
        ensure!(!has_stopped.load(SeqCst), "the JACK server has stopped");
        let client = self.client.as_client();
        Ok(Timing {
            sample_rate: client.sample_rate(),
            block: (client.buffer_size() as usize).clamp(16, LONGEST_BLOCK),
        })
    }

    /// Does [`Patch::keep`], unless the server has stopped.
    pub fn keep(&mut self, known: &mut Connections, request: &Request) -> Option<Routes> {
        Some(self.patch.keep(graph(&self.client, &self.signs)?, &self.inputs, known, request))
    }

    /// The ports of the loop that mutes the ears, if there is one.
    pub fn graph_loop(&self) -> Option<Vec<String>> {
        self.watcher.found()
    }
}
