//! Where the sound goes. Both kinds are the same on every system: their crates see to that.

mod connections;
mod jack;
mod system;

use std::sync::Arc;

use anyhow::Result;

pub use self::connections::Connections;
use self::jack::Jack;
use self::system::System;
use crate::deck::Changer;
use crate::safety::SafetyFlags;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum OutputKind {
    /// JACK, or the system's default output until there is a server
    Auto,
    /// JACK, which PipeWire also offers
    Jack,
    /// The system's default output
    System,
}

/// What a deck must be made for.
#[derive(Clone, Copy, PartialEq)]
pub struct Timing {
    pub sample_rate: u32,
    /// The most that is rendered at once: no more than a period, so that each takes as long.
    pub block: usize,
}

/// Longer blocks gain nothing.
const LONGEST_BLOCK: usize = 256;

/// It plays until it is dropped.
pub struct Output {
    pub changer: Changer,
    stream: Stream,
}

enum Stream {
    Jack(Jack),
    System(System),
}

impl Output {
    pub fn jack(inputs: &[String], flags: &Arc<SafetyFlags>) -> Result<Self> {
        Jack::open(inputs, flags)
            .map(|(jack, changer)| Self { changer, stream: Stream::Jack(jack) })
    }

    pub fn system(flags: &Arc<SafetyFlags>) -> Result<Self> {
        System::open(flags)
            .map(|(system, changer)| Self { changer, stream: Stream::System(system) })
    }

    /// The names of its input ports, if it can have any.
    pub fn inputs(&self) -> Option<&[String]> {
        match &self.stream {
            Stream::Jack(jack) => Some(&jack.inputs),
            Stream::System(_) => None,
        }
    }

    /// As it is now, or else why it has stopped.
    pub fn timing(&self) -> Result<Timing> {
        match &self.stream {
            Stream::Jack(jack) => jack.timing(),
            Stream::System(system) => system.timing(),
        }
    }

    pub fn name(&self) -> String {
        match &self.stream {
            Stream::Jack(jack) => format!("JACK as {}", jack.name()),
            Stream::System(_) => "the system's default output".into(),
        }
    }

    /// Makes those of the `known` connections that have become possible, and takes note of the user's.
    pub fn keep(&mut self, known: &mut Connections) {
        if let Stream::Jack(jack) = &mut self.stream {
            jack.keep(known);
        }
    }
}
