//! Turns the parameters and the listener into an [`earfield_dsp::Scene`]. Both plugins and the live program do this
//! for every block.

use earfield_dsp::{Scene, Source, SourceKind};

use crate::controls::SourceControl::{self, Azimuth, Distance, Elevation, Path, Solo, Spin};
use crate::listener::ListenerSnapshot;
use crate::parameters::{Parameter, SourceParameters};
use crate::path::Course;

/// Some input channels, and the parameters that place them.
pub struct Input<'a> {
    /// The channels and their kind. A file's source also comes with a gain, a room send and a head lock.
    pub source: Source,
    /// `None` if a file has more sources than there are parameters. The extra sources play as the file sets them.
    pub parameters: Option<&'a SourceParameters>,
    /// Whether the source is a loudspeaker whose direction comes only from the layout.
    pub has_fixed_direction: bool,
}

/// Fills `scene`. Real-time safe if `scene` has the capacity for all `inputs`. `bars` is the song position, and
/// `output_gain` is linear. If `has_solo`, only soloed sources are heard. Returns whether Spin or a path has
/// moved any source.
#[inline]
pub fn fill_scene<'a>(
    scene: &mut Scene,
    snapshot: ListenerSnapshot,
    (bars, output_gain, has_solo): (f64, f32, bool),
    inputs: impl Iterator<Item = Input<'a>>,
) -> bool {
    let mut has_moved = false;
    (scene.listener, scene.room) = (snapshot.listener, snapshot.room);
    scene.sources.clear();
    for Input { mut source, parameters, has_fixed_direction } in inputs {
        let is_heard = !has_solo || parameters.is_some_and(|parameters| parameters[Solo].is_on());
        source.gain *= if is_heard { output_gain } else { 0.0 };
        if let Some(parameters) = parameters {
            let remote = parameters.remote.read();
            let mut values = parameters.values_by(Parameter::value, remote);
            if has_fixed_direction {
                let ignored =
                    [Azimuth, Elevation, Spin, Path].into_iter().chain(SourceControl::OFFSETS);
                ignored.for_each(|control| values[control] = 0.0);
            }
            let course = Course::new(values, &parameters.drawn, bars);
            let values = course.values_now();
            values.apply_to(&mut source);
            has_moved |= parameters.progress.advance(&course, &mut source);

            // Beds, sound fields and head-locked sources move with the listener.
            let stays = matches!(source.kind, SourceKind::Point | SourceKind::Pair(_))
                && !source.is_head_locked;
            if stays && snapshot.position != [0.0; 3] {
                let metres = values[Distance] as f32;
                source.place = values.offset_from(remote.unwrap_or_default().heard_from(
                    values.direction(),
                    metres,
                    snapshot.position,
                ));
            }
        }
        scene.sources.push(source);
    }
    has_moved
}

#[cfg(test)]
mod tests {
    use earfield_dsp::Place;

    use super::*;
    use crate::parameters::Override;
    use crate::path::Shape;

    #[test]
    fn an_offset_and_a_path_are_added_to_a_place_from_osc_and_stay_when_the_listener_walks() {
        let parameters = SourceParameters::new(None);
        parameters[SourceControl::OffsetZ].set(3.0);
        parameters[Path].set((Shape::FlyBy as u8).into());
        parameters.remote.set(&[(Override::Azimuth, 90.0)]);
        // The fly-by starts 2 m to the left of a source that is on the left, which is behind.
        for (position, expected) in
            [([0.0; 3], [-2.0, 1.0, 3.0]), ([0.5, -1.0, 0.0], [-2.5, 2.0, 3.0])]
        {
            let (mut scene, mut snapshot) = (Scene::default(), ListenerSnapshot::default());
            snapshot.position = position;
            let source = Source::new(0, SourceKind::Point, Place::default());
            let input = Input { source, parameters: Some(&parameters), has_fixed_direction: false };
            fill_scene(&mut scene, snapshot, (0.0, 1.0, false), [input].into_iter());
            let (direction, metres) = scene.sources[0].place.seen_from([0.0; 3]);
            assert_eq!(
                direction.to_xyz().map(|part| (1e4 * part * metres).round() / 1e4),
                expected
            );
        }
    }
}
