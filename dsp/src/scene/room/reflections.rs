//! First-order reflections, from the image of each source in each wall.
//!
//! A reflection is a tap on the source's own delay line, panned between six virtual speakers on the
//! room's axes. The engine then plays six more voices, however many sources there are.

use super::{METRES_A_SECOND, Room, Walls};
use crate::Direction;
use crate::simd::add_faded;

pub(crate) const SPEAKERS: usize = 6;
/// A source beyond the walls is reflected as if it stood this far along the way to them.
const FURTHEST_IN_ROOM: f32 = 0.9;

/// Ahead and behind, left and right, above and below.
pub(crate) fn speaker_directions() -> [Direction; SPEAKERS] {
    [(0.0, 0.0), (180.0, 0.0), (90.0, 0.0), (-90.0, 0.0), (0.0, 90.0), (0.0, -90.0)]
        .map(|(a, e)| Direction::new(a, e))
}

#[derive(Clone, Copy, Default)]
struct Tap {
    /// After the direct sound, in samples.
    delay: f32,
    /// Along each axis: the gain of the speaker on the side that its sign gives.
    gains: [f32; 3],
}

/// What the reflections keep of one source.
#[derive(Clone, Default)]
pub(crate) struct Trace {
    /// The taps at the end of the last step, and what they were for.
    taps: [Tap; 6],
    place: Option<(Direction, f32, Walls)>,
    /// For how many more samples its line holds any sound.
    remaining_samples: usize,
}

pub(crate) struct Reflections {
    samples_a_metre: f32,
    /// A ring for each source, each followed by a copy of its start so that no read has to wrap.
    /// They are one allocation, which the system gives no memory until a room is used.
    lines: Vec<f32>,
    ring: usize,
    /// Where this step goes in every ring.
    position: usize,
    reflection: Vec<f32>,
    /// This step's signal for each speaker.
    pub speakers: [Vec<f32>; SPEAKERS],
    pub is_sounding: bool,
}

impl Reflections {
    pub fn new(sources: usize, sample_rate: f64, longest_step: usize) -> Self {
        let samples_a_metre = sample_rate as f32 / METRES_A_SECOND;
        let longest_detour = 2.0 * Walls::new(*Room::SIZES.end(), 1.0).places[0][0];
        let ring = (longest_detour * samples_a_metre) as usize + 2 + 2 * longest_step;
        Self {
            samples_a_metre,
            lines: vec![0.0; sources * (ring + longest_step + 1)],
            ring,
            position: 0,
            reflection: vec![0.0; longest_step],
            speakers: std::array::from_fn(|_| vec![0.0; longest_step]),
            is_sounding: false,
        }
    }

    /// The longest that a reflection takes, in samples.
    pub fn tail(&self) -> usize {
        self.ring
    }

    fn line(&self, source: usize) -> std::ops::Range<usize> {
        let len = self.ring + self.reflection.len() + 1;
        source * len..(source + 1) * len
    }

    pub fn forget(&mut self, source: usize, trace: &mut Trace) {
        if std::mem::take(trace).remaining_samples > 0 {
            let line = self.line(source);
            self.lines[line].fill(0.0);
        }
    }

    /// Ends a step of `len` samples.
    pub fn advance(&mut self, len: usize) {
        self.position = (self.position + len) % self.ring;
        if std::mem::take(&mut self.is_sounding) {
            self.speakers.iter_mut().for_each(|speaker| speaker[..len].fill(0.0));
        }
    }

    /// Adds one source's reflections for a step of `len`, at whose end it is at `place`. `input` is its
    /// samples and the room's gain on them, unless they are silent.
    #[inline(always)]
    pub fn add(
        &mut self,
        source: usize,
        trace: &mut Trace,
        place: (Direction, f32, Walls),
        input: Option<(&[f32], (f32, f32))>,
        len: usize,
    ) {
        if input.is_some() {
            trace.remaining_samples = len + self.ring;
        }
        if trace.remaining_samples == 0 {
            trace.place = None;
            return;
        }
        trace.remaining_samples = trace.remaining_samples.saturating_sub(len);
        self.is_sounding = true;

        let (line, ring, position) = (self.line(source), self.ring, self.position);
        let line = &mut self.lines[line];
        line[position..][..len].fill(0.0);
        if let Some((samples, gains)) = input {
            add_faded(&mut line[position..][..len], samples, gains);
        }
        if position + len > ring {
            line.copy_within(ring..position + len, 0);
        } else if position < line.len() - ring {
            line.copy_within(position..(position + len).min(line.len() - ring), ring + position);
        }

        let new =
            if trace.place == Some(place) { trace.taps } else { taps(place, self.samples_a_metre) };
        let old = if trace.place.is_some() { trace.taps } else { new };
        (trace.taps, trace.place) = (new, Some(place));
        let reflection = &mut self.reflection[..len];
        for (old, new) in old.iter().zip(&new) {
            let read = |tap: &Tap| {
                let start = (position + ring - 1 - tap.delay as usize) % ring;
                (
                    &line[start..][..len],
                    &line[start + 1..][..len],
                    tap.delay - (tap.delay as usize) as f32,
                )
            };
            let ((old_before, old_at, old_fraction), (before, at, fraction)) =
                (read(old), read(new));
            for index in 0..len {
                let old = old_at[index] + old_fraction * (old_before[index] - old_at[index]);
                let new = at[index] + fraction * (before[index] - at[index]);
                reflection[index] =
                    old + (new - old) * ((index as i32 + 1) as f32 * (1.0 / len as f32));
            }
            for (index, speaker) in self.speakers.iter_mut().enumerate() {
                let gain = |tap: &Tap| {
                    (tap.gains[index / 2] * if index % 2 == 0 { 1.0 } else { -1.0 }).max(0.0)
                };
                if gain(old) + gain(new) > 1e-6 {
                    add_faded(&mut speaker[..len], reflection, (gain(old), gain(new)));
                }
            }
        }
    }
}

fn taps((direction, metres, walls): (Direction, f32, Walls), samples_a_metre: f32) -> [Tap; 6] {
    let towards = direction.to_vector();
    let towards = [towards.x, towards.y, towards.z].map(|part| part as f32);
    let to_wall = |axis: usize| {
        walls.places[axis][usize::from(towards[axis] < 0.0)].abs() / towards[axis].abs().max(1e-6)
    };
    let metres = (0..3).map(|axis| FURTHEST_IN_ROOM * to_wall(axis)).fold(metres, f32::min);
    std::array::from_fn(|wall| {
        let mut image = towards.map(|part| part * metres);
        image[wall / 2] = 2.0 * walls.places[wall / 2][wall % 2] - image[wall / 2];
        let squared: f32 = image.iter().map(|part| part * part).sum();
        Tap {
            delay: (squared.sqrt() - metres).max(0.0) * samples_a_metre,
            gains: image.map(|part| walls.reflectance * part / squared),
        }
    })
}
