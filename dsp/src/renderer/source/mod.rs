//! From a caller's input and settings to the clean, gliding voices that an engine takes.

mod direct;
mod motion;
mod room_send;

use self::direct::{DirectSend, bass_path};
use self::motion::Motion;
use self::room_send::{InTheRoom, RoomSend};
use super::feed::{Feed, sanitise};
use super::step::{Step, Workspace};
use crate::engine::Voice;
use crate::engine::tone::Tones;
use crate::simd::{Simd, add_faded, filled};
use crate::space::{BassSplit, Glide, distance};
use crate::{Direction, Orientation};

/// The values that a teleported source takes after fading out.
pub(super) struct Jump {
    pub direction: Direction,
    pub octaves: f32,
    pub gain: f32,
    pub skips_fade_in: bool,
}

pub(super) struct Source {
    pub motion: Motion,
    pub gain: Glide<f32>,
    pub bass_split: BassSplit,
    pub tone: Glide<f32>,
    pub roll_off_db: Glide<f32>,
    pub room_send: RoomSend,
    pub direct_send: DirectSend,
    pub jump: Option<Jump>,
    /// For the source's own voice, and for its low-passed copy in the near field.
    feeds: [Feed; 2],
    low_passed: f32,
    specs: distance::CachedSpecs,
    /// The past input samples of the air absorption filter.
    before_air: Box<[f32]>,
}

impl Source {
    pub fn new(air_taps: usize) -> Self {
        Self {
            motion: Motion::new(),
            gain: Glide::new(1.0),
            bass_split: BassSplit::new(),
            tone: Glide::new(1.0),
            roll_off_db: Glide::new(distance::NATURAL_ROLL_OFF_DB),
            room_send: RoomSend::new(),
            direct_send: DirectSend::new(None),
            jump: None,
            feeds: Default::default(),
            low_passed: 0.0,
            specs: Default::default(),
            before_air: filled(0.0, air_taps).into(),
        }
    }

