//! The audio thread's side of a mix.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Scene, Source};

use super::Mix;
use super::routing::{self, Routing};
use crate::controls::{Control, factor};
use crate::listener::TrackerReading;
use crate::path::OwnMotion;
use crate::playing::{AuditionPlayer, Input, Playback, Processor, Stream, Transport, fill_scene};

/// In samples: the latency of a GPU engine at the largest buffer size.
const LONGEST_LATENCY: usize = 8192;

pub struct MixProcessor {
    mix: Arc<Mix>,
    playback: Playback,
    audition: AuditionPlayer,
    reading: triple_buffer::Output<TrackerReading>,
}

impl MixProcessor {
    pub fn new(mix: &Arc<Mix>, stream: Stream) -> Self {
        routing::prepare();
        let playback = Playback::new(mix.builder.open(stream), stream, LONGEST_LATENCY);
        mix.meters.channels.store(stream.channels, Relaxed);
        mix.params.head_worker.wake();
        let (reading, audition) = (
            mix.reading.subscribe(|| mix.listener.tracker_reading()),
            mix.audition.player(stream.sample_rate),
        );
        Self { mix: Arc::clone(mix), playback, audition, reading }
    }

    /// What the last block played.
    pub fn scene(&self) -> &Scene {
        &self.playback.scene
    }

    /// Renders one block. `channels` are the inputs, or the channels of `file`'s sources if a file is playing.
    pub fn play(
        &mut self,
        channels: &[impl AsRef<[f32]> + Sync],
        file: Option<&[Source]>,
        [left, right]: [&mut [f32]; 2],
        transport: Transport,
    ) {
        let Mix { params, sources, listener, meters, host, audition, .. } = &*self.mix;
        let routing = file.map_or_else(
            || Routing::new(&self.mix, channels.len()),
            |file| Routing::of_file(&self.mix, file.len()),
        );
        let snapshot = listener.snapshot(*self.reading.read()).in_bounce(host.is_bouncing());
        let bars = self.playback.bars_after(transport, left.len());
        let overall =
            (bars, factor(params[Control::OutputGain].value().into()), routing.has_solo());
        let input = |(index, source): (usize, &Source)| Input {
            source: source.clone(),
            parameters: sources.get(index).map(|parameters| &**parameters),
            has_fixed_direction: false,
        };
        let scene = &mut self.playback.scene;
        let has_moved = match file {
            Some(file) => fill_scene(scene, snapshot, overall, file.iter().enumerate().map(input)),
            None => fill_scene(scene, snapshot, overall, routing.inputs()),
        };
        host.repaint.request_repaint_with(has_moved);

        self.playback.is_numbered_in_order = file.is_some();
        let meters = (meters, host.is_editor_open());
        self.playback.render(
            channels,
            [left, right],
            params[Control::Bypass].is_on(),
            host,
            meters,
        );
        self.audition.add(audition, (host, transport.is_playing), [left, right]);
    }
}

impl Processor for MixProcessor {
    fn reset(&mut self) {
        self.playback.reset();
    }

    fn process(&mut self, inputs: &[&[f32]], ears: [&mut [f32]; 2], transport: Transport) {
        if self.mix.host.is_offline() {
            self.mix.builder.fit(|| false);
            self.mix.builder.refresh();
        }
        self.play(inputs, None, ears, transport);
    }

    fn own_motion(&self) -> OwnMotion {
        self.mix.sources.iter().map(|source| source.own_motion()).fold(OwnMotion::None, Ord::max)
    }
}

#[cfg(test)]
mod tests {
    use earfield_dsp::{Ambisonics, Layout, Place, SourceKind};

    use super::*;

    #[test]
    fn each_kind_of_source_in_a_file_has_its_own_downmix() {
        const H: f32 = std::f32::consts::FRAC_1_SQRT_2;
        let kinds: [(SourceKind, &[[f32; 2]]); 5] = [
            (SourceKind::Point, &[[H, H]]),
            (SourceKind::Pair(60.0), &[[1.0, 0.0], [0.0, 1.0]]),
            (
                SourceKind::Bed(Layout::named("5.0").unwrap()),
                &[[1.0, 0.0], [0.0, 1.0], [H, H], [H, 0.0], [0.0, H]],
            ),
            (SourceKind::Binaural, &[[1.0, 0.0], [0.0, 1.0]]),
            (
                SourceKind::Field(Ambisonics::ambix(1).unwrap()),
                &[[0.5, 0.5], [0.5, -0.5], [0.0, 0.0], [0.0, 0.0]],
            ),
        ];
        let (mut sources, mut expected) = (Vec::new(), Vec::<[f32; 2]>::new());
        // These are more channels than the plugin ever has.
        for (kind, gains) in kinds.iter().cycle().take(30) {
            sources.push(Source::new(expected.len(), kind.clone(), Place::default()));
            expected.extend(*gains);
        }
        let (mix, _services) = Mix::start();
        mix.params[Control::Bypass].set(1.0);

        // Channel N has an impulse at sample N.
        let count = expected.len();
        let impulse = |channel| (0..count).map(|index| f32::from(index == channel)).collect();
        let channels: Vec<Vec<f32>> = (0..count).map(impulse).collect();
        let (mut left, mut right) = (vec![0.0; count], vec![0.0; count]);
        let stream = Stream {
            channels: count,
            sample_rate: 48_000.0,
            longest_block: count,
            is_offline: false,
        };
        MixProcessor::new(&mix, stream).play(
            &channels,
            Some(&sources),
            [&mut left, &mut right],
            Transport::default(),
        );
        let heard: Vec<_> = left.into_iter().zip(right).map(<[f32; 2]>::from).collect();
        assert_eq!(heard, expected);
    }
}
