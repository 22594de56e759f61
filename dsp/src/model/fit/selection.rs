//! Which directions to fit.

/// About five degrees apart. A denser fit would be larger and slower, and no closer.
pub(super) const MOST_DIRECTIONS: usize = 1700;
const LEAVE_OUT_EVERY: usize = 7;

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
