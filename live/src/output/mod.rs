//! Where the sound goes. Both kinds are the same on every system: their crates see to that.

mod connections;
mod graph;
mod jack;
mod loop_watcher;
mod system;

use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use self::connections::{Connections, Request, Routes};
use self::jack::Jack;
use self::system::System;
pub use self::system::{SystemDevice, system_devices};
use crate::deck::Changer;
use crate::safety::SafetyFlags;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum OutputKind {
    /// As last time. The first time, JACK if there is a server, and otherwise the system's output
    Auto,
    /// JACK, which PipeWire also offers
    Jack,
    /// One of the system's devices: as last time, or else its default
    System,
}

/// Where the sound last went. The program goes nowhere else unasked.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum LastOutput {
    /// The connections say where in JACK.
    Jack,
    System(SystemDevice),
}

/// What the user can choose to play on.
#[derive(Clone)]
pub enum Destination {
    /// JACK, with the ears connected as they last were.
    Jack,
    JackDevice(String),
    System(SystemDevice),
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

    pub fn system(device: Option<&SystemDevice>, flags: &Arc<SafetyFlags>) -> Result<Self> {
        System::open(device, flags)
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
            Stream::System(system) => system.name.clone(),
        }
    }

    pub fn as_jack(&mut self) -> Option<&mut Jack> {
        match &mut self.stream {
            Stream::Jack(jack) => Some(jack),
            Stream::System(_) => None,
        }
    }

    pub fn system_device(&self) -> Option<&SystemDevice> {
        match &self.stream {
            Stream::Jack(_) => None,
            Stream::System(system) => Some(&system.device),
        }
    }
}
