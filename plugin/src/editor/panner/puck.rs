//! How a source is drawn.

use earfield_dsp::Direction;
use egui::epaint::Mesh;
use egui::{Align2, Color32, FontId, Painter, Pos2, Shape, Stroke, Vec2, vec2};

use super::super::session::{TRAIL_SECONDS, Trail};
use super::super::sources::Shown;
use super::super::theme;
use super::projection::Projection;
use crate::params::Placement;

pub struct Puck<'a> {
    pub source: &'a Shown,
    /// Where it belongs, and where it is drawn: aside, if it would hide another.
    pub home: Pos2,
    pub centre: Pos2,
    pub radius: f32,
}

/// Places the pucks so that each can be reached. Seen from above, a higher one is larger.
pub fn arrange(sources: &[Shown], projection: Projection, usual_radius: f32) -> Vec<Puck<'_>> {
    let mut pucks: Vec<Puck> = Vec::new();
    for source in
        sources.iter().filter(|source| !source.speaker.is_some_and(|speaker| speaker.is_lfe))
    {
        let Placement { direction, distance, .. } = source.place;
        let home = projection.point(direction, distance);
        let height = if matches!(projection, Projection::Above { .. }) {
            direction.elevation() / 90.0
        } else {
            0.0
        };
        let is_clear = |point: Pos2, room: f32| {
            pucks
                .iter()
                .all(|other| other.centre.distance_sq(point) >= (room * usual_radius).powi(2))
        };
        // Outwards on a spiral, to the first free spot.
        let spot = |turn: u16| {
            projection.confined(
                home + Vec2::angled(2.4 * f32::from(turn - 1))
                    * usual_radius
                    * (1.55 + 0.6 * f32::from(turn).sqrt()),
            )
        };
        let centre = if is_clear(home, 1.2) {
            home
        } else {
            (1..900).map(spot).find(|&spot| is_clear(spot, 2.0)).unwrap_or(home)
        };
        pucks.push(Puck { source, home, centre, radius: usual_radius * (1.0 + 0.28 * height) });
    }
    pucks
}

/// A numbered disc: solid at or above the ears, and hollow below them.
pub fn badge(painter: &Painter, centre: Pos2, radius: f32, source: &Shown, is_selected: bool) {
    let colour = source.colour;
    let colour = if source.is_audible { colour } else { theme::RAISED.lerp_to_gamma(colour, 0.3) };
    let is_below = source.place.direction.elevation() < -2.0;
    let (fill, ink) =
        if is_below { (theme::BACKGROUND, colour) } else { (colour, theme::BACKGROUND) };
    painter.circle(centre, radius - 1.0, fill, Stroke::new(1.6, colour));
    if is_selected {
        painter.circle_stroke(centre, radius + 1.8, Stroke::new(1.4, theme::TEXT));
    }
    // The type is light, and twice over it reads better on a colour.
    let font = FontId::proportional((1.2 * radius).round().clamp(9.0, 14.0));
    for shift in [0.0, 0.35] {
        painter.text(
            centre + vec2(shift, 0.0),
            Align2::CENTER_CENTER,
            source.index + 1,
            font.clone(),
            ink,
        );
    }
    if source.place.is_remote {
        painter.circle(
            centre + vec2(0.8, -0.8) * radius,
            3.2,
            theme::ACCENT,
            Stroke::new(1.2, theme::BACKGROUND),
        );
    }
}

impl Puck<'_> {
    /// Trail, width and glow, which lie under all badges.
    pub fn draw_under(&self, painter: &Painter, projection: Projection, trail: &Trail, time: f64) {
        let (colour, Placement { direction, distance, width, .. }) =
            (self.source.colour, self.source.place);
        let line = |from: Pos2, to: Pos2, stroke: Stroke| {
            if !projection.wraps(from, to) {
                painter.line_segment([from, to], stroke);
            }
        };
        let stride = trail.len() / 20 + 1;
        let stops: Vec<_> = trail
            .iter()
            .rev()
            .step_by(stride)
            .map(|(when, place)| (*when, projection.point(place.direction, place.distance)))
            .collect();
        for &[(_, from), (when, to)] in stops.array_windows() {
            let freshness = (1.0 - (time - when) / TRAIL_SECONDS).max(0.0) as f32;
            // A jump leaves no line across the view.
            if from.distance(to) < 8.0 * self.radius {
                line(
                    from,
                    to,
                    Stroke::new(1.0 + 3.0 * freshness, colour.gamma_multiply(0.55 * freshness)),
                );
            }
        }
        if width > 0.5 {
            let at = |step: i8| {
                projection.point(
                    Direction::new(
                        direction.azimuth() + width * f32::from(step) / 24.0,
                        direction.elevation(),
                    ),
                    distance,
                )
            };
            let arc: Vec<Pos2> = (-12..=12).map(at).collect();
            for part in arc.chunk_by(|&from, &to| !projection.wraps(from, to)) {
                painter.line(part.to_vec(), Stroke::new(2.5, colour.gamma_multiply(0.55)));
            }
            for end in [-12, 12] {
                painter.circle_filled(at(end), 3.5, colour);
            }
        }
        if self.centre != self.home {
            line(self.home, self.centre, Stroke::new(1.0, colour.gamma_multiply(0.4)));
        }
        if self.source.level > 0.0 {
            let level = self.source.level;
            painter.add(glow(
                self.centre,
                self.radius * (1.2 + 1.9 * level * level),
                colour.gamma_multiply(0.75 * level),
            ));
        }
    }
}

fn glow(centre: Pos2, radius: f32, colour: Color32) -> Shape {
    const SIDES: u32 = 24;
    let mut mesh = Mesh::default();
    mesh.colored_vertex(centre, colour);
    for side in 0..SIDES {
        mesh.colored_vertex(
            centre + radius * Vec2::angled(std::f32::consts::TAU * side as f32 / SIDES as f32),
            Color32::TRANSPARENT,
        );
        mesh.add_triangle(0, 1 + side, 1 + (side + 1) % SIDES);
    }
    mesh.into()
}
