//! Remembers what the JACK ports are connected to, across servers, other programs' restarts and our own.
//! It makes no connection that would close a loop, and puts no device in the place of one that is absent.

use std::collections::BTreeSet;

use jack::PortFlags;

use super::graph::{Device, Graph, Through, client_of};

pub const EARS: [&str; 2] = ["left_ear", "right_ear"];
/// Programs that name their ports anew each time would otherwise fill the settings.
const MOST_CONNECTIONS: usize = 512;

/// The short name of one of our ports, and the full name of another program's.
type Connection = (String, String);
pub type Connections = BTreeSet<Connection>;

/// What the session asks of a look at the connections.
pub struct Request<'a> {
    /// The device that the user has named for the ears, in place of all others.
    pub device: Option<&'a str>,
    /// Whether ears that have never been connected may take the first sound card.
    pub may_pick_card: bool,
    /// Whether the sound has fed back, so that the connections to blame must not be remembered.
    pub has_feedback: bool,
}

/// What a look at the connections found.
#[derive(Default)]
pub struct Routes {
    /// The clients that the ears are connected to.
    pub playing_on: BTreeSet<String>,
    /// The clients that the ears should be connected to, and that are not there.
    pub absent: BTreeSet<String>,
    /// The clients that were left unconnected, since that would close a loop.
    pub refused: BTreeSet<String>,
    /// The devices that the ears could go to with no loop.
    pub safe_devices: Vec<String>,
    /// Whether the user has just undone a connection.
    pub has_disconnected: bool,
}

/// What one client has seen of the connections.
#[derive(Default)]
pub struct Patch {
    /// Those that have been there since their other port appeared.
    made: Connections,
    /// Those of them that were gone at the last look. A program that quits looks like that for a moment too.
    undone: Connections,
}

fn is_of_ear((own, _): &Connection) -> bool {
    EARS.contains(&own.as_str())
}

impl Patch {
    /// Makes each `known` connection whose other port has appeared, forgets those that the user has undone, and
    /// learns new ones.
    pub fn keep(
        &mut self,
        graph: Graph,
        inputs: &[String],
        known: &mut Connections,
        request: &Request,
    ) -> Routes {
        let present = graph.audio_ports(PortFlags::empty()).into_iter().collect();
        let mut look = Look { graph, inputs, present, now: Connections::new() };
        look.read_connections();
        let mut routes = Routes::default();

        // A sound card that the user has connected replaces those that are absent, or both would play later.
        let is_new_card = |it: &Connection| is_of_ear(it) && graph.is_physical(&it.1);
        if look.now.difference(&self.made).filter(|it| !known.contains(it)).any(is_new_card) {
            known.retain(|it| !is_of_ear(it) || look.is_possible(it));
        }
        let wanted = known.difference(&self.made).filter(|it| look.is_possible(it));
        let (of_ears, of_inputs): (Vec<_>, Vec<_>) = wanted.cloned().partition(is_of_ear);
        // The inputs come first, so that the ears are checked against them.
        look.restore(&of_inputs, &mut routes);
        let mut devices = graph.devices();
        let is_named = |device: &Device| {
            let names = [&device.name, &device.ports[0]];
            request.device.is_some_and(|name| names.iter().any(|it| it.eq_ignore_ascii_case(name)))
        };
        let is_named_present = devices.iter().any(is_named);
        devices.retain(|device| look.way_back(&device.ports, Through::AnyProgram).is_none());
        let needs_card = request.may_pick_card && !known.iter().chain(&look.now).any(is_of_ear);
        match (request.device, devices.iter().find(|device| is_named(device))) {
            (_, Some(device)) => {
                known.retain(|it| !is_of_ear(it));
                self.made.retain(|it| !is_of_ear(it));
                look.move_ears(device);
            }
            (Some(name), None) if is_named_present => _ = routes.refused.insert(name.into()),
            (Some(name), None) => _ = routes.absent.insert(name.into()),
            (None, None) if needs_card => {
                let card = devices.iter().find(|it| it.is_first_pair_of_card);
                card.inspect(|card| look.move_ears(card));
            }
            (None, None) => {
                look.restore(&of_ears, &mut routes);
                let absent = known.iter().filter(|it| is_of_ear(it) && !look.is_possible(it));
                routes.absent.extend(absent.map(|(_, other)| client_of(other).into()));
            }
        }

        routes.has_disconnected = self.learn(&look, known);
        if request.has_feedback {
            look.forget_feedback(known);
        }
        let of_ears = look.now.iter().filter(|it| is_of_ear(it));
        routes.playing_on = of_ears.map(|(_, other)| client_of(other).into()).collect();
        routes.safe_devices = devices.into_iter().map(|device| device.name).collect();
        routes
    }

