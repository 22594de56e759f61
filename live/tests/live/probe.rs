//! A JACK client that sends clicks and records two ears.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use earfield_measure::Ears;
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, Control, Port, PortFlags,
    ProcessHandler, ProcessScope,
};

use crate::rig::wait_for;

/// Low enough for the ears to stay under full scale, where the limiter does nothing.
pub const CLICK: f32 = 0.5;

pub struct Probe {
    client: AsyncClient<(), Ports>,
    shared: Arc<(AtomicBool, Mutex<Ears>)>,
}

struct Ports {
    click: Port<AudioOut>,
    ears: [Port<AudioIn>; 2],
    /// Whether a click is due, and what has been heard.
    shared: Arc<(AtomicBool, Mutex<Ears>)>,
}

impl ProcessHandler for Ports {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let [left, right] = self.ears.each_ref().map(|ear| ear.as_slice(scope).to_vec());
        self.shared.1.lock().unwrap().append(&Ears { left, right });
        let output = self.click.as_mut_slice(scope);
        output.fill(0.0);
        output[0] = if self.shared.0.swap(false, SeqCst) { CLICK } else { 0.0 };
        Control::Continue
    }
}

/// `len` samples from just before the first sound, if there are that many.
pub fn from_onset(ears: &Ears, len: usize) -> Option<Ears> {
    let onset = ears
        .left
        .iter()
        .zip(&ears.right)
        .position(|(left, right)| left.abs().max(right.abs()) > 0.01)?;
    let start = onset.checked_sub(32)?;
    (ears.left.len() >= start + len).then(|| ears.part(start..start + len))
}

impl Probe {
    pub fn new() -> Self {
        Self::named("probe")
    }

    pub fn named(name: &str) -> Self {
        let (client, _) =
            wait_for("the server", || Client::new(name, ClientOptions::NO_START_SERVER).ok());
        let shared = Arc::new((false.into(), Mutex::new(Ears::silence(0))));
        let ports = Ports {
            click: client.register_port("click", AudioOut::default()).unwrap(),
            ears: ["left", "right"]
                .map(|name| client.register_port(name, AudioIn::default()).unwrap()),
            shared: Arc::clone(&shared),
        };
        Self { client: client.activate_async((), ports).unwrap(), shared }
    }

    /// The short names of the program's.
    pub fn input_ports(&self) -> Vec<String> {
        let names = self.client.as_client().ports(Some("^earfield:"), None, PortFlags::IS_INPUT);
        names.iter().map(|name| name.replace("earfield:", "")).collect()
    }

    pub fn is_connected(&self, from: &str, to: &str) -> bool {
        self.client
            .as_client()
            .port_by_name(from)
            .is_some_and(|port| port.is_connected_to(to) == Ok(true))
    }

    pub fn connect(&self, from: &str, to: &str) {
        wait_for(to, || self.client.as_client().connect_ports_by_name(from, to).ok());
    }

    pub fn disconnect(&self, from: &str, to: &str) {
        self.client.as_client().disconnect_ports_by_name(from, to).unwrap();
    }

    /// The ports that the program's left ear is connected to.
    pub fn left_ear_targets(&self) -> Vec<String> {
        self.client.as_client().port_by_name("earfield:left_ear").unwrap().get_connections()
    }

    /// Sends clicks, and keeps what is heard meanwhile.
    pub fn click_until(&self, is_done: impl Fn() -> bool) -> Ears {
        self.record(1);
        wait_for("the clicks' effect", || {
            self.shared.0.store(true, SeqCst);
            is_done().then(|| self.shared.1.lock().unwrap().clone())
        })
    }

    pub fn rename(&self, port: &str, short_name: &str) {
        self.client.as_client().port_by_name(port).unwrap().set_name(short_name).unwrap();
    }

    pub fn listen(&self) {
        self.connect("earfield:left_ear", "probe:left");
        self.connect("earfield:right_ear", "probe:right");
    }

    /// The next `len` samples.
    pub fn record(&self, len: usize) -> Ears {
        *self.shared.1.lock().unwrap() = Ears::silence(0);
        wait_for("a period", || {
            Some(self.shared.1.lock().unwrap().clone()).filter(|ears| ears.left.len() >= len)
        })
    }

    /// `len` samples from the first sound since the last recording began.
    pub fn sound(&self, len: usize) -> Ears {
        wait_for("a sound", || from_onset(&self.shared.1.lock().unwrap(), len))
    }

    /// The response to a click, once the program has started to play and all glides have ended.
    pub fn response(&self) -> Ears {
        wait_for("a response", || {
            self.shared.0.store(true, SeqCst);
            (self.record(4096).peak() > 0.01).then_some(())
        });
        self.record(16_384);
        self.record(1024);
        self.shared.0.store(true, SeqCst);
        self.sound(256)
    }
}
