//! Builds an AmbiX sound field from whichever Ambisonics components a file has.

use earfield_dsp::{Ambisonics, SourceKind};

use super::mix::{Mix, Tap};
use super::{Content, Part};

/// Each entry is a missing ACN, a known ACN and a factor. For sound on the horizon, the missing component is the
/// known one times the factor, which is why mixed-order files leave it out.
const ON_THE_HORIZON: [(usize, usize, f32); 3] =
    [(6, 0, -0.5), (11, 1, -0.612_372_4), (13, 3, -0.612_372_4)];

impl Content {
    /// Each tap comes with the ACN of the AmbiX channel that it is added to.
    pub(super) fn add_field(&mut self, taps: Vec<(usize, Tap)>, is_head_locked: bool) {
        let Some(order) = taps.iter().map(|tap| tap.0.isqrt().max(1)).max() else { return };
        let Some(format) = (1..=order).rev().find_map(Ambisonics::ambix) else { return };
        if format.order() < order {
            self.warnings.push(format!(
                "its Ambisonics has order {order}, and plays at order {}",
                format.order()
            ));
        }
        let is_ambix = taps.iter().all(|(acn, tap)| tap.gain == 1.0 && tap.channel == *acn);
        let mut mixes = vec![Mix::default(); format.channels()];
        for (acn, tap) in taps {
            mixes.get_mut(acn).into_iter().for_each(|mix| mix.taps.push(tap.clone()));
        }
        for (missing, known, factor) in ON_THE_HORIZON {
            if mixes.get(missing).is_some_and(|mix| mix.taps.is_empty()) {
                mixes[missing] = Mix::of(
                    mixes[known]
                        .taps
                        .iter()
                        .map(|tap| Tap { gain: factor * tap.gain, ..tap.clone() }),
                );
            }
        }
        self.summary.push(match is_ambix {
            true => format!(
                "AmbiX Ambisonics of order {order} (W Y Z X{}, SN3D)",
                if order > 1 { " and on" } else { "" }
            ),
            false => format!("Ambisonics of order {order}"),
        });
        self.parts.push(Part::Source { kind: SourceKind::Field(format), mixes, is_head_locked });
    }
}
