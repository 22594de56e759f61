//! A measured room plays only from its loudspeakers, so a room with none behind the head plays a source that is
//! behind from the front. The editor, the command and the live program all say so, by the rules here.

use earfield_dsp::{Direction, Listener, MeasuredRoom, Scene, Source, SourceKind, Speaker};

/// Follows the room's name.
pub const WARNING: &str =
    "it has loudspeakers only in front, so a source behind the head is heard from the front";

/// The sine of 5°. A direction that is less far past the line through the ears is at the side, not behind.
const SIDE_MARGIN: f32 = 0.087;

pub fn is_frontal(room: &MeasuredRoom) -> bool {
    !room.directions().iter().copied().any(points_behind)
}

/// Real-time safe.
pub fn has_source_behind(scene: &Scene) -> bool {
    scene.sources.iter().any(|source| is_behind(source, &scene.listener))
}

/// Whether any channel of `source` is heard from behind the `listener`'s head, as the head is turned now. A sound
/// field is all round the head.
pub fn is_behind(source: &Source, listener: &Listener) -> bool {
    let is_channel_behind = |left: f32, up: f32| {
        let (middle, _) = source.place.seen_from(listener.position);
        let direction = Direction::new(middle.azimuth() + left, middle.elevation() + up);
        points_behind(if source.is_head_locked {
            direction
        } else {
            listener.orientation.hears(direction)
        })
    };
    let is_speaker_behind = |speaker: &Speaker| {
        !speaker.is_lfe
            && is_channel_behind(speaker.direction.azimuth(), speaker.direction.elevation())
    };
    source.gain != 0.0
        && match &source.kind {
            SourceKind::Pair(width) => {
                [0.5, -0.5].into_iter().any(|side| is_channel_behind(side * width, 0.0))
            }
            SourceKind::Bed(layout) => layout.speakers().iter().any(is_speaker_behind),
            SourceKind::Speaker(speaker) => is_speaker_behind(speaker),
            SourceKind::Field(_) => true,
            SourceKind::Binaural => false,
            _ => is_channel_behind(0.0, 0.0),
        }
}

fn points_behind(direction: Direction) -> bool {
    direction.to_xyz()[0] < -SIDE_MARGIN
}

#[cfg(test)]
mod tests {
    use earfield_dsp::{Ambisonics, Layout, Orientation, Place};

    use super::*;

    #[test]
    fn a_source_is_behind_if_the_turned_head_hears_any_of_its_channels_there() {
        let bed = |name| SourceKind::Bed(Layout::named(name).unwrap());
        for (kind, azimuth, elevation, yaw, expected) in [
            (SourceKind::Point, 90.0, 0.0, 0.0, false),
            (SourceKind::Point, -100.0, 0.0, 0.0, true),
            (SourceKind::Point, 180.0, 90.0, 0.0, false),
            (SourceKind::Point, 150.0, 0.0, 120.0, false),
            (SourceKind::Point, 0.0, 0.0, 120.0, true),
            (SourceKind::Pair(180.0), 0.0, 0.0, 0.0, false),
            (SourceKind::Pair(60.0), -80.0, 0.0, 0.0, true),
            (bed("stereo"), 0.0, 0.0, 0.0, false),
            (bed("5.1"), 0.0, 0.0, 0.0, true),
            (SourceKind::Field(Ambisonics::ambix(1).unwrap()), 0.0, 0.0, 0.0, true),
            (SourceKind::Binaural, 180.0, 0.0, 0.0, false),
        ] {
            let place = Place::Angles(Direction::new(azimuth, elevation), 1.0);
            let (mut source, mut listener) = (Source::new(0, kind, place), Listener::default());
            listener.orientation = Orientation::new(yaw, 0.0, 0.0);
            assert_eq!(is_behind(&source, &listener), expected, "{source:?} at a yaw of {yaw}");
            source.is_head_locked = true;
            assert_eq!(is_behind(&source, &listener), expected ^ (yaw != 0.0));
            source.gain = 0.0;
            assert!(!is_behind(&source, &listener));
        }
    }
}
