//! What one input channel of a source comes to.

use std::ops::RangeInclusive;

use super::{Place, Source, SourceKind};
use crate::geometry::Direction;
use crate::space::{Ambisonics, Speaker};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Point,
    Lfe,
    /// 0 is the left.
    Ear(u8),
    /// A channel of a sound field. The first has the format, and speaks for them all.
    Field(Option<Ambisonics>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Voice {
    pub place: Place,
    /// Degrees of azimuth and of elevation from there.
    pub offset: (f32, f32),
    pub gain: f32,
    pub room_send: f32,
    /// Zero, unless the channel is one of a pair, or the front left or right of a bed.
    pub centre: f32,
    pub tone: f32,
    pub direct_bass_hz: Option<f32>,
    pub roll_off_db: f32,
    pub doppler: f32,
    pub role: Role,
    pub is_head_locked: bool,
    pub teleports: u32,
}

impl Voice {
    /// Each of `source`'s input channels, with its voice.
    pub fn all_of(source: &Source) -> impl Iterator<Item = (usize, Self)> {
        let &Source { place, gain, room_send, is_head_locked, teleports, .. } = source;
        let point = Self {
            place,
            offset: (0.0, 0.0),
            gain,
            room_send,
            centre: 0.0,
            tone: confined(source.tone, 0.0..=1.0),
            direct_bass_hz: source.direct_bass_hz.map(|hz| confined(hz, Source::DIRECT_BASS_HZ)),
            roll_off_db: confined(source.roll_off_db, Source::ROLL_OFFS_DB),
            doppler: confined(source.doppler, 0.0..=1.0),
            role: Role::Point,
            is_head_locked,
            teleports,
        };
        let centre = confined(source.centre, 0.0..=1.0);
        let of_speaker = move |speaker: &Speaker| Self {
            offset: (speaker.direction.azimuth(), speaker.direction.elevation()),
            gain: gain * speaker.gain,
            centre: if is_front_left_or_right(speaker) { centre } else { 0.0 },
            role: if speaker.is_lfe { Role::Lfe } else { Role::Point },
            ..point
        };
        let voice = move |index: usize| match &source.kind {
            SourceKind::Point => point,
            SourceKind::Pair(width) => Self {
                offset: ([0.5, -0.5][index] * width, 0.0),
                gain: 0.5 * gain,
                centre,
                ..point
            },
            SourceKind::Bed(layout) => of_speaker(&layout.speakers()[index]),
            SourceKind::Speaker(speaker) => of_speaker(speaker),
            SourceKind::Binaural => Self { role: Role::Ear(index as u8), doppler: 0.0, ..point },
            SourceKind::Field(format) => {
                Self { role: Role::Field((index == 0).then_some(*format)), ..point }
            }
        };
        source.channels().zip((0..).map(voice))
    }

    /// Whether the two are the left and the right of one place, and both ask for their centre.
    pub fn pairs_with(&self, other: &Self) -> bool {
        let is_mirrored = other.offset == (-self.offset.0, self.offset.1);
        self.centre > 0.0 && other.centre > 0.0 && is_mirrored && self.place == other.place
    }

    /// The direction between this channel and its mirror image.
    pub fn middle_seen_from(&self, position: [f32; 3]) -> Direction {
        Self { offset: (0.0, self.offset.1), ..*self }.seen_from(position).0
    }

    /// As [`Place::seen_from`].
    pub fn seen_from(&self, position: [f32; 3]) -> (Direction, f32) {
        let ((centre, metres), (left, up)) = (self.place.seen_from(position), self.offset);
        (Direction::new(centre.azimuth() + left, centre.elevation() + up), metres)
    }
}

fn is_front_left_or_right(speaker: &Speaker) -> bool {
    let (azimuth, elevation) = (speaker.direction.azimuth(), speaker.direction.elevation());
    !speaker.is_lfe && (15.0..=50.0).contains(&azimuth.abs()) && elevation.abs() <= 10.0
}

/// A value that is not finite stays so, for the renderer to ignore.
fn confined(value: f32, range: RangeInclusive<f32>) -> f32 {
    if value.is_finite() { value.clamp(*range.start(), *range.end()) } else { value }
}
