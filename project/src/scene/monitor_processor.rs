//! The audio thread's side of `Earfield Monitor`.
//!
//! The limiter and the meters get the sound that an export has. So while the user listens, headphone correction comes
//! last. In a bounce that has the correction, the correction comes first.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use earfield_dsp::{Place, Source, SourceKind};

use super::Track;
use crate::controls::Control;
use crate::listener::ListenerSnapshot;
use crate::playing::{
    AuditionPlayer, Limiting, LoudnessMeter, MonitorHandover, Playback, Processor, Stream,
    Transport, Turn,
};

/// Longer than the renderer takes to fade its correction out.
const FADE_OUT_SECONDS: f32 = 0.05;

pub struct MonitorProcessor {
    track: Arc<Track>,
    snapshot: triple_buffer::Output<ListenerSnapshot>,
    limiting: Limiting,
    meter: Option<LoudnessMeter>,
    audition: AuditionPlayer,
    handover: MonitorHandover,
    /// Plays the input as a binaural source, which only the headphone correction changes.
    playback: Playback,
    /// Scratch for the output of `playback`.
    corrected: [Vec<f32>; 2],
    /// For how many more samples the correction can be heard. After that the input passes bit for bit.
    ringing_samples: usize,
    was_bouncing: bool,
}

impl MonitorProcessor {
    pub fn new(track: &Arc<Track>, stream: Stream) -> Self {
        let mut playback = Playback::new(track.builder.open(stream), stream, 0);
        playback.scene.sources.push(Source::new(0, SourceKind::Binaural, Place::default()));
        let limiting = Limiting::new(stream);
        if let Some(monitor) = &track.monitor {
            monitor.limiter_latency.store(limiting.latency_samples(), SeqCst);
            monitor.tell_host(&track.params, &track.host);
        }
        track.set_active(true);
        track.scene().listener.replot();
        Self {
            track: Arc::clone(track),
            snapshot: track.subscribe(),
            limiting,
            meter: LoudnessMeter::new(stream.sample_rate),
            audition: track.audition.player(stream.sample_rate),
            handover: MonitorHandover::new(stream),
            playback,
            corrected: [0, 1].map(|_| vec![0.0; stream.longest_block]),
            ringing_samples: 0,
            was_bouncing: false,
        }
    }

    fn correct_headphones(&mut self, is_bouncing: bool, ears: [&mut [f32]; 2]) {
        let (Track { params, host, .. }, membership) = (&*self.track, self.track.membership());
        let (shared, len) = (&membership.shared, ears[0].len());
        let role = (membership.is_leading.load(SeqCst), params[Control::Bypass].is_on());
        let turn = self.handover.advance(&shared.handover, role, len);
        if turn == Turn::Overtaken {
            self.playback.reset();
            self.ringing_samples = 0;
        }
        let is_wanted = turn == Turn::Own && shared.params[Control::CorrectHeadphones].is_on();
        let snapshot = self.snapshot.read().with_correction(is_wanted).in_bounce(is_bouncing);
        let is_on = snapshot.listener.has_headphone_correction;

        self.playback.scene.listener.has_headphone_correction = is_on;
        let [left, right] = self.corrected.each_mut().map(|ear| &mut ear[..len]);
        self.playback.play(&[&*ears[0], &*ears[1]], [left, right], false, host);
        if is_on {
            let seconds = host.playing_tail_seconds.load(Relaxed) + FADE_OUT_SECONDS;
            self.ringing_samples =
                len + (f64::from(seconds) * self.playback.stream.sample_rate) as usize;
        }
        if self.ringing_samples > 0 {
            ears.into_iter().zip([left, right]).for_each(|(ear, new)| ear.copy_from_slice(new));
        }
        self.ringing_samples = self.ringing_samples.saturating_sub(len);
    }

    fn limit_and_measure(&mut self, [left, right]: [&mut [f32]; 2]) {
        let Track { params, host, monitor, .. } = &*self.track;
        let [is_on, is_bypassed] = [Control::Limiter, Control::Bypass].map(|it| params[it].is_on());
        let lowest_gain = self.limiting.process(is_on, is_bypassed, [left, right]);
        if let Some((meter, monitor)) = self.meter.as_mut().zip(monitor.as_ref()) {
            let has_changed = meter.measure([left, right], lowest_gain, &monitor.loudness);
            host.repaint.request_repaint_with(has_changed && host.is_editor_open());
        }
    }

    /// A bounce starts afresh, and the meters then read the bounce.
    fn begin_bounce(&mut self) {
        let membership = self.track.membership();
        self.handover.begin_bounce(&membership.shared.handover, membership.is_leading.load(SeqCst));
        self.track.monitor.iter().for_each(|monitor| monitor.loudness.reset());
        self.reset();
    }
}

impl Processor for MonitorProcessor {
    fn reset(&mut self) {
        self.playback.reset();
        self.limiting.reset();
        self.ringing_samples = 0;
    }

    fn process(&mut self, inputs: &[&[f32]], [left, right]: [&mut [f32]; 2], transport: Transport) {
        let is_bouncing = self.track.host.is_bouncing();
        if !std::mem::replace(&mut self.was_bouncing, is_bouncing) && is_bouncing {
            self.begin_bounce();
        }
        if self.track.host.is_offline() {
            self.track.builder.refresh();
        }
        self.track.mark_played(inputs);
        for (side, ear) in [&mut *left, &mut *right].into_iter().enumerate() {
            match inputs.get(side).filter(|input| input.len() == ear.len()) {
                Some(input) => ear.copy_from_slice(input),
                None => ear.fill(0.0),
            }
        }
        if is_bouncing {
            self.correct_headphones(true, [left, right]);
        }
        self.limit_and_measure([left, right]);
        let Track { host, audition, .. } = &*self.track;
        self.audition.add(audition, (host, transport.is_playing), [left, right]);
        if !is_bouncing {
            self.correct_headphones(false, [left, right]);
        }

        let Track { host, meters, .. } = &*self.track;
        let no_sources = std::iter::empty::<(usize, &[&[f32]], f32)>();
        meters.latch_clips(no_sources.clone(), [left, right]);
        if host.is_editor_open() {
            host.repaint.request_repaint_with(meters.publish_levels(no_sources, [left, right]));
        }
    }
}
