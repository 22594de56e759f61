//! Plays an ADM object, or one of its loudspeakers, as a few points.
//!
//! Its gain follows the blocks to the sample. A jump is a short crossfade to a second point, since one
//! point would pass through the places between.

use earfield_dsp::{Direction, Speaker};

use super::spread::{self, Spread};
use crate::adm::{Block, Kind, Track};

/// A move of more than this angle in less than this time is a jump.
const JUMP_DEGREES: f32 = 15.0;
const JUMP_SECONDS: f32 = 0.02;
const SHORTEST_CROSSFADE_SECONDS: f32 = 0.005;

pub struct Object {
    track: Track,
    /// The index of the current ADM block: the first that has not ended.
    next: usize,
    /// The index of the last ADM block that has begun.
    last_begun: Option<usize>,
    /// One point, or two if the object ever jumps.
    points: Vec<Point>,
    sounding: usize,
    /// The length of the current ADM block's crossfade from the other point.
    crossfade_seconds: f32,
    is_head_locked: bool,
    /// Set for a loudspeaker that stands still, which the library then treats as one of a bed's.
    speaker: Option<Speaker>,
}

struct Point {
    direction: Direction,
    samples: Vec<f32>,
    /// Plays the samples in place of the point, if the object ever has an extent.
    spread: Option<Spread>,
}

/// An object's values at one moment.
struct State {
    direction: Direction,
    extent: [f32; 2],
    /// The gains into the sounding point, and into the point that is fading out.
    gains: [f32; 2],
}

impl Object {
    pub fn new(track: Track) -> Self {
        let speaker = still_speaker(&track);
        let jumps = speaker.is_none()
            && track
                .blocks
                .windows(2)
                .any(|pair| pair[0].end != pair[1].start || is_jump(&pair[0], &pair[1]));
        let has_extent =
            track.blocks.iter().any(|block| block.extent != [0.0; 2] || block.diffuse > 0.0);
        let direction = track.blocks[0].position.direction();
        let point = || Point {
            direction,
            samples: Vec::new(),
            spread: has_extent.then(|| Spread::new(direction)),
        };
        Self {
            next: 0,
            last_begun: None,
            points: std::iter::repeat_with(point).take(1 + usize::from(jumps)).collect(),
            sounding: 0,
            crossfade_seconds: 0.0,
            is_head_locked: track.is_head_locked,
            speaker,
            track,
        }
    }

    pub fn name(&self) -> &str {
        &self.track.name
    }

    pub fn channel(&self) -> usize {
        self.track.channel
    }

    pub fn speaker(&self) -> Option<Speaker> {
        self.speaker
    }

    pub fn is_head_locked(&self) -> bool {
        self.is_head_locked
    }

    /// Each point's direction at the end of the current block of samples, and its samples in that block.
    pub fn points(&self) -> impl Iterator<Item = (Direction, &[f32])> {
        self.points.iter().flat_map(|point| {
            let own = point.spread.is_none().then_some((point.direction, &point.samples[..]));
            own.into_iter().chain(point.spread.iter().flat_map(Spread::points))
        })
    }

