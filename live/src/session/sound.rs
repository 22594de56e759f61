//! Keeps an output open. One that is missing or stops is a message, and is tried again.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use crate::deck::Deck;
use crate::output::{Connections, Output, OutputKind, Timing};
use crate::report::Report;
use crate::safety::SafetyFlags;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// The default output is tried less often, since ALSA prints each failure.
const SYSTEM_RETRY_INTERVAL: Duration = Duration::from_secs(10);
const CONNECTION_INTERVAL: Duration = Duration::from_millis(500);

/// What a deck was made for: a timing, and a count of ports.
type Fit = (Timing, usize);

pub struct Sound {
    kind: OutputKind,
    report: Arc<Report>,
    flags: Arc<SafetyFlags>,
    output: Option<Output>,
    deck: Option<Fit>,
    /// When to try each kind again, and when to look at the connections.
    next_jack: Instant,
    next_system: Instant,
    next_look: Instant,
    /// Why each kind does not play.
    causes: [Option<String>; 2],
}

impl Sound {
    pub fn new(kind: OutputKind, report: Arc<Report>) -> Self {
        let [next_jack, next_system, next_look] = [Instant::now(); 3];
        Self {
            kind,
            report,
            flags: Arc::default(),
            output: None,
            deck: None,
            next_jack,
            next_system,
            next_look,
            causes: [None, None],
        }
    }

    pub fn timing(&self) -> Option<Timing> {
        self.output.as_ref()?.timing().ok()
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

    /// Has an output with these `inputs` open, if one can be had.
    pub fn keep(&mut self, inputs: &[String], connections: &mut Connections) {
        if let Some(Err(cause)) = self.output.as_ref().map(Output::timing) {
            self.lose(cause);
        }
        if let Some(output) =
            self.output.as_mut().filter(|output| output.inputs().is_some_and(|own| own != inputs))
        {
            output.keep(connections);
            self.play(None);
            (self.output, self.next_jack) = (None, Instant::now());
        }
        let has_jack = self.output.as_ref().is_some_and(|output| output.inputs().is_some());
        if !has_jack
            && self.kind != OutputKind::System
            && is_due(&mut self.next_jack, RETRY_INTERVAL)
        {
            self.take(0, Output::jack(inputs, &self.flags));
        }
        if self.output.is_none()
            && self.kind != OutputKind::Jack
            && is_due(&mut self.next_system, SYSTEM_RETRY_INTERVAL)
        {
            self.take(1, Output::system(&self.flags));
        }
        if let Some(output) =
            self.output.as_mut().filter(|_| is_due(&mut self.next_look, CONNECTION_INTERVAL))
        {
            output.keep(connections);
        }
        self.tell();
        if self.flags.was_limited.swap(false, SeqCst) {
            self.report.notify("The sound went over full scale, and was limited.".into());
        }
    }

    fn take(&mut self, kind: usize, output: Result<Output>) {
        match output {
            Err(cause) => _ = self.causes[kind].get_or_insert_with(|| format!("{cause:#}")),
            Ok(output) => {
                self.play(None);
                // From then on a server that stops is waited for. The default output may be loudspeakers, and
                // holding it would keep the server from starting again.
                if output.inputs().is_some() {
                    (self.kind, self.causes) = (OutputKind::Jack, [None, None]);
                }
                (self.output, self.causes[kind], self.next_look) =
                    (Some(output), None, Instant::now());
            }
        }
    }

    fn lose(&mut self, cause: anyhow::Error) {
        let is_system = self.output.take().is_some_and(|output| output.inputs().is_none());
        (self.deck, self.causes[usize::from(is_system)]) = (None, Some(format!("{cause:#}")));
    }

    fn tell(&self) {
        let causes = self.causes.iter().flatten().cloned().collect::<Vec<_>>().join(", and ");
        let Some((output, timing)) = self.output.as_ref().zip(self.timing()) else {
            return self.report.set_output(
                format!("No sound: {causes}. Trying again."),
                false,
                false,
            );
        };
        let mut text = format!("Playing on {}, at {} Hz.", output.name(), timing.sample_rate);
        if !causes.is_empty() {
            text += &format!(" There are no input ports: {causes}.");
        }
        self.report.set_output(text, true, output.inputs().is_some());
    }
}

fn is_due(next: &mut Instant, interval: Duration) -> bool {
    let is_due = Instant::now() >= *next;
    if is_due {
        *next = Instant::now() + interval;
    }
    is_due
}
