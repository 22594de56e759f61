//! Converts between a source's position and a point on the screen, in both views.

use earfield_dsp::{Direction, Renderer};
use egui::{Pos2, Rect, Vec2, vec2};

/// Distances in metres, and the fractions of the radius at which they lie. Between them the scale is logarithmic.
const RADII: [(f32, f32); 3] =
    [(*Renderer::DISTANCES.start(), 0.2), (1.0, 0.6), (*Renderer::DISTANCES.end(), 1.0)];
/// Within this many points of the 1 m ring a source snaps to the ring, so that turning the source keeps its level.
const SNAP: f32 = 9.0;
/// What Shift multiplies any move by.
pub const FINE: f32 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Projection {
    /// From above, with ahead at the top and the distance as the radius.
    Above { centre: Pos2, radius: f32 },
    /// Azimuth across, with the left on the left, and elevation up.
    Map(Rect),
}

/// The unit vector on the screen, seen from above, for an azimuth in degrees.
pub fn heading(azimuth: f32) -> Vec2 {
    let (left, ahead) = azimuth.to_radians().sin_cos();
    vec2(-left, -ahead)
}

/// A `direction` after a `turn` to the left and a `rise`, both in degrees.
pub fn turned(direction: Direction, turn: f32, rise: f32) -> Direction {
    Direction::new(direction.azimuth() + turn, direction.elevation() + rise)
}

pub fn share_of_radius(metres: f32) -> f32 {
    let ((near, inner), (far, outer)) =
        if metres < 1.0 { (RADII[0], RADII[1]) } else { (RADII[1], RADII[2]) };
    egui::remap_clamp(metres.ln(), near.ln()..=far.ln(), inner..=outer)
}

fn metres_at(share: f32) -> f32 {
    let ((near, inner), (far, outer)) =
        if share < RADII[1].1 { (RADII[0], RADII[1]) } else { (RADII[1], RADII[2]) };
    egui::remap_clamp(share, inner..=outer, near.ln()..=far.ln()).exp()
}

impl Projection {
    /// What a screen reader calls the view.
    pub fn name(self) -> &'static str {
        if matches!(self, Self::Map(_)) { "Map" } else { "From above" }
    }

    pub fn point(self, direction: Direction, metres: f32) -> Pos2 {
        match self {
            Self::Above { centre, radius } => {
                centre + heading(direction.azimuth()) * radius * share_of_radius(metres)
            }
            Self::Map(rect) => {
                rect.center()
                    - vec2(direction.azimuth() / 360.0, direction.elevation() / 180.0) * rect.size()
            }
        }
    }

    /// The position at `point`. What this view does not show stays as in `direction` and `metres`.
    pub fn place(
        self,
        point: Pos2,
        direction: Direction,
        metres: f32,
        snaps: bool,
    ) -> (Direction, f32) {
        match self {
            Self::Above { centre, radius } => {
                let offset = point - centre;
                let is_on_ring = snaps && (offset.length() - radius * RADII[1].1).abs() < SNAP;
                let azimuth = (-offset.x).atan2(-offset.y).to_degrees();
                (
                    Direction::new(azimuth, direction.elevation()),
                    if is_on_ring { 1.0 } else { metres_at(offset.length() / radius) },
                )
            }
            Self::Map(rect) => {
                let share = (rect.center() - point) / rect.size();
                (Direction::new(360.0 * share.x, 180.0 * share.y), metres)
            }
        }
    }

    /// Whether a line between two points would cross the map's edge behind the head.
    pub fn wraps(self, from: Pos2, to: Pos2) -> bool {
        matches!(self, Self::Map(rect) if (from.x - to.x).abs() > rect.width() / 2.0)
    }
}
