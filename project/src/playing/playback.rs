//! Renders a scene on the audio thread, for a mix or a track: input channels in, two ears out.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use earfield_dsp::{Place, Player, Scene, SourceKind};

use super::bass::BassMeter;
use super::bypass::Bypass;
use super::meters::Meters;
use super::stream::Stream;
use super::transport::Transport;
use crate::link::HostLink;

pub struct Playback {
    pub stream: Stream,
    /// Has the capacity for a source on every channel, so filling it never allocates.
    pub scene: Scene,
    /// `None` if no renderer could be built. The downmix then plays.
    player: Option<Player>,
    pub bypass: Bypass,
    bass: BassMeter,
    /// Whether the editor numbers sources in the scene's order, and not by their channels.
    pub is_numbered_in_order: bool,
}

impl Playback {
    /// `longest_latency` is the most latency, in samples, that any renderer of the `player` will have.
    pub fn new(player: Option<Player>, stream: Stream, longest_latency: usize) -> Self {
        let mut scene = Scene::default();
        scene.sources.reserve(stream.channels);
        let bypass = Bypass::new(stream, longest_latency);
        Self {
            stream,
            scene,
            player,
            bypass,
            bass: BassMeter::new(stream),
            is_numbered_in_order: false,
        }
    }

    /// The song position in bars at the end of this block of `len` samples, which is when smoothed values reach their
    /// targets.
    pub fn bars_after(&self, transport: Transport, len: usize) -> f64 {
        transport.after(len as f64 / self.stream.sample_rate).bars.unwrap_or(0.0)
    }

    pub fn reset(&mut self) {
        self.player.iter_mut().for_each(Player::reset);
        self.bypass.reset();
    }

    /// Renders one block, no longer than the stream's `longest_block`.
    pub fn play(
        &mut self,
        inputs: &[impl AsRef<[f32]> + Sync],
        [left, right]: [&mut [f32]; 2],
        is_bypassed: bool,
        host: &HostLink,
    ) {
        if let Some(player) = &mut self.player {
            player.set_scene(&self.scene);
            player.process(inputs, left, right);
        } else {
            left.iter_mut().chain(&mut *right).for_each(|sample| *sample = 0.0);
        }
        let (renderer, sample_rate) =
            (self.player.as_ref().map(Player::renderer), self.stream.sample_rate as f32);
        let (tail, latency) =
            renderer.map_or((0, 0), |it| (it.tail_samples(), it.latency_samples()));
        host.playing_tail_seconds.store(tail as f32 / sample_rate, Relaxed);
        let is_bypassed = is_bypassed || renderer.is_none();
        self.bypass.apply(is_bypassed, latency, &self.scene.sources, inputs, [left, right]);
    }

    /// As [`Self::play`], and updates the `meters`. Unless an editor shows them, only their clip lights run.
    pub fn render(
        &mut self,
        inputs: &[impl AsRef<[f32]> + Sync],
        [left, right]: [&mut [f32]; 2],
        is_bypassed: bool,
        host: &HostLink,
        (meters, is_watched): (&Meters, bool),
    ) {
        let (started, len) = (is_watched.then(Instant::now), left.len());
        self.play(inputs, [left, right], is_bypassed, host);

        let sources = self.scene.sources.iter().enumerate().map(|(place, source)| {
            let width = 1 + usize::from(matches!(source.kind, SourceKind::Pair(_)));
            let index = if self.is_numbered_in_order { place } else { source.channel / width };
            (index, &inputs[source.channels()][..width], source.gain)
        });
        meters.latch_clips(sources.clone(), [left, right]);
        for (source, (index, channels, _)) in self.scene.sources.iter().zip(sources.clone()) {
            // Spread out moves only what is straight ahead, so with no editor open nothing else is measured.
            let is_wanted = is_watched || source.place == Place::default();
            if let Some(share) = meters.bass_shares.get(index).filter(|_| is_wanted) {
                self.bass.measure(source.channel, channels, share);
            }
        }
        if let Some(started) = started {
            for source in &self.scene.sources {
                if let SourceKind::Field(_) = source.kind {
                    meters.field.publish(&inputs[source.channels()], source.gain);
                }
            }
            host.repaint.request_repaint_with(meters.publish_levels(sources, [left, right]));
            meters.publish_load(
                started.elapsed().as_secs_f32(),
                len as f32 / self.stream.sample_rate as f32,
            );
        }
    }
}
