//! The pairs whose centres are corrected.
//!
//! A pair's two channels may belong to different threads. So the corrections of a stretch are made first, from the
//! inputs alone, and each channel then adds its pair's correction after it has fed the room.

use std::ops::Range;

use super::feed::{Inputs, sanitise};
use crate::simd::{Aligned, Level, dispatch};
use crate::space::centre::{Centre, PairLoss, PairPlace};
use crate::{Direction, Orientation};

/// What a caller asks of a pair.
#[derive(Clone, Copy)]
pub(crate) struct PairControls {
    /// The second is one or two after the first.
    pub channels: [usize; 2],
    /// In the room, and with the source's own tone. The head's size does not count.
    pub place: PairPlace,
    pub is_head_locked: bool,
    /// From 0 to 1.
    pub amount: f32,
}

struct Pair {
    /// The last that were set. A pair that is no longer wanted has an amount of 0, and fades out.
    controls: Option<PairControls>,
    centre: Centre,
    /// True for the first stretch after Centre is turned up in mid-play. The correction must then fade in.
    fades_in: bool,
    /// For the stretch in hand, if it `has_correction`.
    correction: Aligned,
    has_correction: bool,
}

pub(super) struct Centres {
    loss: PairLoss,
    head_tone: f32,
    /// A pair's place here is half the number of its first channel.
    pairs: Vec<Pair>,
    /// One more than the place of the last pair that has ever been wanted.
    in_use: usize,
    /// The two channels in hand.
    clean: [Aligned; 2],
}

impl Centres {
    pub fn new(loss: PairLoss, head_tone: f32, sources: usize, longest_stretch: usize) -> Self {
        let buffer = || Aligned::zeroed(longest_stretch);
        let pair = |_| Pair {
            controls: None,
            centre: Centre::default(),
            fades_in: false,
            correction: buffer(),
            has_correction: false,
        };
        Self {
            loss,
            head_tone,
            pairs: (0..sources / 2).map(pair).collect(),
            in_use: 0,
            clean: [buffer(), buffer()],
        }
    }

    /// Replaces all pairs. No two of the `wanted` ones reach into each other's channels.
    pub fn set(&mut self, wanted: impl Iterator<Item = PairControls>) {
        let known = self.pairs[..self.in_use].iter_mut().filter_map(|pair| pair.controls.as_mut());
        known.for_each(|controls| controls.amount = 0.0);
        for controls in wanted.filter(PairControls::is_finite) {
            let Some(pair) = self.pairs.get_mut(controls.channels[0] / 2) else { continue };
            pair.fades_in |= pair.controls.is_none();
            pair.controls = Some(controls);
            self.in_use = self.in_use.max(controls.channels[0] / 2 + 1);
        }
    }

    pub fn tail(&self) -> usize {
        if self.in_use > 0 { Centre::tail(&self.loss.head.bands) } else { 0 }
    }

    /// Forgets past input, so that the controls hold from the next sample.
    pub fn reset(&mut self) {
        for pair in &mut self.pairs[..self.in_use] {
            (pair.centre, pair.fades_in) = (Centre::default(), false);
        }
    }

    /// Makes the corrections for this `range` of the block.
    pub fn process(
        &mut self,
        level: Level,
        inputs: &Inputs,
        range: Range<usize>,
        (head, head_size): (Orientation, f32),
    ) {
        for pair in &mut self.pairs[..self.in_use] {
            pair.controls.take_if(|controls| controls.amount == 0.0 && pair.centre.is_at_rest());
            pair.has_correction = false;
            let Some(controls) = pair.controls else { continue };
            let (mut clean, mut has_sound) =
                (self.clean.each_mut().map(|clean| &mut clean[..range.len()]), false);
            for (clean, channel) in clean.iter_mut().zip(controls.channels) {
                let input = inputs(channel).get(range.start..).unwrap_or_default();
                let input = &input[..input.len().min(range.len())];
                has_sound |= dispatch!(level, simd => sanitise(simd, input, (1.0, 1.0), clean));
            }
            if has_sound || !pair.centre.is_at_rest() {
                let heard = |direction| {
                    if controls.is_head_locked { direction } else { head.hears(direction) }
                };
                let (directions, tone) =
                    (controls.place.directions.map(heard), self.head_tone * controls.place.tone);
                let place = PairPlace { directions, head_size, tone, ..controls.place };
                let (amount, correction) =
                    ((controls.amount, pair.fades_in), &mut pair.correction[..range.len()]);
                dispatch!(level, simd => pair.centre.process(simd, (&self.loss, &place), amount, [clean[0], clean[1]], correction));
                pair.has_correction = true;
            }
            pair.fades_in = false;
        }
    }

    /// What a `source` must add to its input in the stretch in hand. It is empty if there is nothing.
    #[inline(always)]
    pub fn correction(&self, source: usize) -> &[f32] {
        let places = (source / 2).saturating_sub(1)..self.in_use.min(source / 2 + 1);
        let has_source = |pair: &&Pair| {
            pair.has_correction
                && pair.controls.is_some_and(|controls| controls.channels.contains(&source))
        };
        self.pairs
            .get(places)
            .unwrap_or_default()
            .iter()
            .find(has_source)
            .map_or(&[], |pair| &pair.correction)
    }
}

impl PairControls {
    fn is_finite(&self) -> bool {
        let PairPlace { directions, metres, tone, .. } = self.place;
        directions.into_iter().all(Direction::is_finite)
            && (metres + tone + self.amount).is_finite()
    }
}
