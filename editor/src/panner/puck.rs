//! Draws a source as a puck: a numbered disc with its trail, width and glow.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use egui::epaint::Mesh;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::super::session::{TRAIL_SECONDS, Trail};
use super::super::sources::ShownSource;
use super::super::theme;
use super::projection::{Projection, turned};

/// On a puck with a smaller radius than this, the number stays as large.
const NUMBER_RADIUS: f32 = 7.5;
/// How many pucks show under the top puck of a stack.
const LAYERS: usize = 3;

pub struct Puck<'a> {
    pub source: &'a ShownSource,
    pub centre: Pos2,
    pub radius: f32,
    /// The indices of the sources that are at this spot, including this puck's.
    pub stack: Vec<usize>,
    /// How many pucks of the stack lie on top of this puck.
    pub depth: usize,
    /// False if another puck covers this one, even partly.
    pub is_numbered: bool,
}

/// The pucks in drawing order, with the `selected` on top and the silenced at the bottom. Seen from above, a higher source has a larger puck.
pub fn arrange<'a>(
    sources: &'a [ShownSource],
    selected: &BTreeSet<usize>,
    projection: Projection,
    usual_radius: f32,
) -> Vec<Puck<'a>> {
    let mut stacks: Vec<Vec<Puck>> = Vec::new();
    for source in
        sources.iter().filter(|source| !source.speaker.is_some_and(|speaker| speaker.is_lfe))
    {
        let ShownSource { direction, distance, .. } = *source;
        let centre = projection.point(direction, distance);
        let height = f32::from(matches!(projection, Projection::Above { .. }))
            * direction.elevation()
            / 90.0;
        let puck = Puck {
            source,
            centre,
            radius: usual_radius * (1.0 + 0.28 * height),
            stack: Vec::new(),
            depth: 0,
            is_numbered: false,
        };
        match stacks.iter_mut().find(|stack| stack[0].centre.distance(centre) < 0.6 * usual_radius)
        {
            Some(stack) => stack.push(puck),
            None => stacks.push(vec![puck]),
        }
    }
    let rank = |puck: &Puck| (selected.contains(&puck.source.index), puck.source.is_audible);
    for stack in &mut stacks {
        let mut indices: Vec<usize> = stack.iter().map(|puck| puck.source.index).collect();
        indices.sort_unstable();
        stack.sort_by_key(|puck| Reverse(rank(puck)));
        for (depth, puck) in stack.iter_mut().enumerate() {
            (puck.stack, puck.depth) = (indices.clone(), depth);
        }
    }
    stacks.sort_by_key(|stack| rank(&stack[0]));
    let mut numbered: Vec<(Pos2, f32)> = Vec::new();
    for top in stacks.iter_mut().rev().map(|stack| &mut stack[0]) {
        let reach = 0.95 * top.radius.max(NUMBER_RADIUS);
        top.is_numbered =
            numbered.iter().all(|&(centre, other)| centre.distance(top.centre) >= reach + other);
        numbered.extend(top.is_numbered.then_some((top.centre, reach)));
    }
    let mut pucks = Vec::from_iter(stacks.into_iter().flat_map(|stack| stack.into_iter().rev()));
    pucks.sort_by_key(|puck| puck.is_numbered);
    pucks
}

/// The colour of a source's puck, which is dim while the source is silenced.
pub fn shown_colour(source: &ShownSource) -> Color32 {
    if source.is_audible { source.colour } else { theme::PANEL.lerp_to_gamma(source.colour, 0.27) }
}

/// A numbered disc: solid at or above the ears, and hollow below them.
pub fn badge(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    source: &ShownSource,
    is_selected: bool,
) {
    let ink = disc(painter, centre, radius, source, is_selected);
    // The font is thin, so the number is drawn twice to look bold.
    let font = FontId::proportional((1.2 * radius.max(NUMBER_RADIUS)).round().min(14.0));
    for shift in [0.0, 0.35] {
        painter.text(
            centre + vec2(shift, 0.0),
            Align2::CENTER_CENTER,
            source.index + 1,
            font.clone(),
            ink,
        );
    }
}

/// A [`badge`] without its number. Returns the colour for the number.
fn disc(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    source: &ShownSource,
    is_selected: bool,
) -> Color32 {
    let (colour, is_below) = (shown_colour(source), source.direction.elevation() < -2.0);
    let fill = if is_below { theme::BACKGROUND } else { colour };
    painter.circle(centre, radius - 1.0, fill, Stroke::new(1.6, colour));
    if is_selected {
        painter.circle_stroke(centre, radius + 1.8, Stroke::new(1.4, theme::TEXT));
    }
    if source.is_remote {
        painter.circle(
            centre + vec2(0.8, -0.8) * radius,
            3.2,
            theme::ACCENT,
            Stroke::new(1.2, theme::BACKGROUND),
        );
    }
    match (source.is_audible, is_below) {
        (false, _) => theme::DIM,
        (true, true) => colour,
        (true, false) => theme::BACKGROUND,
    }
}

impl Puck<'_> {
    pub fn area(&self) -> Rect {
        Rect::from_center_size(self.centre, Vec2::splat(2.0 * self.radius))
    }

    /// A puck under others shows only its rim.
    pub fn draw(&self, painter: &Painter, is_selected: bool) {
        match self.depth {
            0 if self.is_numbered => {
                badge(painter, self.centre, self.radius, self.source, is_selected)
            }
            0 => _ = disc(painter, self.centre, self.radius, self.source, is_selected),
            depth @ ..=LAYERS => {
                let centre = self.centre + Vec2::splat(0.2 * self.radius * depth as f32);
                painter.circle(
                    centre,
                    self.radius,
                    shown_colour(self.source),
                    Stroke::new(1.0, theme::BACKGROUND),
                );
            }
            _ => {}
        }
    }

    /// Trail, width and glow, which lie under all badges.
    pub fn draw_under(&self, painter: &Painter, projection: Projection, trail: &Trail, time: f64) {
        let ShownSource { direction, distance, width, level, .. } = *self.source;
        let colour = shown_colour(self.source);
        let stride = trail.len() / 20 + 1;
        let stops: Vec<_> = trail
            .iter()
            .rev()
            .step_by(stride)
            .map(|&(when, (direction, distance))| (when, projection.point(direction, distance)))
            .collect();
        for &[(_, from), (when, to)] in stops.array_windows() {
            let freshness = (1.0 - (time - when) / TRAIL_SECONDS).max(0.0) as f32;
            let stroke =
                Stroke::new(1.0 + 3.0 * freshness, colour.gamma_multiply(0.55 * freshness));
            // A jump leaves no line across the view.
            if from.distance(to) < 8.0 * self.radius && !projection.wraps(from, to) {
                painter.line_segment([from, to], stroke);
            }
        }
        if width > 0.5 {
            let turn = |step: i8| width * f32::from(step) / 24.0;
            let at = |step| projection.point(turned(direction, turn(step), 0.0), distance);
            let arc: Vec<Pos2> = (-12..=12).map(at).collect();
            for part in arc.chunk_by(|&from, &to| !projection.wraps(from, to)) {
                painter.line(part.to_vec(), Stroke::new(2.5, colour.gamma_multiply(0.55)));
            }
            for end in [-12, 12] {
                painter.circle_filled(at(end), 3.5, colour);
            }
        }
        if level > 0.0 {
            let radius = self.radius * (1.2 + 1.9 * level * level);
            painter.add(glow(self.centre, radius, colour.gamma_multiply(0.75 * level)));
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