    /// Returns whether the user has undone a connection since the look before last.
    fn learn(&mut self, look: &Look, known: &mut Connections) -> bool {
        self.made.retain(|it| look.is_possible(it));
        let undone: Connections = self.made.difference(&look.now).cloned().collect();
        let confirmed: Connections = undone.intersection(&self.undone).cloned().collect();
        known.retain(|it| !confirmed.contains(it));
        known.extend(look.now.iter().take(MOST_CONNECTIONS.saturating_sub(known.len())).cloned());
        self.made.retain(|it| !confirmed.contains(it));
        self.made.extend(look.now.iter().cloned());
        self.undone = undone;
        !confirmed.is_empty()
    }
}

/// Our ports and their connections, during one call of [`Patch::keep`].
struct Look<'a> {
    graph: Graph<'a>,
    inputs: &'a [String],
    /// Every audio port's full name.
    present: BTreeSet<String>,
    /// It includes what this look has connected, which the server may not show yet.
    now: Connections,
}

impl Look<'_> {
    fn own_ports(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(String::as_str).chain(EARS)
    }

    fn full_name(&self, own: &str) -> String {
        format!("{}:{own}", self.graph.0.name())
    }

    fn is_possible(&self, (own, other): &Connection) -> bool {
        self.present.contains(other) && self.own_ports().any(|it| it == own)
    }

    fn read_connections(&mut self) {
        let of_port = |own: &str| {
            let others = self.graph.connections(&self.full_name(own));
            others.into_iter().map(|other| (own.to_owned(), other)).collect::<Vec<_>>()
        };
        self.now = self.own_ports().flat_map(of_port).collect();
    }

    /// The way from any of these input `ports` to one that feeds ours.
    fn way_back(&self, ports: &[String], through: Through) -> Option<Vec<String>> {
        let feeds_us = |port: &String| {
            self.graph.is_own(port) || self.now.iter().any(|it| !is_of_ear(it) && it.1 == *port)
        };
        self.graph.path(ports, feeds_us, through)
    }

    /// Sound that goes into one program and straight back is allowed. That is how a DAW sends tracks and records the
    /// ears, and it is forgotten if it ever feeds back.
    fn would_loop(&self, connection: &Connection) -> bool {
        let other = &connection.1;
        let path = |through| match is_of_ear(connection) {
            true => self.way_back(std::slice::from_ref(other), through),
            false => {
                let of_ears = self.now.iter().filter(|it| is_of_ear(it));
                let starts: Vec<_> = of_ears.map(|(_, port)| port.clone()).collect();
                self.graph.path(&starts, |port| port == other, through)
            }
        };
        let is_one_program = |path: &[String]| path.len() == 2 && !self.graph.is_physical(&path[0]);
        self.graph.is_own(other)
            || path(Through::Monitors).is_some()
            || path(Through::AnyProgram).is_some_and(|path| !is_one_program(&path))
    }

    fn restore(&mut self, connections: &[Connection], routes: &mut Routes) {
        let (refused, safe): (Vec<_>, Vec<_>) = connections
            .iter()
            .filter(|it| !self.now.contains(it))
            .partition(|it| self.would_loop(it));
        routes.refused.extend(refused.iter().map(|(_, other)| client_of(other).into()));
        safe.into_iter().for_each(|connection| self.connect(connection.clone()));
    }

    /// If the other program has not started yet, the next look tries again.
    fn connect(&mut self, connection: Connection) {
        let (own, other) = (self.full_name(&connection.0), &connection.1);
        let (from, to) = if is_of_ear(&connection) { (&own, other) } else { (other, &own) };
        if self.graph.0.connect_ports_by_name(from, to).is_ok() {
            self.now.insert(connection);
        }
    }

    fn move_ears(&mut self, device: &Device) {
        let wanted: Connections =
            EARS.map(String::from).into_iter().zip(device.ports.clone()).collect();
        let is_kept = |it: &Connection| !is_of_ear(it) || wanted.contains(it);
        for (own, other) in self.now.iter().filter(|it| !is_kept(it)) {
            _ = self.graph.0.disconnect_ports_by_name(&self.full_name(own), other);
        }
        self.now.retain(is_kept);
        wanted.into_iter().for_each(|connection| self.connect(connection));
    }

    /// Forgets the ears' connections that may lead back to the inputs, or all of them if the graph shows no way back.
    fn forget_feedback(&self, known: &mut Connections) {
        let leads_back = |it: &&Connection| {
            self.way_back(std::slice::from_ref(&it.1), Through::AnyProgram).is_some()
        };
        let of_ears = || self.now.iter().filter(|it| is_of_ear(it));
        let is_hidden = !of_ears().any(|it| leads_back(&it));
        for connection in of_ears().filter(|it| is_hidden || leads_back(it)) {
            known.remove(connection);
        }
    }
}
