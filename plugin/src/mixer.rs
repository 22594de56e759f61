//! The audio thread's side of the plugin: buses and parameters in, two ears out.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use earfield_dsp::{Player, Scene};
use nice_plug::prelude::Buffer;

use crate::buses::{MOST_CHANNELS, Stream};
use crate::bypass::Bypass;
use crate::remote::Remote;
use crate::routing::{self, Routing};
use crate::shared::Shared;

pub struct Mixer {
    shared: Arc<Shared>,
    stream: Stream,
    /// Without one, the plain sum plays.
    player: Option<Player>,
    scene: Scene,
    remote: triple_buffer::Output<Remote>,
    bypass: Bypass,
    /// The main bus arrives in the buffer that the output is written to.
    main_input: [Vec<f32>; 2],
}

impl Mixer {
    pub fn new(shared: &Arc<Shared>, stream: Stream) -> Self {
        routing::prepare();
        let (player, mut scene) = (shared.builder.open(stream), Scene::default());
        scene.sources.reserve(stream.channels);
        shared.meters.channels.store(stream.channels, Relaxed);
        shared.params.head_worker.wake();
        Self {
            shared: Arc::clone(shared),
            stream,
            player,
            scene,
            remote: shared.remote.subscribe(),
            bypass: Bypass::new(stream.sample_rate as f32, stream.longest_block),
            main_input: [0, 1].map(|_| vec![0.0; stream.longest_block]),
        }
    }

    pub fn reset(&mut self) {
        self.player.iter_mut().for_each(Player::reset);
        self.bypass.reset();
        self.shared.host.playing_tail_seconds.store(0.0, Relaxed);
    }

    /// Plays up to the stream's longest block.
    pub fn process(&mut self, [left, right]: [&mut [f32]; 2], auxiliary: &[Buffer]) {
        let Shared { params, meters, host, builder, .. } = &*self.shared;
        if self.stream.is_offline {
            builder.fit(|| false);
            builder.refresh();
        }
        let (started, len) = (host.is_editor_open.load(Relaxed).then(Instant::now), left.len());
        let routing = Routing::new(params, self.remote.read(), self.stream.channels);
        for (copy, samples) in self.main_input.iter_mut().zip([&*left, &*right]) {
            copy[..len].copy_from_slice(samples);
        }
        let main = self.main_input.iter().map(|copy| &copy[..len]);
        let others =
            auxiliary.iter().flat_map(Buffer::as_slice_immutable).map(|samples| &**samples);
        let mut inputs = [&[][..]; MOST_CHANNELS];
        inputs.iter_mut().zip(main.chain(others)).for_each(|(input, samples)| *input = samples);
        let inputs = &inputs[..self.stream.channels];

        if let Some(player) = &mut self.player {
            routing.fill(&mut self.scene);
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
        self.bypass.apply(
            params.bypass.value() || renderer.is_none(),
            latency,
            inputs,
            [left, right],
        );
        if let Some(started) = started {
            host.repaint.request_repaint_with(meters.publish_levels(
                &routing,
                inputs,
                [left, right],
            ));
            meters.publish_load(started.elapsed().as_secs_f32(), len as f32 / sample_rate);
        }
    }
}
