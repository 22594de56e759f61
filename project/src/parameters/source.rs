//! One source of a mix or a track: its parameters, their overrides from OSC, and its drawn path.

use std::ops::Index;
use std::sync::Arc;

use earfield_dsp::{Direction, Place, Renderer};

use super::overrides::Snapshot;
use super::{OnChange, Override, Overrides, Parameter};
use crate::controls::SourceControl::{
    self, Azimuth, Centre, Distance, Elevation, Gain, Mute, Width,
};
use crate::controls::SourceValues;
use crate::path::{Course, DrawnPath, OwnMotion, Progress};
use crate::sync::locked;

/// A track's default width in degrees, so that a stereo track stays stereo.
const TRACK_WIDTH: f32 = 60.0;
/// A new track's centre in percent, so that inserting the plugin does not hollow out a voice.
const TRACK_CENTRE: f32 = 100.0;

/// An upper bound on the time of flight from the greatest distance.
const LONGEST_FLIGHT_SECONDS: f32 = 0.15;

pub struct SourceParameters {
    parameters: [Arc<Parameter>; SourceControl::COUNT],
    pub remote: Arc<Overrides>,
    /// What the source follows while its Path is Drawn.
    pub drawn: DrawnPath,
    pub progress: Progress,
}

impl SourceParameters {
    /// A mix's source has a `number`, from 1. A track's source has none.
    pub fn new(number: Option<usize>) -> Arc<Self> {
        Self::sharing_with(None, number)
    }

    /// The sources of a mix, which share the parameters of [`SourceControl::SHARED_IN_A_MIX`].
    pub fn of_mix<const COUNT: usize>() -> [Arc<Self>; COUNT] {
        let first = Self::new(Some(1));
        std::array::from_fn(|index| match index {
            0 => Arc::clone(&first),
            _ => Self::sharing_with(Some(&first), Some(index + 1)),
        })
    }

    fn sharing_with(first: Option<&Self>, number: Option<usize>) -> Arc<Self> {
        let (remote, is_track) = (Arc::<Overrides>::default(), number.is_none());
        let parameter = |control: SourceControl| {
            let is_shared = SourceControl::SHARED_IN_A_MIX.contains(&control);
            if let Some(first) = first.filter(|_| is_shared) {
                return Arc::clone(&first[control]);
            }
            let released: &[Override] = match control {
                Azimuth => &[Override::Azimuth],
                Elevation => &[Override::Elevation],
                Distance => &[Override::Distance],
                Width => &[Override::Width],
                // On a track, changing Gain clears a mute from OSC too.
                Gain if is_track => &[Override::Gain, Override::Mute],
                Gain => &[Override::Gain],
                Mute => &[Override::Mute],
                _ => &[],
            };
            let remote = Arc::clone(&remote);
            let on_change: OnChange = Box::new(move || remote.release(released));
            let row = control.row();
            let (default, value_if_unsaved) = match control {
                Width if is_track => (TRACK_WIDTH, TRACK_WIDTH),
                Centre if is_track => (TRACK_CENTRE, row.default),
                _ => (row.default, row.default),
            };
            let parameter =
                Parameter::new(row, number.filter(|_| !is_shared), default, Some(on_change));
            Arc::new(Parameter { value_if_unsaved, ..parameter })
        };
        Arc::new(Self {
            parameters: SourceControl::ALL.map(parameter),
            remote,
            drawn: DrawnPath::default(),
            progress: Progress::default(),
        })
    }

    pub fn all(&self) -> &[Arc<Parameter>] {
        &self.parameters
    }

    /// The parameters of a mix's source that the other sources do not share.
    pub fn unshared(&self) -> impl Iterator<Item = &Arc<Parameter>> {
        self.parameters.iter().filter(|parameter| parameter.source_number.is_some())
    }

    /// The current values, OSC overrides included.
    pub fn values(&self) -> SourceValues {
        self.values_by(Parameter::value, self.remote.read())
    }

    /// As [`Self::values`], but reads each parameter with `read` and takes the overrides from `remote`.
    #[inline]
    pub fn values_by(
        &self,
        read: impl Fn(&Parameter) -> f32,
        remote: Option<Snapshot>,
    ) -> SourceValues {
        let mut values = SourceValues::from_fn(|control| read(&self[control]).into());
        let Some(remote) = remote else { return values };
        let overrides = [
            (Azimuth, remote.get(Override::Azimuth).map(f64::from)),
            (Elevation, remote.get(Override::Elevation).map(f64::from)),
            (Distance, remote.metres().map(|metres| remote.renderer_metres(metres).into())),
            (Width, remote.get(Override::Width).map(f64::from)),
            (Gain, remote.get(Override::Gain).map(|factor| 20.0 * f64::from(factor).log10())),
            (Mute, remote.get(Override::Mute).map(f64::from)),
        ];
        overrides
            .into_iter()
            .for_each(|(control, value)| values[control] = value.unwrap_or(values[control]));
        values
    }

    /// The motion of a source with these `values`, at the song position of the last block.
    /// [`Course::heard_place`] says where the source is now.
    pub fn course(&self, values: SourceValues) -> Course<'_> {
        Course::new(values, &self.drawn, self.progress.bars())
    }

    pub fn own_motion(&self) -> OwnMotion {
        match [SourceControl::Path, SourceControl::Spin].map(|control| self[control].is_on()) {
            [true, _] => OwnMotion::Path,
            [_, true] => OwnMotion::Spin,
            _ => OwnMotion::None,
        }
    }

    /// By how much Doppler can lengthen the source's tail.
    pub fn flight_seconds(&self) -> f32 {
        if self[SourceControl::Doppler].is_on() { LONGEST_FLIGHT_SECONDS } else { 0.0 }
    }

    /// The name that was sent over OSC, if any; otherwise the `users` name.
    pub fn name(&self, users: String) -> String {
        locked(&self.remote.name).clone().unwrap_or(users)
    }
}

impl Index<SourceControl> for SourceParameters {
    type Output = Arc<Parameter>;

    fn index(&self, control: SourceControl) -> &Arc<Parameter> {
        &self.parameters[control as usize]
    }
}

impl Snapshot {
    fn metres(&self) -> Option<f32> {
        Some(self.get(Override::Distance)? * self.maximum_metres())
    }

    /// Converts an ADM-OSC distance to the renderer's. Anything within the reference distance plays at 1 m, or at
    /// the reference distance if that is less. The level falls from there.
    fn renderer_metres(&self, metres: f32) -> f32 {
        let (radius, range) =
            (self.reference_distance() * self.maximum_metres(), Renderer::DISTANCES);
        (metres.max(radius) / radius.max(1.0)).clamp(*range.start(), *range.end())
    }

    /// The source's place relative to a listener at `position`, given in fractions of the source's maximum
    /// distance. The source is in `direction`, at the distance sent over OSC or else at `own_metres`.
    pub fn heard_from(&self, direction: Direction, own_metres: f32, position: [f32; 3]) -> Place {
        let source = Place::Position(
            direction.to_xyz().map(|part| part * self.metres().unwrap_or(own_metres)),
        );
        let (direction, metres) =
            source.seen_from(position.map(|share| share * self.maximum_metres()));
        Place::Angles(
            direction,
            if self.metres().is_some() { self.renderer_metres(metres) } else { metres },
        )
    }
}
