//! Keeps an output open. One that is missing or stops is a message, and is tried again. No other takes its place
//! unless the user asks, since that may be loudspeakers.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::status;
use crate::deck::Deck;
use crate::options::Options;
use crate::output::{
    Destination, LastOutput, Output, OutputKind, Request, Routes, SystemDevice, Timing,
    system_devices,
};
use crate::report::Report;
use crate::safety::SafetyFlags;
use crate::settings::Settings;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// The system's output is tried less often, since ALSA prints each failure.
const SYSTEM_RETRY_INTERVAL: Duration = Duration::from_secs(10);
const CONNECTION_INTERVAL: Duration = Duration::from_millis(500);

/// What a deck was made for: a timing, and a count of ports.
type Fit = (Timing, usize);

pub struct Sound {
    /// `Auto` lasts only until JACK has opened, or the system's output has made a sound.
    kind: OutputKind,
    /// The device that the user has named, until the ears are connected.
    jack_device: Option<String>,
    /// `None` is the default, until one has opened.
    system_device: Option<SystemDevice>,
    /// The system's output has stopped, and its name may now lead to another device.
    waits_for_choice: bool,
    report: Arc<Report>,
    flags: Arc<SafetyFlags>,
    output: Option<Output>,
    deck: Option<Fit>,
    /// As of the last look at JACK's connections.
    routes: Routes,
    /// When to try each kind again, and when to look at the connections.
    next_jack: Instant,
    next_system: Instant,
    next_look: Instant,
    /// Why each kind does not play.
    jack_fault: Option<String>,
    system_fault: Option<String>,
}

impl Sound {
    pub fn new(options: &Options, settings: &Settings, report: Arc<Report>) -> Self {
        let (last_kind, last_device) = match &settings.last_output {
            Some(LastOutput::System(device)) => (OutputKind::System, Some(device.clone())),
            // Older settings have only the connections.
            None if settings.connections.is_empty() => (OutputKind::Auto, None),
            Some(LastOutput::Jack) | None => (OutputKind::Jack, None),
        };
        let kind = match (options.output, options.device.as_deref()) {
            (OutputKind::Auto, None) => last_kind,
            (OutputKind::Auto, Some("default")) => OutputKind::System,
            (kind, _) => kind,
        };
        let [next_jack, next_system, next_look] = [Instant::now(); 3];
        Self {
            kind,
            jack_device: options.device.clone(),
            system_device: options.device.as_deref().map(SystemDevice::named).or(last_device),
            waits_for_choice: false,
            report,
            flags: Arc::default(),
            output: None,
            deck: None,
            routes: Routes::default(),
            next_jack,
            next_system,
            next_look,
            jack_fault: None,
            system_fault: None,
        }
    }

    pub fn timing(&self) -> Option<Timing> {
        self.output.as_ref()?.timing().ok()
    }

    /// Whether the ears go anywhere.
    pub fn is_connected(&self) -> bool {
        self.output.is_some() && !(self.has_jack() && self.routes.playing_on.is_empty())
    }

    pub fn plays_for(&self, fit: Fit) -> bool {
        self.deck == Some(fit)
    }

    /// Returns once the old deck has stopped.
    pub fn play(&mut self, deck: Option<(Deck, Fit)>) {
        let (deck, fit) = deck.unzip();
        let had_one = std::mem::replace(&mut self.deck, fit).is_some();
        if (had_one || deck.is_some())
            && self.output.as_mut().is_some_and(|output| !output.changer.change(deck))
        {
            self.lose(anyhow!("the output has stopped answering"));
        }
    }

    /// Fills the Device menu.
    pub fn list_destinations(&self) {
        let mut all: Vec<_> = match self.has_jack() {
            true => self.routes.safe_devices.iter().cloned().map(Destination::JackDevice).collect(),
            false => vec![Destination::Jack],
        };
        all.extend(system_devices().into_iter().map(Destination::System));
        self.report.change(|state| state.destinations = all);
    }

    pub fn play_on(&mut self, destination: Destination) {
        (self.kind, self.jack_device, self.system_device) = match destination {
            Destination::Jack => (OutputKind::Jack, None, None),
            Destination::JackDevice(name) => (OutputKind::Jack, Some(name), None),
            Destination::System(device) => (OutputKind::System, None, Some(device)),
        };
        if self.kind == OutputKind::System || !self.has_jack() {
            self.close();
        }
        (self.jack_fault, self.system_fault, self.waits_for_choice) = (None, None, false);
        [self.next_jack, self.next_system, self.next_look] = [Instant::now(); 3];
        self.unmute();
    }

    pub fn unmute(&self) {
        self.flags.has_feedback.store(false, SeqCst);
    }

    /// Has an output with these `inputs` open, if one can be had.
    pub fn keep(&mut self, inputs: &[String], settings: &mut Settings) {
        if let Some(device) = self.output.as_ref().and_then(Output::system_device)
            && self.flags.has_sounded.load(SeqCst)
        {
            settings.last_output = Some(LastOutput::System(device.clone()));
            self.kind = OutputKind::System;
        }
        if let Some(Err(cause)) = self.output.as_ref().map(Output::timing) {
            self.lose(cause);
        }
        if self.output.as_ref().and_then(Output::inputs).is_some_and(|own| own != inputs) {
            self.keep_connections(settings);
            self.close();
            self.next_jack = Instant::now();
        }
        if !self.has_jack()
            && self.kind != OutputKind::System
            && is_due(&mut self.next_jack, RETRY_INTERVAL)
        {
            self.open_jack(inputs);
        }
        if self.output.is_none()
            && self.kind != OutputKind::Jack
            && !self.waits_for_choice
            && is_due(&mut self.next_system, SYSTEM_RETRY_INTERVAL)
        {
            self.open_system();
        }
        if is_due(&mut self.next_look, CONNECTION_INTERVAL) {
            self.keep_connections(settings);
        }
        self.tell();
    }

