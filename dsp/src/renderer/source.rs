//! From a caller's input and settings to the clean, gliding voices that an engine takes.

use super::feed::{Feed, sanitise};
use super::step::{Step, Workspace};
use crate::engine::tone::Tones;
use crate::engine::{FilterSpec, Voice};
use crate::simd::{Simd, add_faded, fade, filled};
use crate::space::room::{Trace, mid_and_side_gains};
use crate::space::{BassSplit, Glide, HeadBass, Smoothed, distance};
use crate::{Direction, Orientation};

/// The values that a teleported source takes after fading out.
pub(super) struct Jump {
    pub direction: Direction,
    pub octaves: f32,
    pub gain: f32,
    pub skips_fade_in: bool,
}

pub(super) struct Source {
    /// From the caller, for the three glides that follow.
    pub given_direction: Smoothed<Direction>,
    pub given_octaves: Smoothed<f32>,
    /// The direction in the room.
    direction: Glide<Direction>,
    /// The direction relative to the turned head.
    heard_from: Glide<Direction>,
    /// As a power of two of metres, so that a glide is even in level.
    octaves_away: Glide<f32>,
    pub gain: Glide<f32>,
    pub bass_split: BassSplit,
    pub tone: Glide<f32>,
    pub roll_off_db: Glide<f32>,
    pub room_send: Glide<f32>,
    /// The degrees of azimuth from the middle of the pair or the bed that this source is a channel of.
    pub channel_offset: Glide<f32>,
    pub is_head_locked: bool,
    pub jump: Option<Jump>,
    /// The direct bus that the source should feed in place of the engine, if any.
    pub wanted_bus: Option<u8>,
    /// The direct bus that the source feeds now. The bus changes only while `direct_share` is zero.
    bus: u8,
    direct_share: Glide<f32>,
    /// For the source's own voice, and for its low-passed copy in the near field.
    feeds: [Feed; 2],
    low_passed: f32,
    specs: distance::CachedSpecs,
    /// The past input samples of the air absorption filter.
    before_air: Box<[f32]>,
    pub trace: Trace,
}

