//! The audio thread's side of `Earfield Track`.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Direction, Orientation, Source, SourceKind};
use nice_plug::prelude::FloatParam;

use crate::audition::AuditionPlayer;
use crate::buses::Stream;
use crate::host::{HostLink, Processor, Transport};
use crate::listener::Hearing;
use crate::playback::Playback;
use crate::scene::Track;

pub struct TrackMixer {
    track: Arc<Track>,
    playback: Playback,
    audition: AuditionPlayer,
    hearing: triple_buffer::Output<Hearing>,
}

impl TrackMixer {
    pub fn new(track: &Arc<Track>, stream: Stream) -> Self {
        let playback = Playback::new(track.builder.open(stream), stream, 0);
        track.meters.channels.store(stream.channels, Relaxed);
        track.scene().listener.replot();
        Self {
            track: Arc::clone(track),
            playback,
            audition: track.audition.player(stream.sample_rate),
            hearing: track.subscribe(),
        }
    }
}

impl Processor for TrackMixer {
    fn reset(&mut self) {
        self.playback.reset();
    }

    fn process(&mut self, inputs: &[&[f32]], [left, right]: [&mut [f32]; 2], transport: Transport) {
        let Track { params, meters, host, builder, spin_degrees, audition, .. } = &*self.track;
        let Stream { channels, sample_rate, .. } = self.playback.stream;
        if host.is_offline() {
            builder.refresh();
        }
        self.track.mark_played(inputs);
        let mut hearing = self.hearing.read().in_bounce(host.is_bouncing());
        if params.head_locked.value() {
            (hearing.listener.orientation, hearing.position) = (Orientation::default(), [0.0; 3]);
        }
        // A glide arrives at the end of the block.
        let bars = transport.after(left.len() as f64 / sample_rate).bars.unwrap_or(0.0);
        let turns = bars * f64::from(params.spin.value());
        let spin = 360.0 * turns.fract() as f32;
        let has_spun = spin_degrees.swap(spin, Relaxed) != spin;

        let placement = params.place.placement(FloatParam::value);
        let direction =
            Direction::new(placement.direction.azimuth() + spin, placement.direction.elevation());
        let kind =
            if channels == 1 { SourceKind::Point } else { SourceKind::Pair(placement.width) };
        let mut source = Source::new(0, kind, params.place.heard_from(direction, hearing.position));
        (source.gain, source.room_send) = (params.place.gain(false), params.room_send());
        let scene = &mut self.playback.scene;
        (scene.listener, scene.room) = (hearing.listener, hearing.room);
        scene.sources.clear();
        scene.sources.push(source);

        let is_watched = HostLink::open_editors() > 0;
        host.repaint.request_repaint_with(is_watched && has_spun);
        self.playback.follow_song(transport);
        self.playback.render(
            inputs,
            [left, right],
            params.bypass.value(),
            host,
            is_watched.then_some(meters),
        );
        self.audition.add(audition, (host, transport.is_playing), [left, right]);
    }

    fn has_own_motion(&self) -> bool {
        self.track.params.spin.value() != 0.0
    }
}
