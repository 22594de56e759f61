//! Reads the JACK graph: which devices there are, and where sound can go from a port.
//!
//! The graph shows connections, and not what a client does between its ports. A sink's monitor port certainly repeats
//! its playback port. Any other program may pass sound on, as an effect does, or may not, as a recorder does.

use std::collections::{BTreeSet, VecDeque};

use jack::{AudioIn, Client, PortFlags, PortSpec};

#[derive(Clone, Copy)]
pub struct Graph<'a>(pub &'a Client);

/// Which clients are taken to pass sound on.
#[derive(Clone, Copy, PartialEq)]
pub enum Through {
    Monitors,
    AnyProgram,
}

/// Two input ports that the ears can go to.
pub struct Device {
    /// Its client's name, or for a sound card's further pairs the name of the left port.
    pub name: String,
    pub ports: [String; 2],
    /// On PipeWire every sink counts as a sound card, virtual or not.
    pub is_first_pair_of_card: bool,
}

/// PipeWire names a client after a description, which may have a colon of its own.
pub fn client_of(port: &str) -> &str {
    port.rsplit_once(':').map_or(port, |(client, _)| client)
}

/// `FL` for `playback_FL`, and for `monitor_FL-57`, as PipeWire names a port whose name is taken.
fn channel_of(port: &str) -> &str {
    let channel = port.rsplit_once('_').map_or(port, |(_, channel)| channel);
    channel.split_once('-').map_or(channel, |(channel, _)| channel)
}

impl Graph<'_> {
    pub fn audio_ports(self, flags: PortFlags) -> Vec<String> {
        self.0.ports(None, Some(AudioIn::default().jack_port_type()), flags)
    }

    pub fn connections(self, port: &str) -> Vec<String> {
        self.0.port_by_name(port).map(|port| port.get_connections()).unwrap_or_default()
    }

    pub fn is_physical(self, port: &str) -> bool {
        self.0.port_by_name(port).is_some_and(|port| port.flags().contains(PortFlags::IS_PHYSICAL))
    }

    pub fn is_own(self, port: &str) -> bool {
        client_of(port) == self.0.name()
    }

    /// In the server's order.
    pub fn devices(self) -> Vec<Device> {
        let mut clients: Vec<Vec<String>> = Vec::new();
        for port in self.audio_ports(PortFlags::IS_INPUT) {
            match clients.iter_mut().find(|ports| client_of(&ports[0]) == client_of(&port)) {
                Some(ports) => ports.push(port),
                None => clients.push(vec![port]),
            }
        }
        let mut devices = Vec::new();
        for ports in clients.iter().filter(|ports| !self.is_own(&ports[0])) {
            for (index, pair) in ports.as_chunks::<2>().0.iter().enumerate() {
                let (name, is_first_pair_of_card) = match (index, self.is_physical(&pair[0])) {
                    (0, is_sound_card) => (client_of(&pair[0]).into(), is_sound_card),
                    (_, true) => (pair[0].clone(), false),
                    (_, false) => continue,
                };
                devices.push(Device { name, ports: pair.clone(), is_first_pair_of_card });
            }
        }
        devices
    }

    /// The ports from an ear to one of our inputs, where every step is known to carry the sound.
    pub fn certain_loop(self) -> Option<Vec<String>> {
        let mut ears = self.audio_ports(PortFlags::IS_OUTPUT);
        ears.retain(|port| self.is_own(port));
        let is_own_input = |port: &String| self.is_own(port) && !ears.contains(port);
        self.path(&ears, is_own_input, Through::Monitors)
    }

    /// The ports on the shortest way for sound from any of the `starts` to a port that `is_end`.
    pub fn path(
        self,
        starts: &[String],
        is_end: impl Fn(&String) -> bool,
        through: Through,
    ) -> Option<Vec<String>> {
        let outputs = self.audio_ports(PortFlags::IS_OUTPUT);
        let mut seen: BTreeSet<String> = starts.iter().cloned().collect();
        let mut paths: VecDeque<_> = starts.iter().map(|port| vec![port.clone()]).collect();
        while let Some(path) = paths.pop_front() {
            let port = path.last()?;
            if is_end(port) {
                return Some(path);
            }
            let next = match outputs.contains(port) {
                true => self.connections(port),
                false => {
                    outputs.iter().filter(|it| self.passes(port, it, through)).cloned().collect()
                }
            };
            for port in next.into_iter().filter(|port| seen.insert(port.clone())) {
                paths.push_back([&path[..], &[port]].concat());
            }
        }
        None
    }

    /// Whether sound goes from an `input` to an `output`, inside a client.
    fn passes(self, input: &str, output: &str, through: Through) -> bool {
        // Some programs put colons in their ports' short names.
        if input.split(':').next() != output.split(':').next() || self.is_own(input) {
            return false;
        }
        let is_sink = self.is_physical(input);
        if is_sink && output.contains(":monitor_") {
            return client_of(input) == client_of(output)
                && channel_of(input) == channel_of(output);
        }
        // A sound card's capture ports do not carry what it plays.
        through == Through::AnyProgram && !(is_sink && self.is_physical(output))
    }
}
