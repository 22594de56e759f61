//! The audio thread's side of `Earfield`.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Scene;

use crate::audition::AuditionPlayer;
use crate::buses::Stream;
use crate::host::{Processor, Transport};
use crate::listener::{Hearing, Pose};
use crate::playback::Playback;
use crate::routing::{self, Routing};
use crate::shared::Shared;

/// That of a GPU engine with the longest blocks.
const LONGEST_LATENCY: usize = 8192;

pub struct Mixer {
    shared: Arc<Shared>,
    playback: Playback,
    audition: AuditionPlayer,
    pose: triple_buffer::Output<Pose>,
}

impl Mixer {
    pub fn new(shared: &Arc<Shared>, stream: Stream) -> Self {
        routing::prepare();
        let playback = Playback::new(shared.builder.open(stream), stream, LONGEST_LATENCY);
        shared.meters.channels.store(stream.channels, Relaxed);
        shared.params.listener.head_worker.wake();
        let pose = shared.pose.subscribe(|| shared.listener.pose());
        Self {
            shared: Arc::clone(shared),
            playback,
            audition: shared.audition.player(stream.sample_rate),
            pose,
        }
    }

    /// With no host: plays the scene that `fill` makes. The sources of a file are numbered in order.
    pub fn render(
        &mut self,
        channels: &[impl AsRef<[f32]> + Sync],
        [left, right]: [&mut [f32]; 2],
        is_numbered_in_order: bool,
        fill: impl FnOnce(Hearing, &mut Scene),
    ) {
        let Shared { params, listener, meters, host, audition, .. } = &*self.shared;
        fill(listener.hearing(*self.pose.read()), &mut self.playback.scene);
        self.playback.is_numbered_in_order = is_numbered_in_order;
        let meters = host.is_editor_open().then_some(meters);
        self.playback.render(channels, [left, right], params.bypass.value(), host, meters);
        self.audition.add(audition, (host, false), [left, right]);
    }
}

impl Processor for Mixer {
    fn reset(&mut self) {
        self.playback.reset();
    }

    fn process(&mut self, inputs: &[&[f32]], [left, right]: [&mut [f32]; 2], transport: Transport) {
        let Shared { params, listener, meters, host, builder, audition, .. } = &*self.shared;
        if host.is_offline() {
            builder.fit(|| false);
            builder.refresh();
        }
        Routing::new(params, inputs.len()).fill(
            listener.hearing(*self.pose.read()).in_bounce(host.is_bouncing()),
            &mut self.playback.scene,
        );
        let meters = host.is_editor_open().then_some(meters);
        self.playback.follow_song(transport);
        self.playback.render(inputs, [left, right], params.bypass.value(), host, meters);
        self.audition.add(audition, (host, transport.is_playing), [left, right]);
    }
}
