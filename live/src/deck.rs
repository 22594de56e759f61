//! What the audio thread plays, and how one deck gives way to the next without a click.

use std::array::from_fn;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use crate::file::Cursor;
use crate::safety::{Safety, SafetyFlags};
use crate::standalone::Processor;

pub const MOST_PORTS: usize = 64;
const FADE_SECONDS: f32 = 0.02;
/// An audio thread that takes longer to give a deck back has stopped.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// The input ports, or else a file.
pub struct Deck {
    processor: Processor,
    file: Option<Cursor>,
    /// A file is rendered a packet at a time, whatever the output asks for. These are the last one's samples,
    /// and those of them that are still to be played.
    ears: [Vec<f32>; 2],
    pending: std::ops::Range<usize>,
}

impl Deck {
    /// `longest_block` is the processor's.
    pub fn new(processor: Processor, file: Option<Cursor>, longest_block: usize) -> Self {
        Self { processor, file, ears: [0, 1].map(|_| vec![0.0; longest_block]), pending: 0..0 }
    }

    pub fn process(&mut self, ports: &[&[f32]], [left, right]: [&mut [f32]; 2]) {
        let mut done = 0;
        while done < left.len() {
            if self.pending.is_empty() {
                self.pending = 0..self.render(ports, done..left.len());
            }
            let len = self.pending.len().min(left.len() - done);
            for (output, ear) in [&mut *left, &mut *right].into_iter().zip(&self.ears) {
                output[done..][..len].copy_from_slice(&ear[self.pending.start..][..len]);
            }
            (self.pending.start, done) = (self.pending.start + len, done + len);
        }
    }

    /// Renders a packet, or the first of these `samples` of the `ports`. Returns how many that made.
    fn render(&mut self, ports: &[&[f32]], samples: std::ops::Range<usize>) -> usize {
        let Self { processor, file, ears: [left, right], .. } = self;
        if let Some(file) = file {
            return file.next(|channels, sources, len, seconds| {
                processor.process(
                    channels,
                    Some((sources, seconds)),
                    [&mut left[..len], &mut right[..len]],
                );
            });
        }
        let len = samples.len().min(left.len());
        let channels: [&[f32]; MOST_PORTS] = from_fn(|port| {
            ports
                .get(port)
                .and_then(|all| all.get(samples.start..samples.start + len))
                .unwrap_or_default()
        });
        processor.process(
            &channels[..processor.channels()],
            None,
            [&mut left[..len], &mut right[..len]],
        );
        len
    }
}

/// The audio thread's place for a deck.
pub struct Slot {
    deck: Option<Box<Deck>>,
    /// `None` asks for the deck back.
    incoming: Consumer<Option<Box<Deck>>>,
    outgoing: Producer<Option<Box<Deck>>>,
    level: f32,
    fade_per_sample: f32,
    safety: Safety,
}

/// The session's end of a [`Slot`].
pub struct Changer {
    incoming: Producer<Option<Box<Deck>>>,
    outgoing: Consumer<Option<Box<Deck>>>,
}

impl Slot {
    pub fn new(sample_rate: u32, flags: &Arc<SafetyFlags>) -> (Self, Changer) {
        let ((to_slot, incoming), (outgoing, from_slot)) = (RingBuffer::new(1), RingBuffer::new(1));
        let fade_per_sample = 1.0 / (FADE_SECONDS * sample_rate as f32);
        let safety = Safety::new(sample_rate, Arc::clone(flags));
        let slot = Self { deck: None, incoming, outgoing, level: 0.0, fade_per_sample, safety };
        (slot, Changer { incoming: to_slot, outgoing: from_slot })
    }

    pub fn process(&mut self, ports: &[&[f32]], [left, right]: [&mut [f32]; 2]) {
        if (self.level == 0.0 || self.deck.is_none())
            && !self.outgoing.is_full()
            && let Ok(new) = self.incoming.pop()
        {
            // A file fades itself in.
            self.level = new.as_ref().is_some_and(|deck| deck.file.is_some()).into();
            _ = self.outgoing.push(std::mem::replace(&mut self.deck, new));
        }
        match &mut self.deck {
            Some(deck) => deck.process(ports, [left, right]),
            None => left.iter_mut().chain(&mut *right).for_each(|sample| *sample = 0.0),
        }
        let slope =
            if self.incoming.is_empty() { self.fade_per_sample } else { -self.fade_per_sample };
        for (left, right) in left.iter_mut().zip(&mut *right) {
            self.level = (self.level + slope).clamp(0.0, 1.0);
            (*left, *right) = (*left * self.level, *right * self.level);
        }
        let plays_ports = self.deck.as_ref().is_some_and(|deck| deck.file.is_none());
        self.safety.process(if plays_ports { ports } else { &[] }, [left, right]);
    }
}

impl Changer {
    /// Waits until the old deck has faded out and come back. Returns whether it has.
    pub fn change(&mut self, deck: Option<Deck>) -> bool {
        let start = Instant::now();
        let is_sent = self.incoming.push(deck.map(Box::new)).is_ok();
        while is_sent && start.elapsed() < LONGEST_WAIT {
            if self.outgoing.pop().is_ok() {
                return true;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        false
    }
}