    /// Distributes the `input`, which begins at sample `start`, over the object's points.
    pub fn advance(&mut self, input: &[f32], start: u64, sample_rate: f64) {
        let object = self.track.seconds.clone();
        let sample =
            |seconds: f64| ((object.start + seconds).min(object.end) * sample_rate).round() as u64;
        self.points.iter_mut().for_each(|point| point.samples.clear());
        let (mut now, end) = (start, start + input.len() as u64);
        while let Some(&block) =
            self.track.blocks.get(self.next).filter(|block| now.max(sample(block.start)) < end)
        {
            now = now.max(sample(block.start));
            if sample(block.end) <= now {
                self.next += 1;
                continue;
            }
            self.begin();
            let corners = [block.interpolation, self.crossfade_seconds]
                .map(|seconds| sample(block.start + f64::from(seconds)));
            let until = corners
                .into_iter()
                .filter(|&corner| corner > now)
                .fold(end.min(sample(block.end)), u64::min);
            let [from, to] = [now, until].map(|at| {
                self.state(corners.map(|corner| {
                    let first = sample(block.start);
                    if at >= corner { 1.0 } else { (at - first) as f32 / (corner - first) as f32 }
                }))
            });
            let (offset, samples) =
                ((now - start) as usize, &input[(now - start) as usize..(until - start) as usize]);
            let ramp = |output: &mut Vec<f32>, which: usize| {
                let (first, slope) = (
                    from.gains[which],
                    (to.gains[which] - from.gains[which]) / samples.len() as f32,
                );
                if (first, slope) != (0.0, 0.0) {
                    output.resize(offset, 0.0);
                    output.extend(
                        samples
                            .iter()
                            .enumerate()
                            .map(|(index, sample)| sample * (first + slope * index as i32 as f32)),
                    );
                }
            };
            for (number, point) in self.points.iter_mut().enumerate() {
                ramp(&mut point.samples, usize::from(number != self.sounding));
            }
            let sounding = &mut self.points[self.sounding];
            sounding.direction = to.direction;
            if let Some(spread) = &mut sounding.spread {
                spread.place(to.direction, to.extent);
            }
            now = until;
        }
        for Point { samples, spread, .. } in &mut self.points {
            if let Some(spread) = spread {
                spread.advance(samples, input.len(), sample_rate);
            }
        }
    }

    /// The previous ADM block, if it ends just as the current one starts.
    fn adjoining_previous(&self) -> Option<&Block> {
        let before = &self.track.blocks[self.next.checked_sub(1)?];
        (before.end == self.track.blocks[self.next].start).then_some(before)
    }

    fn begin(&mut self) {
        let last = self.last_begun.replace(self.next);
        if last == self.last_begun {
            return;
        }
        let block = &self.track.blocks[self.next];
        let jumps = last.is_some()
            && self.adjoining_previous().is_some_and(|before| is_jump(before, block));
        self.crossfade_seconds =
            if jumps { block.interpolation.max(SHORTEST_CROSSFADE_SECONDS) } else { 0.0 };
        if jumps || (last.is_some() && self.adjoining_previous().is_none()) {
            self.sounding = (self.sounding + 1) % self.points.len();
        }
        self.is_head_locked = block.is_head_locked.unwrap_or(self.track.is_head_locked);
    }

    /// The state in the current ADM block, when these fractions of its interpolation and of its crossfade have
    /// passed.
    fn state(&self, [moved, faded]: [f32; 2]) -> State {
        let to = &self.track.blocks[self.next];
        let from = self.adjoining_previous().unwrap_or(to);
        let between = |from: f32, to: f32| from + moved * (to - from);
        let position = if self.crossfade_seconds > 0.0 {
            to.position
        } else {
            from.position.towards(to.position, moved)
        };
        let extent = [0, 1].map(|axis| between(from.extent[axis], to.extent[axis]));
        let gain = self.track.gain * between(from.gain, to.gain);
        let moved_position = self.track.offset.and_then(|offset| position.moved(offset));
        let direction = moved_position.unwrap_or(position).direction();
        State {
            direction,
            extent: spread::covered(direction, extent, between(from.diffuse, to.diffuse)),
            gains: [gain * faded, gain * (1.0 - faded)],
        }
    }
}

fn still_speaker(track: &Track) -> Option<Speaker> {
    let position = track.blocks[0].position;
    let is_still = track.blocks.iter().all(|block| block.position == position);
    let moved = track.offset.and_then(|offset| position.moved(offset)).unwrap_or(position);
    (track.kind == Kind::Speaker && is_still).then(|| Speaker::new(0, moved.direction()))
}

fn is_jump(from: &Block, to: &Block) -> bool {
    let cosine = || {
        let [from, to] = [from, to].map(|block| block.position.direction().to_xyz());
        from.iter().zip(to).map(|(from, to)| from * to).sum::<f32>()
    };
    to.interpolation < JUMP_SECONDS && cosine() < JUMP_DEGREES.to_radians().cos()
}
