//! The thread that decodes a file ahead of the audio thread.
//!
//! At the end it starts over at once, so that a loop has no gap. Whether that is played is the cursor's affair.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::Duration;

use anyhow::Result;
use earfield_media::{Inputs, SceneDescription, Warning};
use rtrb::{Consumer, Producer, RingBuffer};

use super::{Cursor, Packet, Transport};

const AHEAD_SECONDS: f64 = 1.0;
/// For all packets of a scene with thousands of sources.
const MOST_SAMPLES: usize = 1 << 24;
const FEWEST_PACKETS: usize = 8;
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// Dropping it ends the thread, once that is no longer waiting for a pipe.
pub struct Reader {
    _open: Sender<()>,
}

/// What the thread reports while it reads.
#[derive(Debug)]
pub enum Problem {
    Warning(Warning),
    /// The file ends here.
    Error(anyhow::Error),
}

struct Work {
    scene: Arc<SceneDescription>,
    /// `None` after an end that has no way back to the start.
    inputs: Option<Inputs>,
    sample_rate: u32,
    packet_len: usize,
    transport: Arc<Transport>,
    full: Producer<Packet>,
    empty: Consumer<Packet>,
    /// The count of the last seek for which enough is decoded to start playing.
    ready: Arc<AtomicU32>,
}

impl Reader {
    /// Reads on from where `inputs` of the `scene` are, in packets of `packet_len`. `tell` gets each problem.
    pub fn start(
        (scene, mut inputs): (Arc<SceneDescription>, Inputs),
        packet_len: usize,
        transport: Arc<Transport>,
        tell: impl Fn(Problem) + Send + 'static,
    ) -> Result<(Self, Cursor)> {
        let (channels, sample_rate) = (inputs.channels(), inputs.sample_rate());
        let samples =
            ((AHEAD_SECONDS * f64::from(sample_rate)) as usize).min(MOST_SAMPLES / channels.max(1));
        let packets = (samples / packet_len).max(FEWEST_PACKETS);
        let ((full, to_play), (mut played, empty)) =
            (RingBuffer::new(packets), RingBuffer::new(packets));
        (0..packets).for_each(|_| _ = played.push(Packet::default()));

        let seek = transport.last_seek().0;
        let ready = Arc::new(AtomicU32::new(seek.wrapping_sub(1)));
        let sources = inputs.scene_at(inputs.position()).sources.clone();
        let channels = vec![Vec::new(); channels];
        let rest = Packet { len: packet_len, channels, sources, ..Packet::default() };
        let cursor = Cursor::new((to_play, played), rest, &transport, &ready, sample_rate);
        let work = Work {
            scene,
            inputs: Some(inputs),
            sample_rate,
            packet_len,
            transport,
            full,
            empty,
            ready,
        };
        let (_open, closing) = channel();
        std::thread::Builder::new()
            .name("earfield reader".into())
            .spawn(move || work.run(seek, closing, tell))?;
        Ok((Self { _open }, cursor))
    }
}

impl Work {
    fn run(mut self, mut seek: u32, closing: Receiver<()>, tell: impl Fn(Problem)) {
        // Where to open the files next. After an error, an end is all that is sent.
        let (mut start, mut is_due, mut sent) = (None, true, 0);
        while closing.try_recv() != Err(TryRecvError::Disconnected) {
            let (count, seconds) = self.transport.last_seek();
            if count != seek {
                (seek, start, is_due, sent) = (count, Some(seconds), true, 0);
            }
            let Some(mut packet) = is_due.then(|| self.empty.pop().ok()).flatten() else {
                std::thread::sleep(POLL_INTERVAL);
                continue;
            };
            (packet.len, packet.seek) = (0, seek);
            let mut warnings = Vec::new();
            let result = self.read(start.take(), &mut packet, &mut warnings);
            warnings.into_iter().map(Problem::Warning).for_each(&tell);
            if let Err(error) = result {
                self.inputs = None;
                tell(Problem::Error(error));
            }
            let is_end = packet.len == 0;
            if is_end {
                is_due = self.inputs.take().is_some_and(|inputs| inputs.can_seek());
                start = Some(0.0);
            }
            // There is a slot for every packet.
            _ = self.full.push(packet);
            sent += 1;
            if is_end || sent >= self.full.buffer().capacity() / 4 {
                self.ready.store(seek, SeqCst);
            }
        }
    }

    fn read(
        &mut self,
        start: Option<f64>,
        packet: &mut Packet,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        if let Some(seconds) = start {
            self.inputs = None;
            self.inputs =
                Some(Inputs::open(&self.scene, Some(self.sample_rate), seconds, warnings)?);
        }
        let Some(inputs) = &mut self.inputs else { return Ok(()) };
        packet.seconds = inputs.position() as f64 / f64::from(self.sample_rate);
        packet.len = inputs.advance(self.packet_len, warnings)?;
        packet.end_seconds = inputs.position() as f64 / f64::from(self.sample_rate);
        packet.channels.resize(inputs.channels(), Vec::new());
        for (channel, block) in packet.channels.iter_mut().zip(inputs.blocks()) {
            block.clone_into(channel);
        }
        packet.sources.clone_from(&inputs.scene_at(inputs.position()).sources);
        Ok(())
    }
}
