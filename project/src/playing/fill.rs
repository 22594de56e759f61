//! Turns the parameters and the listener into an [`earfield_dsp::Scene`]. Both plugins and the live program do this
//! for every block.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Scene, Source, SourceKind};

use crate::controls::SourceControl::{Azimuth, Distance, Elevation, Solo, Spin};
use crate::listener::ListenerSnapshot;
use crate::parameters::{Parameter, SourceParameters};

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
/// `output_gain` is linear. If `has_solo`, only soloed sources are heard. Returns whether Spin has moved any
/// source.
#[inline]
pub fn fill_scene<'a>(
    scene: &mut Scene,
    snapshot: ListenerSnapshot,
    (bars, output_gain, has_solo): (f64, f32, bool),
    inputs: impl Iterator<Item = Input<'a>>,
) -> bool {
    let mut has_spun = false;
    (scene.listener, scene.room) = (snapshot.listener, snapshot.room);
    scene.sources.clear();
    for Input { mut source, parameters, has_fixed_direction } in inputs {
        let is_heard = !has_solo || parameters.is_some_and(|parameters| parameters[Solo].is_on());
        source.gain *= if is_heard { output_gain } else { 0.0 };
        if let Some(parameters) = parameters {
            let remote = parameters.remote.read();
            let mut values = parameters.values_by(Parameter::value, remote);
            let spin =
                if values.is_on(Spin) { 360.0 * (bars * values[Spin]).fract() as f32 } else { 0.0 };
            has_spun |= parameters.spin_degrees.load(Relaxed) != spin;
            parameters.spin_degrees.store(spin, Relaxed);
            values[Azimuth] += f64::from(spin);
            if has_fixed_direction {
                (values[Azimuth], values[Elevation]) = (0.0, 0.0);
            }
            values.apply_to(&mut source);

            // Beds, sound fields and head-locked sources move with the listener.
            let stays = matches!(source.kind, SourceKind::Point | SourceKind::Pair(_))
                && !source.is_head_locked;
            if stays && snapshot.position != [0.0; 3] {
                let metres = values[Distance] as f32;
                source.place = remote.unwrap_or_default().heard_from(
                    values.direction(),
                    metres,
                    snapshot.position,
                );
            }
        }
        scene.sources.push(source);
    }
    has_spun
}
