//! A head as the correction of a pair's centre needs it: at a few frequencies, in every direction.

use std::sync::Arc;

use super::Head;
use crate::geometry::Grid;
use crate::parallel;
use crate::space::centre::{Bands, EarSpectra, PairLoss, Spectra};

/// Five degrees each way.
const ELEVATION_AND_AZIMUTH_STEPS: (u8, u8) = (36, 72);

impl Head {
    /// For the engines `of_model` or of the measurements, and perhaps for sources with `their_own_tones`. Raw mode and
    /// a measured room have none.
    pub(crate) fn pair_loss(&self, of_model: bool, their_own_tones: bool) -> Option<PairLoss> {
        if self.plays_as_measured() {
            return None;
        }
        let tables = &self.tables[usize::from(of_model)];
        let head = tables.ear_spectra.get_or_init(|| Arc::new(self.ear_spectra(of_model)));
        let tones = (their_own_tones || self.tone_share() < 1.0).then(|| {
            Arc::clone(
                tables
                    .tone_spectra
                    .get_or_init(|| Arc::new(self.tone_spectra(of_model, &head.bands))),
            )
        });
        Some(PairLoss { head: Arc::clone(head), tones })
    }

    fn ear_spectra(&self, of_model: bool) -> EarSpectra {
        let (bands, steps) = (Bands::new(self.sample_rate), ELEVATION_AND_AZIMUTH_STEPS);
        let grid = Grid::in_rings(steps.0, steps.1);
        let directions = grid.directions();
        let pairs =
            parallel::map(directions.len(), |index| match (&self.model, &self.convolvable) {
                (Some(model), _) if of_model => {
                    [0, 1].map(|ear| bands.spectrum_of(model.response(directions[index], ear)))
                }
                (_, Some(head)) => head
                    .filters
                    .blended(directions[index])
                    .map(|taps| bands.spectrum(taps.iter().rev())),
                _ => Default::default(),
            });
        let delays = directions.iter().map(|&each| self.ear_delays(of_model, each)).collect();
        EarSpectra::new(bands, Spectra { grid, pairs }, delays)
    }

    fn tone_spectra(&self, of_model: bool, bands: &Bands) -> Spectra {
        let plainer = self.plainer_filters(of_model);
        let directions = plainer[0].grid.directions();
        let pairs = parallel::map(directions.len(), |index| {
            plainer.each_ref().map(|tone| bands.spectrum(tone.filters[index].iter()))
        });
        Spectra { grid: Grid::new(directions.to_vec()), pairs }
    }
}
