//! The panner's background: distance rings and a head, and a map of the HRTF's measured directions.

use earfield_dsp::{Direction, Orientation};
use egui::epaint::{EllipseShape, Mesh};
use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, pos2, vec2};

use super::super::theme;
use super::labels::Labels;
use super::projection::{Projection, heading, share_of_radius};

const SKIN: Color32 = Color32::from_rgb(74, 85, 103);
const OUTLINE: Color32 = Color32::from_rgb(122, 136, 158);

fn grid(is_strong: bool) -> Stroke {
    Stroke::new(1.0, if is_strong { theme::STRONG_GRID } else { theme::GRID })
}

/// Says what the pucks' sizes mean in the view from above.
pub fn legend(painter: &Painter, labels: &mut Labels, corner: Pos2) {
    let entries = [
        (6.5, theme::DIM, "above"),
        (5.0, theme::DIM, "ear height"),
        (4.0, theme::BACKGROUND, "below"),
    ];
    for (row, (radius, fill, text)) in entries.into_iter().enumerate() {
        let centre = corner + vec2(10.0, 10.0 + 18.0 * row as f32);
        painter.circle(centre, radius - 1.0, fill, Stroke::new(1.2, theme::DIM));
        labels.mark(centre + vec2(13.0, 0.0), Align2::LEFT_CENTER, text);
    }
}

pub fn above(painter: &Painter, labels: &mut Labels, centre: Pos2, radius: f32, head: Orientation) {
    painter.circle(centre, radius, theme::STAGE, grid(false));
    for spoke in 0..12 {
        let way = heading(30.0 * spoke as f32);
        painter.line_segment([centre + way * 0.2 * radius, centre + way * radius], grid(false));
    }
    for (metres, label) in [(0.3, "0.3"), (1.0, "1 m"), (5.0, "5"), (20.0, "20")] {
        let ring = radius * share_of_radius(metres);
        painter.circle_stroke(centre, ring, grid(metres == 1.0));
        labels.mark(centre + heading(195.0) * ring, Align2::CENTER_BOTTOM, label);
    }
    let sides = [
        (0.0, "front", Align2::CENTER_BOTTOM),
        (90.0, "left", Align2::RIGHT_CENTER),
        (-90.0, "right", Align2::LEFT_CENTER),
        (180.0, "back", Align2::CENTER_TOP),
    ];
    for (azimuth, label, anchor) in sides {
        labels.mark(centre + heading(azimuth) * (radius + 5.0), anchor, label);
    }
    draw_head(painter, centre, 0.125 * radius, head.angles()[0]);
}

fn draw_head(painter: &Painter, centre: Pos2, size: f32, yaw: f32) {
    let at =
        |left: f32, ahead: f32| centre + (heading(yaw + 90.0) * left + heading(yaw) * ahead) * size;
    let stroke = Stroke::new(1.2, OUTLINE);
    let oval = |middle: Pos2, radii: [f32; 2], fill: Color32| {
        let oval = EllipseShape {
            stroke,
            ..EllipseShape::filled(middle, vec2(radii[0], radii[1]) * size, fill)
        };
        painter.add(oval.with_angle(-yaw.to_radians()));
    };
    painter.add(Shape::convex_polygon(
        vec![at(0.2, 0.9), at(0.05, 1.24), at(-0.05, 1.24), at(-0.2, 0.9)],
        SKIN,
        stroke,
    ));
    for side in [1.0, -1.0] {
        oval(at(0.86 * side, -0.04), [0.15, 0.3], SKIN);
    }
    oval(centre, [0.82, 1.0], SKIN);
}

pub fn map(painter: &Painter, labels: &mut Labels, rect: Rect, measured: &[Direction]) {
    let at =
        |azimuth, elevation| Projection::Map(rect).point(Direction::new(azimuth, elevation), 1.0);
    painter.rect(rect, 4.0, theme::STAGE, grid(false), StrokeKind::Outside);
    for (azimuth, label) in
        [(180.0, "back"), (90.0, "left"), (0.0, "front"), (-90.0, "right"), (-180.0, "back")]
    {
        let x = at(azimuth, 0.0).x;
        if label != "back" {
            painter.vline(x, rect.y_range(), grid(azimuth == 0.0));
        }
        labels.mark(pos2(x, rect.bottom() + 4.0), Align2::CENTER_TOP, label);
    }
    for (elevation, label) in
        [(90.0, "up"), (45.0, "45°"), (0.0, "0°"), (-45.0, "-45°"), (-90.0, "down")]
    {
        let y = at(0.0, elevation).y;
        if f32::abs(elevation) < 90.0 {
            painter.hline(rect.x_range(), y, grid(elevation == 0.0));
        }
        let y = y.clamp(rect.top() + 6.0, rect.bottom() - 6.0);
        labels.mark(pos2(rect.left() - 7.0, y), Align2::RIGHT_CENTER, label);
    }
    let mut dots = Mesh::default();
    for &direction in measured {
        let point = Projection::Map(rect).point(direction, 1.0);
        let [x, y] = [point.x, point.y].map(|along| painter.round_to_pixel_center(along));
        dots.add_colored_rect(
            Rect::from_center_size(pos2(x, y), vec2(1.0, 1.0)),
            OUTLINE.gamma_multiply(0.75),
        );
    }
    painter.add(dots);
}
