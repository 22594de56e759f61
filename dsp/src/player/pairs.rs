//! Finds the channels that make a left and a right, for the correction of their centre.
//!
//! A bed's loudspeakers may each be a source of their own, so pairs are found among the voices and not in the scene.

use crate::renderer::{PairControls, Renderer};
use crate::scene::Voice;
use crate::space::centre::PairPlace;

/// The pairs among this many `channels`, for a listener at `position`. In film order a centre channel lies between
/// the left and the right.
pub(super) fn pairs<'a>(
    channels: usize,
    voice: impl Fn(usize) -> Option<&'a Voice>,
    position: [f32; 3],
) -> impl Iterator<Item = PairControls> {
    let mut first_free = 0;
    (0..channels).filter_map(move |first| {
        let own = voice(first).filter(|own| first >= first_free && own.centre > 0.0)?;
        let (second, other) = (first + 1..=first + 2).find_map(|second| {
            Some((second, voice(second).filter(|other| own.pairs_with(other))?))
        })?;
        first_free = second + 1;
        let ((direction, metres), range) = (own.seen_from(position), Renderer::DISTANCES);
        let place = PairPlace {
            directions: [direction, other.seen_from(position).0, own.middle_seen_from(position)],
            metres: metres.clamp(*range.start(), *range.end()),
            head_size: 1.0,
            tone: own.tone,
        };
        // A channel that is muted or turned down takes less from the other.
        let product = (own.gain * other.gain).max(0.0);
        let balance = if own.gain == other.gain {
            1.0
        } else {
            product / own.gain.abs().max(other.gain.abs()).powi(2)
        };
        // A pair with no width loses nothing, and needs no work.
        let amount = if own.offset.0 == 0.0 { 0.0 } else { balance * own.centre.min(other.centre) };
        Some(PairControls {
            channels: [first, second],
            place,
            is_head_locked: own.is_head_locked,
            amount,
        })
    })
}
