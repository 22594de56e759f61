//! The filter for any tone of a source, on the audio thread.
//!
//! A head has exact filters for its own share of the colour. A source scales that share, and gets its filter from a
//! parabola through three others: no filter, the filter for half of the colour, and that for none.

use std::sync::Arc;

use super::ToneFilters;
use crate::Direction;

/// The filters that leave half of the colour, and none of it.
pub(crate) type Plainer = [ToneFilters; 2];

/// The weights of no filter and of the two [`Plainer`] ones, that together leave this `share` of the colour.
#[inline(always)]
pub(crate) fn plainer_weights(share: f32) -> [f32; 3] {
    let rest = 1.0 - share;
    [share * (share - rest), 4.0 * share * rest, rest * (rest - share)]
}

/// A head's tone filters. It has at least one of the two kinds.
#[derive(Clone)]
pub(crate) struct Tones {
    head_share: f32,
    /// `None` at a share of 1.
    own: Option<Arc<ToneFilters>>,
    /// Without them, every source has the head's tone.
    plainer: Option<Arc<Plainer>>,
}

impl Tones {
    pub fn new(
        head_share: f32,
        own: Option<Arc<ToneFilters>>,
        plainer: Option<Arc<Plainer>>,
    ) -> Option<Self> {
        (own.is_some() || plainer.is_some()).then_some(Self { head_share, own, plainer })
    }

    pub fn taps(&self) -> usize {
        let any = self.own.as_deref().or(self.plainer.as_deref().map(|plainer| &plainer[0]));
        any.map_or(0, ToneFilters::taps)
    }

    /// Whether a source at a tone of 1 needs a filter.
    pub fn filters_every_source(&self) -> bool {
        self.own.is_some()
    }

    /// By how many samples a source with its own tone sounds longer than the others.
    pub fn source_tail(&self) -> usize {
        if self.filters_every_source() { 0 } else { self.taps() }
    }

    /// The filter of a source with this `tone`, with the oldest sample's tap first.
    #[inline(always)]
    pub fn blend(&self, direction: Direction, tone: f32, taps: &mut [f32]) {
        taps.fill(0.0);
        for (filters, weight) in self.parts(tone).into_iter().filter(|part| part.1 != 0.0) {
            match filters {
                Some(filters) => {
                    filters.add_blend(filters.grid.neighbours(direction), weight, taps)
                }
                None => taps.last_mut().into_iter().for_each(|newest| *newest += weight),
            }
        }
    }

    /// That filter's gain at zero frequency.
    pub fn bass_gain(&self, direction: Direction, tone: f32) -> f32 {
        let parts = self.parts(tone).into_iter().filter(|part| part.1 != 0.0);
        let gain = |filters: &ToneFilters| filters.bass_gain(filters.grid.neighbours(direction));
        parts.map(|(filters, weight)| weight * filters.map_or(1.0, gain)).sum()
    }

    /// The filters that make up a `tone`, with their weights. `None` passes sound unchanged. The sum is the parabola
    /// at the wanted share, plus `tone` times the parabola's error at the head's share. So it is exact at 0 and at 1.
    #[inline(always)]
    fn parts(&self, tone: f32) -> [(Option<&ToneFilters>, f32); 4] {
        let Some([half, flat]) = self.plainer.as_deref() else {
            return [(self.own.as_deref(), 1.0), (None, 0.0), (None, 0.0), (None, 0.0)];
        };
        let (wanted, of_head) =
            (plainer_weights(tone * self.head_share), plainer_weights(self.head_share));
        let weight = |part: usize| wanted[part] - tone * of_head[part];
        [
            (self.own.as_deref(), tone),
            (None, weight(0)),
            (Some(half), weight(1)),
            (Some(flat), weight(2)),
        ]
    }
}
