//! What one input channel of a source comes to.

use super::{Place, Source, SourceKind};
use crate::geometry::Direction;
use crate::space::Speaker;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Voice {
    place: Place,
    /// Degrees of azimuth and of elevation from there.
    offset: (f32, f32),
    pub gain: f32,
    pub room_send: f32,
    pub is_lfe: bool,
    pub teleports: u32,
}

impl Voice {
    /// Each of `source`'s input channels, with its voice.
    pub fn all_of(source: &Source) -> impl Iterator<Item = (usize, Self)> {
        let &Source { place, gain, room_send, teleports, .. } = source;
        let point = Self { place, offset: (0.0, 0.0), gain, room_send, is_lfe: false, teleports };
        let of_speaker = move |speaker: &Speaker| Self {
            offset: (speaker.direction.azimuth(), speaker.direction.elevation()),
            gain: gain * speaker.gain,
            is_lfe: speaker.is_lfe,
            ..point
        };
        let voice = move |index: usize| match &source.kind {
            SourceKind::Point => point,
            SourceKind::Pair(width) => {
                Self { offset: ([0.5, -0.5][index] * width, 0.0), gain: 0.5 * gain, ..point }
            }
            SourceKind::Bed(layout) => of_speaker(&layout.speakers()[index]),
            SourceKind::Speaker(speaker) => of_speaker(speaker),
        };
        source.channels().zip((0..).map(voice))
    }

    /// As [`Place::seen_from`].
    pub fn seen_from(&self, position: [f32; 3]) -> (Direction, f32) {
        let ((centre, metres), (left, up)) = (self.place.seen_from(position), self.offset);
        (Direction::new(centre.azimuth() + left, centre.elevation() + up), metres)
    }
}
