//! A head with less of its own colour.

use std::sync::{Arc, OnceLock};

use super::Head;
use crate::engine::tone::{Plainer, ToneFilters, Tones};
use crate::spectrum::Analyser;
use crate::{Direction, Error};

/// A tone below 1, with its filters for the measurements and for the model. Each is made when it is first needed.
pub(super) struct Tone {
    pub share: f32,
    filters: [OnceLock<Arc<ToneFilters>>; 2],
}

impl Tone {
    pub fn new(share: f32) -> Arc<Self> {
        Arc::new(Self { share, filters: Default::default() })
    }
}

impl Head {
    /// This head with a share of its colour, from 0 to 1. At 0 the mean power of the two ears is flat in
    /// every direction, and the level and the time between them stay. Every head starts at 1.
    ///
    /// # Errors
    ///
    /// Outside that range; and below 1 in raw mode and in a measured room, which play what was measured.
    pub fn with_tone(&self, share: f32) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(Error::Unsupported(format!("head tone is from 0 to 1, not {share}")));
        } else if share == self.tone_share() {
            return Ok(self.clone());
        } else if self.plays_as_measured() {
            return Err(Error::Unsupported(
                "raw mode and a measured room keep their own tone".into(),
            ));
        }
        Ok(Self {
            tone: (share < 1.0).then(|| Tone::new(share)),
            field_filters: Arc::default(),
            ..self.clone()
        })
    }

    pub(crate) fn tone_share(&self) -> f32 {
        self.tone.as_ref().map_or(1.0, |tone| tone.share)
    }

    /// The filters `of_model` or of the measurements, if any are needed: for the head's tone, and perhaps also
    /// `for_each_source`'s.
    pub(crate) fn tones(&self, of_model: bool, for_each_source: bool) -> Option<Tones> {
        let has_plainer = for_each_source && !self.plays_as_measured();
        let plainer = has_plainer.then(|| Arc::clone(self.plainer_filters(of_model)));
        Tones::new(self.tone_share(), self.tone_filters(of_model).cloned(), plainer)
    }

    pub(super) fn plainer_filters(&self, of_model: bool) -> &Arc<Plainer> {
        let plainer = &self.tables[usize::from(of_model)].plainer;
        plainer.get_or_init(|| Arc::new(self.design_tones(of_model, [0.5, 0.0])))
    }

    /// Those `of_model` or of the measurements, if the head has that and a tone below 1.
    fn tone_filters(&self, of_model: bool) -> Option<&Arc<ToneFilters>> {
        let (tone, has_it) = (
            self.tone.as_ref()?,
            if of_model { self.model.is_some() } else { self.convolvable.is_some() },
        );
        let make = || {
            let [filters] = self.design_tones(of_model, [tone.share]);
            Arc::new(filters)
        };
        has_it.then(|| tone.filters[usize::from(of_model)].get_or_init(make))
    }

    fn design_tones<const N: usize>(&self, of_model: bool, shares: [f32; N]) -> [ToneFilters; N] {
        ToneFilters::for_each(
            shares,
            self.sample_rate,
            |direction: Direction, analyser: &Analyser| {
                let ears = match (&self.model, &self.convolvable) {
                    (Some(model), _) if of_model => model.responses(direction, analyser),
                    (_, measured) => measured
                        .as_ref()
                        .map(|head| head.filters.blended(direction))
                        .unwrap_or_default(),
                };
                let [left, right] = ears.map(|ear| analyser.power(&ear));
                left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect()
            },
        )
    }

    /// `response`, which is `of_model` or of the measurements, at the head's tone.
    pub(super) fn toned(&self, of_model: bool, direction: Direction, response: &[f32]) -> Vec<f32> {
        self.tone_filters(of_model)
            .map_or(response.into(), |filters| filters.applied(direction, response))
    }
}
