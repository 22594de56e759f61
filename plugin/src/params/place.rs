//! Where a source of either plugin is and how loud, by its parameters and by the network.

use std::sync::Arc;

use earfield_dsp::{Direction, Place, Renderer};
use nice_plug::prelude::*;
use nice_plug::util::db_to_gain_fast;

use super::kinds::{gain, linear, number, skewed};
use super::overrides::{Control, Overrides};
use crate::sync::locked;
use crate::text;

#[derive(Params)]
pub struct PlaceParameters {
    #[id = "azimuth"]
    pub azimuth: FloatParam,
    #[id = "elevation"]
    pub elevation: FloatParam,
    #[id = "distance"]
    pub distance: FloatParam,
    #[id = "width"]
    pub width: FloatParam,
    #[id = "gain"]
    pub gain_db: FloatParam,
    pub remote: Arc<Overrides>,
}

/// Where a source is, and who put it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub direction: Direction,
    pub distance: f32,
    pub width: f32,
    /// Whether the network has set anything of it, and whether its direction or distance.
    pub is_remote: bool,
    pub is_placed_remotely: bool,
}

impl PlaceParameters {
    pub fn new(name: impl Fn(&str) -> String, usual_width: f32) -> Self {
        let remote = Arc::<Overrides>::default();
        Self {
            azimuth: number(name("Azimuth"), 0.0, linear(-180.0, 180.0), "°", text::azimuth)
                .with_callback(remote.releasing(Control::Azimuth)),
            elevation: number(name("Elevation"), 0.0, linear(-90.0, 90.0), "°", text::degrees)
                .with_callback(remote.releasing(Control::Elevation)),
            distance: number(
                name("Distance"),
                1.0,
                skewed(Renderer::DISTANCES),
                " m",
                text::metres,
            )
            .with_callback(remote.releasing(Control::Distance)),
            width: number(name("Width"), usual_width, linear(0.0, 180.0), "°", text::degrees)
                .with_callback(remote.releasing(Control::Width)),
            gain_db: gain(name("Gain")).with_callback(remote.releasing(Control::Gain)),
            remote,
        }
    }

    pub fn all(&self) -> [&FloatParam; 5] {
        [&self.azimuth, &self.elevation, &self.distance, &self.width, &self.gain_db]
    }

    /// `value` reads a parameter: the editor leaves out the host's modulation of one that is held.
    #[inline]
    pub fn placement(&self, value: impl Fn(&FloatParam) -> f32) -> Placement {
        let either = |control, param| self.remote.get(control).unwrap_or_else(|| value(param));
        let is_set = |control| self.remote.get(control).is_some();
        let is_placed_remotely = Control::PLACE.into_iter().any(is_set);
        Placement {
            direction: Direction::new(
                either(Control::Azimuth, &self.azimuth),
                either(Control::Elevation, &self.elevation),
            ),
            distance: self
                .remote_metres()
                .map_or_else(|| value(&self.distance), |metres| self.as_heard(metres)),
            width: either(Control::Width, &self.width),
            is_remote: is_placed_remotely
                || [Control::Width, Control::Gain, Control::Mute].into_iter().any(is_set),
            is_placed_remotely,
        }
    }

    /// As a factor. `is_muted` counts unless the network has said otherwise.
    #[inline]
    pub fn gain(&self, is_muted: bool) -> f32 {
        f32::from(!self.is_muted(is_muted)) * self.unmuted_gain()
    }

    pub fn unmuted_gain(&self) -> f32 {
        let gain_db = self.gain_db.value();
        let own = || if gain_db == 0.0 { 1.0 } else { db_to_gain_fast(gain_db) };
        self.remote.get(Control::Gain).unwrap_or_else(own)
    }

    /// The network's name for it, or else its `own`.
    pub fn name(&self, own: String) -> String {
        locked(&self.remote.name).clone().unwrap_or(own)
    }

    pub fn is_muted(&self, is_muted: bool) -> bool {
        self.remote.get(Control::Mute).map_or(is_muted, |mute| mute != 0.0)
    }

    /// Where it is heard if it stands in `direction`, and the listener at `position`. That is in
    /// shares of the source's most metres.
    #[inline]
    pub fn heard_from(&self, direction: Direction, position: [f32; 3]) -> Place {
        let remote = self.remote_metres();
        let (mut direction, mut metres) = (direction, remote.unwrap_or(self.distance.value()));
        if position != [0.0; 3] {
            let source = Place::Position(direction.to_xyz().map(|part| part * metres));
            (direction, metres) =
                source.seen_from(position.map(|share| share * self.remote.scale().1));
        }
        Place::Angles(direction, if remote.is_some() { self.as_heard(metres) } else { metres })
    }

    fn remote_metres(&self) -> Option<f32> {
        Some(self.remote.get(Control::Distance)? * self.remote.scale().1)
    }

    /// ADM-OSC's distances change nothing within the reference distance. That sounds like 1 m unless
    /// it is nearer, and the level falls from there.
    fn as_heard(&self, metres: f32) -> f32 {
        let (reference, most_metres) = self.remote.scale();
        let (radius, range) = (reference * most_metres, Renderer::DISTANCES);
        (metres.max(radius) / radius.max(1.0)).clamp(*range.start(), *range.end())
    }
}
