//! The audio thread's side of `Earfield Track`.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Orientation, Place, Source, SourceKind};

use super::Track;
use crate::controls::{Control, SourceControl};
use crate::link::HostLink;
use crate::listener::ListenerSnapshot;
use crate::path::OwnMotion;
use crate::playing::{
    AuditionPlayer, Input, Playback, Processor, StereoComparison, Stream, TrackHandover, Transport,
    fill_scene,
};

pub struct TrackProcessor {
    track: Arc<Track>,
    playback: Playback,
    audition: AuditionPlayer,
    handover: TrackHandover,
    comparison: StereoComparison,
    snapshot: triple_buffer::Output<ListenerSnapshot>,
}

impl TrackProcessor {
    pub fn new(track: &Arc<Track>, stream: Stream) -> Self {
        let playback = Playback::new(track.builder.open(stream), stream, 0);
        track.meters.channels.store(stream.channels, Relaxed);
        track.scene().listener.replot();
        Self {
            track: Arc::clone(track),
            playback,
            audition: track.audition.player(stream.sample_rate),
            handover: TrackHandover::new(stream),
            comparison: StereoComparison::new(stream.sample_rate),
            snapshot: track.subscribe(),
        }
    }
}

impl Processor for TrackProcessor {
    fn reset(&mut self) {
        self.playback.reset();
        self.comparison.reset();
    }

    fn process(&mut self, inputs: &[&[f32]], [left, right]: [&mut [f32]; 2], transport: Transport) {
        let Track { params, source, meters, host, builder, audition, .. } = &*self.track;
        if host.is_offline() {
            builder.refresh();
        }
        self.track.mark_played(inputs);
        let (shared, is_bouncing) = (&*self.track.membership().shared, host.is_bouncing());
        // A Monitor's automation changes the listener's parameters on an audio thread, which cannot publish them.
        let mut snapshot = self.snapshot.read().with_values(&shared.params.values());
        if shared.has_monitor() {
            let has_turn = self.handover.has_turn(&shared.handover, is_bouncing);
            snapshot = snapshot
                .with_correction(has_turn && shared.params[Control::CorrectHeadphones].is_on());
        }
        snapshot = snapshot.in_bounce(is_bouncing);
        // Each track has its own reverb, which must be head-locked too.
        if source[SourceControl::HeadLocked].is_on() {
            snapshot.listener.orientation = Orientation::default();
        }
        let kind = if inputs.len() == 1 { SourceKind::Point } else { SourceKind::Pair(0.0) };
        let mut channels = Source::new(0, kind, Place::default());
        if shared.is_tone_automated() {
            channels.tone =
                (shared.params[Control::HeadTone].value() / builder.tone_percent()).min(1.0);
        }
        let input =
            Input { source: channels, parameters: Some(source), has_fixed_direction: false };
        let has_solo = shared.has_solo();
        self.playback.bypass.is_muted =
            source[SourceControl::Mute].is_on() || has_solo && !source[SourceControl::Solo].is_on();
        let bars = self.playback.bars_after(transport, left.len());
        let has_moved = fill_scene(
            &mut self.playback.scene,
            snapshot,
            (bars, 1.0, has_solo),
            [input].into_iter(),
        );

        // Every track's editor shows this track.
        let is_watched = HostLink::open_editors() > 0;
        host.repaint.request_repaint_with(is_watched && has_moved);
        let is_bypassed = params[Control::Bypass].is_on();
        self.playback.render(inputs, [left, right], is_bypassed, host, (meters, is_watched));
        let is_corrected = snapshot.listener.has_headphone_correction;
        self.handover.note_block(&shared.handover, is_corrected, [left, right]);
        // Measuring all along gives the right loudness from the moment that Compare Stereo is turned on.
        let may_compare = shared.has_monitor() && !is_bypassed;
        match self.playback.scene.sources.first() {
            Some(source) if !is_bouncing && (may_compare || self.comparison.is_heard()) => {
                let is_on = may_compare && shared.is_comparing();
                self.comparison.process(
                    is_on,
                    (source, self.playback.scene.room),
                    inputs,
                    [left, right],
                );
            }
            _ => self.comparison.stop(),
        }
        self.audition.add(audition, (host, transport.is_playing), [left, right]);
    }

    fn own_motion(&self) -> OwnMotion {
        self.track.source.own_motion()
    }
}