    fn has_jack(&self) -> bool {
        self.output.as_ref().is_some_and(|output| output.inputs().is_some())
    }

    fn open_jack(&mut self, inputs: &[String]) {
        if let Some(output) = opened(Output::jack(inputs, &self.flags), &mut self.jack_fault) {
            self.close();
            // From now on a server that stops is waited for. The system's output may be loudspeakers, and
            // holding it would keep the server from starting again.
            (self.kind, self.system_fault) = (OutputKind::Jack, None);
            (self.output, self.next_look) = (Some(output), Instant::now());
        }
    }

    fn open_system(&mut self) {
        self.flags.has_sounded.store(false, SeqCst);
        let output = Output::system(self.system_device.as_ref(), &self.flags);
        if let Some(output) = opened(output, &mut self.system_fault) {
            self.system_device = output.system_device().cloned();
            self.output = Some(output);
        }
    }

    fn keep_connections(&mut self, settings: &mut Settings) {
        let Some(jack) = self.output.as_mut().and_then(Output::as_jack) else { return };
        let request = Request {
            device: self.jack_device.as_deref(),
            may_pick_card: !matches!(settings.last_output, Some(LastOutput::Jack)),
            has_feedback: self.flags.has_feedback.load(SeqCst),
        };
        let Some(routes) = jack.keep(&mut settings.connections, &request) else { return };
        if routes.has_disconnected {
            self.unmute();
        }
        if !routes.playing_on.is_empty() || !routes.absent.is_empty() && request.device.is_none() {
            settings.last_output = Some(LastOutput::Jack);
        }
        if !routes.playing_on.is_empty() {
            self.jack_device = None;
            // With no ear connected, the status line says so.
            if !routes.refused.is_empty() && routes.refused != self.routes.refused {
                self.report.notify(format!("Not connected: {}.", status::refusal(&routes.refused)));
            }
        }
        self.routes = routes;
    }

    fn close(&mut self) {
        self.play(None);
        self.output = None;
    }

    fn lose(&mut self, cause: anyhow::Error) {
        let (output, fault) = (self.output.take(), Some(format!("{cause:#}")));
        self.deck = None;
        match output.as_ref().and_then(Output::system_device) {
            Some(device) => {
                self.waits_for_choice = !device.is_fixed() && self.flags.has_sounded.load(SeqCst);
                self.system_fault = fault;
            }
            None => self.jack_fault = fault,
        }
    }

    fn tell(&mut self) {
        let has_feedback = self.flags.has_feedback.load(SeqCst);
        let (text, is_sounding) = match self.status(has_feedback) {
            Ok(text) => (text, true),
            Err(text) => (text, false),
        };
        self.report.set_output(text, is_sounding, self.has_jack());
        self.report.change(|state| state.has_feedback = has_feedback);
        if self.flags.was_limited.swap(false, SeqCst) && is_sounding {
            self.report.notify(status::LIMITED.into());
        }
    }

    /// Where the sound goes, or else why there is none.
    fn status(&mut self, has_feedback: bool) -> Result<String, String> {
        let faults = self.jack_fault.iter().chain(&self.system_fault);
        let faults = faults.cloned().collect::<Vec<_>>().join(", and ");
        let (timing, is_connected) = (self.timing(), self.is_connected());
        let Some((output, timing)) = self.output.as_mut().zip(timing) else {
            return Err(match (self.waits_for_choice, self.kind) {
                (true, _) => format!("No sound: {faults}. {}.", status::CHOOSE),
                (false, OutputKind::Auto) => format!("No sound: {faults}. Trying again."),
                (false, _) => format!("No sound: {faults}. Trying again. {}.", status::CHOOSE),
            });
        };
        let playing = format!("Playing on {}, at {} Hz.", output.name(), timing.sample_rate);
        match output.as_jack().map(|jack| jack.graph_loop()) {
            Some(Some(ports)) => Err(status::graph_loop(&ports)),
            _ if has_feedback => Err(status::FEEDBACK.into()),
            _ if !is_connected => Err(status::unconnected(&self.routes)),
            Some(None) => {
                Ok(format!("{playing} The ears go to {}.", status::quoted(&self.routes.playing_on)))
            }
            None if faults.is_empty() => Ok(format!("{playing} Only JACK has input ports.")),
            None => Ok(format!("{playing} There are no input ports: {faults}.")),
        }
    }
}

/// Keeps the first `fault`, which says most, until an output opens.
fn opened(output: Result<Output>, fault: &mut Option<String>) -> Option<Output> {
    match &output {
        Ok(_) => *fault = None,
        Err(cause) => _ = fault.get_or_insert_with(|| format!("{cause:#}")),
    }
    output.ok()
}

fn is_due(next: &mut Instant, interval: Duration) -> bool {
    let is_due = Instant::now() >= *next;
    if is_due {
        *next = Instant::now() + interval;
    }
    is_due
}