impl Source {
    pub fn new(air_taps: usize) -> Self {
        Self {
            given_direction: Smoothed::new(Direction::default()),
            given_octaves: Smoothed::new(0.0),
            direction: Glide::new(Direction::default()),
            heard_from: Glide::new(Direction::default()),
            octaves_away: Glide::new(0.0),
            gain: Glide::new(1.0),
            bass_split: BassSplit::new(),
            tone: Glide::new(1.0),
            roll_off_db: Glide::new(distance::NATURAL_ROLL_OFF_DB),
            room_send: Glide::new(1.0),
            channel_offset: Glide::new(0.0),
            is_head_locked: false,
            jump: None,
            wanted_bus: None,
            bus: 0,
            direct_share: Glide::new(0.0),
            feeds: Default::default(),
            low_passed: 0.0,
            specs: Default::default(),
            before_air: filled(0.0, air_taps).into(),
            trace: Trace::default(),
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
            self.given_direction.start(step.clock);
            self.given_octaves.start(step.clock);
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
            && (!step.has_reflections || self.trace.is_at_rest())
            && paces.silence_skips_glide
        {
            return;
        }

        let span = if !was_sounding && paces.silence_skips_glide {
            self.arrive(step.head_target);
            to_block_end
        } else {
            self.aim(step)
        };
        let directions = self.heard_from.advance(len, span, paces.direction);
        let octaves = self.advance_distance(step);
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
        if self.wanted_bus.is_some() || self.direct_share.value() != 0.0 {
            if self.direct_share.value() == 0.0 {
                self.bus = self.wanted_bus.unwrap_or(self.bus);
            }
            self.direct_share.set_target(f32::from(self.wanted_bus == Some(self.bus)));
            let shares = self.direct_share.advance(len, to_block_end, paces.gain);
            if has_sound {
                workspace.direct[usize::from(self.bus)].add(simd, step.offset, samples, shares);
                fade(samples, (1.0 - shares.0, 1.0 - shares.1));
            }
        }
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
            let send = self.room_send.advance(len, to_block_end, paces.gain);
            let gains = (
                send.0 * step.room_gain.0 * roll_off.0.min(1.0),
                send.1 * step.room_gain.1 * roll_off.1.min(1.0),
            );
            let input = (has_sound && gains != (0.0, 0.0)).then_some((&*samples, gains));
            let in_the_room = self.direction.advance(len, span, paces.direction);
            let offsets = self.channel_offset.advance(len, span, paces.direction);
            if input.is_some() {
                let from = mid_and_side_gains(in_the_room.0, offsets.0);
                let to = mid_and_side_gains(in_the_room.1, offsets.1);
                for (part, bus) in workspace.late.iter_mut().enumerate() {
                    bus.add(simd, step.offset, samples, (gains.0 * from[part], gains.1 * to[part]));
                }
            }
            let place = (in_the_room.1, metres.1, step.walls);
            workspace.reflections.add(simd, number, &mut self.trace, place, input, len);
        } else {
            self.direction.finish();
            self.channel_offset.finish();
        }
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

    /// Sets the targets of the direction glides, and returns the glides' length in samples: one
    /// step while the source or the head is being smoothed, and otherwise the rest of the block.
    #[inline(always)]
    fn aim(&mut self, step: &Step) -> usize {
        if self.given_direction.is_smoothing() || step.is_head_smoothed {
            self.direction.set_target(self.given_direction.at(step.clock, step.progress));
            self.heard_from.set_target(self.heard_by(step.orientation));
            return step.len;
        }
        if step.starts_block {
            self.direction.set_target(self.given_direction.sent);
            self.heard_from.set_target(self.heard_by(step.head_target));
        }
        step.to_block_end
    }

    /// The target direction of the source, relative to the `head`.
    #[inline(always)]
    fn heard_by(&self, head: Orientation) -> Direction {
        if self.is_head_locked {
            self.direction.target()
        } else {
            head.hears(self.direction.target())
        }
    }

    /// The octaves of distance before and after `step`.
    #[inline(always)]
    fn advance_distance(&mut self, step: &Step) -> (f32, f32) {
        let (target, span, pace) = match &self.given_octaves {
            given if given.is_smoothing() => {
                (given.at(step.clock, step.progress), step.len, step.paces.smoothed_distance)
            }
            given => (given.sent, step.to_block_end, step.paces.distance),
        };
        self.octaves_away.set_target(target);
        self.octaves_away.advance(step.len, span, pace)
    }

    pub fn start_jump(&mut self) {
        self.jump.get_or_insert(Jump {
            direction: self.given_direction.sent,
            octaves: self.given_octaves.sent,
            gain: self.gain.target(),
            skips_fade_in: false,
        });
        self.gain.set_target(0.0);
    }

    /// Ends any jump. The source is silent, so its next sound starts at the new place.
    pub fn end_jump(&mut self) {
        if let Some(Jump { direction, octaves, gain, skips_fade_in }) = self.jump.take() {
            (self.given_direction.sent, self.given_octaves.sent) = (direction, octaves);
            self.gain.set_target(gain);
            if skips_fade_in {
                self.gain.finish();
            }
        }
    }

    /// Ends every glide of position at once, at the place that the caller last set.
    pub fn arrive(&mut self, orientation: Orientation) {
        self.given_direction.finish();
        self.given_octaves.finish();
        self.direction = Glide::new(self.given_direction.sent);
        self.heard_from = Glide::new(self.heard_by(orientation));
        self.octaves_away = Glide::new(self.given_octaves.sent);
        (self.bus, self.direct_share) =
            (self.wanted_bus.unwrap_or(0), Glide::new(self.wanted_bus.is_some().into()));
        self.bass_split.reset();
        self.tone.finish();
        self.roll_off_db.finish();
        self.room_send.finish();
        self.channel_offset.finish();
        self.low_passed = 0.0;
    }
}

/// Before and after `step`: the gain that the engine would have given the bass of a `voice`, and by how many samples
/// the ears are off the bass's delay. Close by, the bass has the mean power of the ears, with that of the `near` copy.
fn bass_path(
    head: &HeadBass,
    step: &Step,
    directions: (Direction, Direction),
    voice: &Voice,
    near: Option<&Voice>,
) -> [(f32, f32); 2] {
    let gain = |direction: Direction, own: FilterSpec, near: Option<FilterSpec>, tone: f32| {
        let [left, right] =
            [0, 1].map(|ear| own.gains[ear] + near.map_or(0.0, |near| near.gains[ear]));
        let of_tone = step.tones.map_or(1.0, |tones| tones.bass_gain(own.directions[0], tone));
        head.gain(direction) * of_tone * ((left * left + right * right) / 2.0).sqrt()
    };
    let gains = (
        gain(directions.0, voice.from, near.map(|near| near.from), voice.tones.0),
        gain(directions.1, voice.to, near.map(|near| near.to), voice.tones.1),
    );
    [gains, (step.head_size.0 * head.lag(directions.0), step.head_size.1 * head.lag(directions.1))]
}