    /// Brings the source's two `voices` up to the end of `step`, which starts with `input`. The
    /// `correction` of its centre may be empty. `number` counts within the group.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        number: usize,
        step: &Step,
        (input, correction): (&[f32], &[f32]),
        voices: &mut [Voice; 2],
        workspace: &mut Workspace,
    ) {
        let ([voice, near], Step { len, to_block_end, paces, .. }) = (voices, *step);
        if self.jump.is_some() && !voice.is_sounding {
            self.end_jump();
        }
        if step.starts_block && paces.smooths {
            self.motion.given_direction.start(step.clock);
            self.motion.given_octaves.start(step.clock);
        }
        let tail = step.tail + self.tone_tail(step.tones);
        let was_sounding = voice.is_sounding;
        // A source that is silent only because it is muted must still fade in.
        if !was_sounding && paces.silence_skips_glide && self.gain.value() != 0.0 {
            self.gain.finish();
        }
        let gains = self.gain.advance(len, to_block_end, paces.gain);
        let has_correction = !correction.is_empty()
            && sanitise(simd, correction, gains, &mut workspace.correction[..len]);
        if has_correction || self.bass_split.is_ringing() {
            self.feeds[0].keep_sounding((len, tail), voice);
        }
        let mut has_sound =
            self.feeds[0].advance(simd, input, gains, (len, tail), voice) || has_correction;
        if !voice.is_sounding
            && !near.is_sounding
            && (!step.has_reflections || self.room_send.trace.is_at_rest())
            && paces.silence_skips_glide
        {
            return;
        }

        let span = if !was_sounding && paces.silence_skips_glide {
            self.arrive(step.head_target);
            to_block_end
        } else {
            self.motion.aim(step)
        };
        let directions = self.motion.heard_from.advance(len, span, paces.direction);
        let octaves = self.motion.advance_distance(step);
        let metres = match octaves {
            (0.0, 0.0) => (1.0, 1.0),
            (from, to) => (from.exp2(), to.exp2()),
        };
        let tones = self.tone.advance(len, to_block_end, paces.tone);
        let is_near = metres.0.min(metres.1) < 1.0 && !paces.is_in_a_room;
        if is_near || near.is_sounding {
            [voice.from, near.from] = self.specs.at(directions.0, metres.0, step.head_size.0);
            [voice.to, near.to] = self.specs.at(directions.1, metres.1, step.head_size.1);
            near.tones = tones;
        } else {
            voice.from = distance::far_spec(directions.0, metres.0, step.head_size.0);
            voice.to = distance::far_spec(directions.1, metres.1, step.head_size.1);
        }
        voice.tones = tones;
        let roll_offs_db = self.roll_off_db.advance(len, to_block_end, paces.roll_off);
        let roll_off = (
            distance::roll_off_gain(roll_offs_db.0, octaves.0),
            distance::roll_off_gain(roll_offs_db.1, octaves.1),
        );
        voice.from.gains = voice.from.gains.map(|gain| gain * roll_off.0);
        voice.to.gains = voice.to.gains.map(|gain| gain * roll_off.1);
        let bass_path = (step.head_bass.filter(|_| self.bass_split.is_on()))
            .map(|head| bass_path(head, step, directions, voice, is_near.then_some(near)));

        let samples = voice.newest(len);
        self.direct_send.send(simd, step, has_sound.then_some(samples), workspace);
        if let Some([gains, lags]) = bass_path {
            let bass = &mut workspace.scratch[..len];
            let correction = &mut workspace.correction[..if has_correction { len } else { 0 }];
            has_sound = self.bass_split.split(
                (samples, has_sound),
                correction,
                bass,
                lags,
                (to_block_end, paces.distance),
            );
            if has_sound {
                workspace.bass.add(simd, step.offset, bass, gains);
            }
        }
        if step.has_reflections {
            let directions = self.motion.direction.advance(len, span, paces.direction);
            let place = InTheRoom { directions, span, metres: metres.1, roll_off_gains: roll_off };
            self.room_send.send(
                simd,
                (number, step),
                place,
                has_sound.then_some(samples),
                workspace,
            );
        } else {
            self.motion.direction.finish();
            self.room_send.channel_offset.finish();
        }
        // The room has had the channel as it was. Only the direct sound lacks its centre.
        if has_correction {
            add_faded(simd, samples, &workspace.correction[..len], (1.0, 1.0));
        }
        if metres.0.max(metres.1) > 1.0 && (has_sound || was_sounding) {
            if metres.0 <= 1.0 || !was_sounding {
                self.before_air.fill(0.0);
            }
            workspace.air.apply(simd, step.air, metres, &mut self.before_air, samples);
        }
        if is_near {
            let low = &mut workspace.scratch[..len];
            step.crossover.low_pass(simd, &mut self.low_passed, samples, low);
            self.feeds[1].advance(simd, low, (1.0, 1.0), (len, tail), near);
        } else if near.is_sounding {
            self.feeds[1].advance(simd, &[], (0.0, 0.0), (len, tail), near);
        }
    }

    /// By how many samples the source's own tone lengthens its sound.
    #[inline(always)]
    pub fn tone_tail(&self, tones: Option<&Tones>) -> usize {
        let has_tone = self.tone.value() != 1.0 || self.tone.target() != 1.0;
        tones.filter(|_| has_tone).map_or(0, Tones::source_tail)
    }

    pub fn start_jump(&mut self) {
        self.jump.get_or_insert(Jump {
            direction: self.motion.given_direction.sent,
            octaves: self.motion.given_octaves.sent,
            gain: self.gain.target(),
            skips_fade_in: false,
        });
        self.gain.set_target(0.0);
    }

    /// Ends any jump. The source is silent, so its next sound starts at the new place.
    pub fn end_jump(&mut self) {
        if let Some(Jump { direction, octaves, gain, skips_fade_in }) = self.jump.take() {
            (self.motion.given_direction.sent, self.motion.given_octaves.sent) =
                (direction, octaves);
            self.gain.set_target(gain);
            if skips_fade_in {
                self.gain.finish();
            }
        }
    }

    /// Ends every glide but the gain's at once, at the values that the caller last set.
    pub fn arrive(&mut self, orientation: Orientation) {
        self.motion.arrive(orientation);
        self.direct_send = DirectSend::new(self.direct_send.wanted_bus);
        self.bass_split.reset();
        self.tone.finish();
        self.roll_off_db.finish();
        self.room_send.finish_glides();
        self.low_passed = 0.0;
    }
}
