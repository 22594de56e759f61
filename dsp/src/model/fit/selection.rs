//! Which directions to fit.

use crate::Direction;
use crate::geometry::{Grid, even_directions};

/// About five degrees apart. A denser fit would be larger and slower, and no closer.
const MOST_DIRECTIONS: usize = 1700;
const LEAVE_OUT_EVERY: usize = 7;

/// The places of all `directions`, or of an even selection if there are very many.
pub(super) fn spread_out(directions: &[Direction]) -> Vec<usize> {
    if directions.len() <= MOST_DIRECTIONS {
        return (0..directions.len()).collect();
    }
    let grid = Grid::new(directions.to_vec());
    let nearest = |probe| grid.neighbours(probe).iter().max_by(|a, b| a.1.total_cmp(&b.1));
    let mut chosen: Vec<usize> =
        even_directions(MOST_DIRECTIONS).filter_map(nearest).map(|n| n.0).collect();
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}

/// Those of `chosen` to leave out, and those to keep. Only the first `measured` places hold true
/// measurements.
pub(super) fn leave_some_out(chosen: &[usize], measured: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut left_out, mut kept) = (Vec::new(), Vec::new());
    for (order, &index) in chosen.iter().enumerate() {
        if index < measured && order % LEAVE_OUT_EVERY == 1 { &mut left_out } else { &mut kept }
            .push(index);
    }
    (left_out, kept)
}
