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
