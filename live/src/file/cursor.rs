//! The audio thread's side of a file. It fades for a pause or a seek, and lets the room ring on.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

use earfield_dsp::Source;
use rtrb::{Consumer, Producer};

use super::{Packet, Transport};

const FADE_SECONDS: f32 = 0.02;

pub struct Cursor {
    full: Consumer<Packet>,
    empty: Producer<Packet>,
    /// What plays while the file does not: no samples, and the sources where they go on from.
    rest: Packet,
    transport: Arc<Transport>,
    ready: Arc<AtomicU32>,
    /// From 0 to 1.
    level: f32,
    fade_per_sample: f32,
}

impl Cursor {
    pub(super) fn new(
        (full, empty): (Consumer<Packet>, Producer<Packet>),
        rest: Packet,
        transport: &Arc<Transport>,
        ready: &Arc<AtomicU32>,
        sample_rate: u32,
    ) -> Self {
        let (transport, ready) = (Arc::clone(transport), Arc::clone(ready));
        let fade_per_sample = 1.0 / (FADE_SECONDS * sample_rate as f32);
        Self { full, empty, rest, transport, ready, level: 0.0, fade_per_sample }
    }

    /// Has `play` take the next block's channels, sources and length, and the file's time at its end. Returns the
    /// length.
    pub fn next(&mut self, play: impl FnOnce(&[Vec<f32>], &[Source], usize, f64)) -> usize {
        let seek = self.transport.last_seek().0;
        self.skip_what_is_past(seek);
        let is_ready = self.ready.load(SeqCst) == seek;
        let is_wanted = self.transport.is_playing.load(SeqCst) && is_ready;
        // An end that has only just come waits for the next block.
        let next = self.full.peek().ok().filter(|packet| packet.len > 0);
        if let Some(packet) = next {
            self.rest.sources.clone_from_slice(&packet.sources);
            self.rest.end_seconds = packet.end_seconds;
        }
        let plays = next.is_some() && (is_wanted || self.level > 0.0);
        let Some(mut packet) = plays.then(|| self.full.pop().ok()).flatten() else {
            self.transport
                .has_starved
                .fetch_or(is_wanted && self.level > 0.0 && self.full.is_empty(), SeqCst);
            self.level = 0.0;
            play(&self.rest.channels, &self.rest.sources, self.rest.len, self.rest.end_seconds);
            return self.rest.len;
        };
        let is_wanted = is_wanted && packet.seek == seek;
        // The start of a file keeps its attack.
        if is_wanted && packet.seconds == 0.0 {
            self.level = 1.0;
        }
        self.fade(&mut packet, is_wanted);
        let len = packet.len;
        self.transport.reach(packet.seconds, packet.seek);
        play(&packet.channels, &packet.sources, len, packet.end_seconds);
        _ = self.empty.push(packet);
        len
    }

    /// Whether the reader is far enough ahead for the next block not to depend on its speed.
    #[cfg(test)]
    pub(super) fn is_fed(&self) -> bool {
        self.full.slots() >= self.full.buffer().capacity() / 2
    }

    /// Passes over packets from before the `seek` once they have faded out, and over the end of the file.
    fn skip_what_is_past(&mut self, seek: u32) {
        let is_past =
            |packet: &Packet, level| packet.len == 0 || packet.seek != seek && level == 0.0;
        while self.full.peek().is_ok_and(|packet| is_past(packet, self.level)) {
            let Ok(packet) = self.full.pop() else { return };
            if packet.seek == seek {
                self.transport.reach(0.0, seek);
                self.transport.is_playing.fetch_and(self.transport.is_looping.load(SeqCst), SeqCst);
            }
            self.level = 0.0;
            _ = self.empty.push(packet);
        }
    }

    fn fade(&mut self, packet: &mut Packet, is_wanted: bool) {
        let (start, slope) =
            (self.level, if is_wanted { self.fade_per_sample } else { -self.fade_per_sample });
        let level = |samples: usize| (start + slope * samples as f32).clamp(0.0, 1.0);
        self.level = level(packet.len);
        if start.min(self.level) < 1.0 {
            for channel in &mut packet.channels {
                (1..).zip(channel).for_each(|(count, sample)| *sample *= level(count));
            }
        }
    }
}
