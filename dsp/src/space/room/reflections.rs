//! First-order reflections, from the image of each source in each wall.
//!
//! A reflection is a tap on the source's own delay line, panned between six virtual speakers on the
//! room's axes. The engine then plays six more voices, however many sources there are.

use super::ring::mirror;
use super::taps::{Frame, Line, SPEAKERS, Taps};
use super::{Room, Walls};
use crate::Direction;
use crate::simd::{
    Aligned, LANES, Lanes, Simd, SimdBase, SimdFloat, copy_faded, filled, prefetch, ramp,
};
use crate::space::distance::METRES_A_SECOND;

/// Ahead and behind, left and right, above and below.
pub(crate) fn speaker_directions() -> [Direction; SPEAKERS] {
    [(0.0, 0.0), (180.0, 0.0), (90.0, 0.0), (-90.0, 0.0), (0.0, 90.0), (0.0, -90.0)]
        .map(|(a, e)| Direction::new(a, e))
}

/// What the reflections keep of one source.
#[derive(Clone, Default)]
pub(crate) struct Trace {
    /// The taps at the end of the last step, and what they were for.
    taps: Taps,
    place: Option<(Direction, f32, Walls)>,
    /// For how many more samples its line holds any sound.
    remaining_samples: usize,
}

impl Trace {
    /// Whether its reflections have ended, and its next will start from no place.
    pub fn is_at_rest(&self) -> bool {
        self.place.is_none()
    }
}

pub(crate) struct Reflections {
    samples_a_metre: f32,
    /// A [`Line`] for each source.
    lines: Vec<f32>,
    ring: usize,
    /// Where this step goes in every ring.
    position: usize,
    line_len: usize,
    /// This step's sums: from taps that stay, that fade out and that fade in.
    sums: [Sum; 3],
    speaker: Aligned,
}

/// One that a step does not use is neither cleared nor read, and so takes no room in the caches.
struct Sum {
    frames: Vec<Frame>,
    is_used: bool,
}

impl Sum {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, taps: &Taps, line: Line, len: usize) {
        match std::mem::replace(&mut self.is_used, true) {
            true => taps.play::<S, true>(simd, line, len, &mut self.frames),
            false => taps.play::<S, false>(simd, line, len, &mut self.frames),
        }
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, vector: usize, speaker: usize) -> Lanes<S> {
        match self.is_used {
            true => Lanes::load_array_ref(simd, &self.frames[vector].0[speaker]),
            false => Lanes::splat(simd, 0.0),
        }
    }
}

impl Reflections {
    pub fn new(sources: usize, sample_rate: f64, longest_step: usize) -> Self {
        let samples_a_metre = sample_rate as f32 / METRES_A_SECOND;
        let longest_detour = 2.0 * Walls::new(*Room::SIZES.end(), 1.0).places[0][0];
        let ring = (longest_detour * samples_a_metre) as usize + 2 + 2 * longest_step;
        let (padded_step, line_len) =
            (longest_step.next_multiple_of(LANES), ring + longest_step + LANES);
        Self {
            samples_a_metre,
            lines: filled(0.0, sources * line_len),
            ring,
            position: 0,
            line_len,
            sums: std::array::from_fn(|_| Sum {
                frames: filled(Frame::default(), padded_step / LANES),
                is_used: false,
            }),
            speaker: Aligned::zeroed(padded_step),
        }
    }

    /// The longest that a reflection takes, in samples.
    pub fn tail(&self) -> usize {
        self.ring
    }

    /// Whether any source has been added in this step.
    pub fn is_sounding(&self) -> bool {
        self.sums.iter().any(|sum| sum.is_used)
    }

    fn line(&self, source: usize) -> std::ops::Range<usize> {
        source * self.line_len..(source + 1) * self.line_len
    }

    pub fn forget(&mut self, source: usize, trace: &mut Trace) {
        if std::mem::take(trace).remaining_samples > 0 {
            let line = self.line(source);
            self.lines[line].fill(0.0);
        }
    }

    /// Where the next `len` samples of `source` go. What its taps read was written not long ago.
    #[inline(always)]
    pub fn prefetch(&self, source: usize, len: usize) {
        prefetch(&self.lines[self.line(source)][self.position..][..len]);
    }

    /// The signal of one speaker in this step of `len`, once every source has been added.
    #[inline(always)]
    pub fn speaker<S: Simd>(&mut self, simd: S, speaker: usize, len: usize) -> &[f32] {
        let [staying, leaving, coming] = &self.sums;
        for (vector, output) in
            self.speaker.as_chunks_mut().0[..len.div_ceil(LANES)].iter_mut().enumerate()
        {
            let (staying, leaving, coming) = (
                staying.load(simd, vector, speaker),
                leaving.load(simd, vector, speaker),
                coming.load(simd, vector, speaker),
            );
            let fade = ramp(simd, 0.0, 1.0 / len as f32, vector * LANES);
            (coming - leaving).mul_add(fade, staying + leaving).store_array(output);
        }
        &self.speaker[..len]
    }

    /// Ends a step of `len` samples.
    pub fn advance(&mut self, len: usize) {
        self.position = (self.position + len) % self.ring;
        self.sums.iter_mut().for_each(|sum| sum.is_used = false);
    }

    /// Adds one source's reflections for a step of `len`, at whose end it is at `place`. `input` is its
    /// samples and the room's gain on them, unless they are silent.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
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

        let (line, ring, position) = (self.line(source), self.ring, self.position);
        let line = &mut self.lines[line];
        match input {
            Some((samples, gains)) => {
                copy_faded(simd, &mut line[position..][..len], samples, gains)
            }
            None => line[position..][..len].fill(0.0),
        }
        mirror(line, ring, position, len);

        let (line, [staying, leaving, coming]) =
            (Line { samples: line, ring, position }, &mut self.sums);
        let old_place = trace.place.replace(place);
        let fades = old_place.is_some_and(|old| old != place);
        if fades {
            leaving.add(simd, &trace.taps, line, len);
        }
        if old_place != Some(place) {
            trace.taps = Taps::new(place, self.samples_a_metre);
        }
        let sum = if fades { coming } else { staying };
        sum.add(simd, &trace.taps, line, len);
    }
}
