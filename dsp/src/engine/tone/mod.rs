//! Head tone: takes out, in part or whole, the colour that a direction has in both ears.
//!
//! One minimum-phase filter goes before both ears, with the inverse of their mean power. So the level
//! and the time between the ears stay as they are, and any engine can follow it.

mod blend;
mod filters;

pub(crate) use self::blend::{Plainer, Tones, plainer_weights};
pub(crate) use self::filters::ToneFilters;
use super::{Engine, Shape, Voice};
use crate::simd::{Fir, LANES, Level, Simd, dispatch, filled};

/// An engine, with the filters in front of it. While no voice needs a filter, the engine gets the voices as they are.
pub(crate) struct Toned {
    engine: Box<dyn Engine>,
    tones: Tones,
    level: Level,
    /// What the engine sees, for `remaining_samples` more.
    voices: Vec<Voice>,
    remaining_samples: usize,
    fir: Fir,
    /// For the voice in hand: its taps at the end of the step, and those at its start less these.
    taps: [Vec<f32>; 2],
}

impl Toned {
    pub fn new(engine: Box<dyn Engine>, tones: Tones, voices: usize, level: Level) -> Self {
        let shape = engine.shape();
        Self {
            level,
            voices: (0..voices).map(|_| Voice::silent(shape)).collect(),
            remaining_samples: 0,
            fir: Fir::new(shape.longest_step),
            taps: [0, 1].map(|_| filled(0.0, tones.taps())),
            tones,
            engine,
        }
    }

    /// `takes_over` says that the engine has had the voices themselves until this step.
    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, voices: &[Voice], len: usize, takes_over: bool) {
        for (voice, filtered) in voices.iter().zip(&mut self.voices) {
            if !voice.is_sounding {
                filtered.silence();
                continue;
            }
            match takes_over {
                true => filtered.copy_window(voice),
                false => filtered.window.copy_within(len.., 0),
            }
            (filtered.from, filtered.to, filtered.is_sounding) = (voice.from, voice.to, true);
            filtered.role = voice.role;
            if !needs_filter(&self.tones, voice) {
                filtered.newest(len).copy_from_slice(&voice.window[voice.window.len() - len..]);
                continue;
            }
            let [taps, fading] = &mut self.taps;
            let (from, to) = (
                (voice.from.directions[0], voice.tones.0),
                (voice.to.directions[0], voice.tones.1),
            );
            self.tones.blend(to.0, to.1, taps);
            if from != to {
                self.tones.blend(from.0, from.1, fading);
                fading.iter_mut().zip(&*taps).for_each(|(old, new)| *old -= new);
            }
            let fading = (from != to).then_some(&fading[..]);
            filtered.newest(len).copy_from_slice(self.fir.filter(
                simd,
                &voice.window,
                taps,
                fading,
                len,
            ));
        }
    }
}

#[inline(always)]
fn needs_filter(tones: &Tones, voice: &Voice) -> bool {
    tones.filters_every_source() || voice.is_sounding && voice.tones != (1.0, 1.0)
}

impl Engine for Toned {
    fn shape(&self) -> Shape {
        let (shape, taps) = (self.engine.shape(), self.tones.taps());
        let window = self.fir.reach(taps).next_multiple_of(LANES).max(shape.window);
        Shape { window, tail: shape.tail + taps - self.tones.source_tail(), ..shape }
    }

    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]) {
        let (len, takes_over) = (ears[0].len(), self.remaining_samples == 0);
        if voices.iter().any(|voice| needs_filter(&self.tones, voice)) {
            self.remaining_samples = len + self.engine.shape().window;
        } else if self.remaining_samples == 0 {
            return self.engine.render(voices, ears);
        }
        self.remaining_samples = self.remaining_samples.saturating_sub(len);
        dispatch!(self.level, simd => self.filter(simd, voices, len, takes_over));
        self.engine.render(&self.voices, ears);
    }

    fn reset(&mut self) {
        self.voices.iter_mut().for_each(Voice::silence);
        self.engine.reset();
    }
}
