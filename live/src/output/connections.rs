//! Remembers what the JACK ports are connected to, across servers, other programs' restarts and our own.

use std::collections::BTreeSet;

use jack::{AudioIn, Client, PortFlags, PortSpec};

pub const EARS: [&str; 2] = ["left_ear", "right_ear"];
/// Programs that name their ports anew each time would otherwise fill the settings.
const MOST_CONNECTIONS: usize = 512;

/// Each is the short name of one of our ports, and the full name of another program's.
pub type Connections = BTreeSet<(String, String)>;

/// What one client has seen of them.
#[derive(Default)]
pub struct Patch {
    has_looked: bool,
    /// Those that have been there since their other port appeared.
    made: Connections,
    /// Those of them that were gone at the last look. A program that quits looks like that for a moment too.
    undone: Connections,
    /// To the sound card, until the ears' own ports appear. They are not remembered.
    stand_ins: Connections,
}

impl Patch {
    /// Makes each `known` connection whose other port has appeared, forgets those that the user has undone, and
    /// learns new ones. With nowhere else to go, the ears start on the first sound card.
    pub fn keep(&mut self, client: &Client, inputs: &[String], known: &mut Connections) {
        let own_ports = || inputs.iter().map(String::as_str).chain(EARS);
        let full = |own: &str| format!("{}:{own}", client.name());
        let present: BTreeSet<String> =
            client.ports(None, None, PortFlags::empty()).into_iter().collect();
        let is_possible = |(own, other): &(String, String)| {
            present.contains(other) && own_ports().any(|it| it == own)
        };
        let is_of_ear = |pair: &(String, String)| EARS.contains(&pair.0.as_str());
        let has_ears = known.iter().any(|pair| is_of_ear(pair) && is_possible(pair));
        let mut wanted: Vec<_> =
            known.difference(&self.made).filter(|pair| is_possible(pair)).cloned().collect();
        if !std::mem::replace(&mut self.has_looked, true) && !has_ears {
            let (audio, flags) = (AudioIn::default(), PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL);
            let card = client.ports(None, Some(audio.jack_port_type()), flags);
            let to_card: Connections = EARS.map(String::from).into_iter().zip(card).collect();
            wanted.extend(to_card.iter().cloned());
            if known.iter().any(is_of_ear) {
                self.stand_ins = to_card;
            }
        } else if wanted.iter().any(is_of_ear) {
            for (own, other) in std::mem::take(&mut self.stand_ins) {
                _ = client.disconnect_ports_by_name(&full(&own), &other);
            }
        }
        for (own, other) in &wanted {
            // If its program has not started yet, the next look tries again.
            _ = match EARS.contains(&own.as_str()) {
                true => client.connect_ports_by_name(&full(own), other),
                false => client.connect_ports_by_name(other, &full(own)),
            };
        }

        let of_port = |own: &str| {
            client.port_by_name(&full(own)).map(|port| port.get_connections()).unwrap_or_default()
        };
        let now: Connections = own_ports()
            .flat_map(|own| of_port(own).into_iter().map(move |other| (own.into(), other)))
            .filter(|pair| !self.stand_ins.contains(pair))
            .collect();
        self.made.retain(is_possible);
        let undone: Connections = self.made.difference(&now).cloned().collect();
        known.retain(|pair| !(undone.contains(pair) && self.undone.contains(pair)));
        known.extend(now.iter().take(MOST_CONNECTIONS.saturating_sub(known.len())).cloned());
        self.made.extend(now);
        self.undone = undone;
    }
}
