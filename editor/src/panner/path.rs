//! Shows the paths of the selected sources.

use earfield_dsp::Direction;
use earfield_project::path::{Course, Shape};
use egui::{Color32, Painter, Pos2, Stroke, Vec2};

use super::super::sources::ShownSource;
use super::super::view::View;
use super::projection::Projection;

/// Enough for the longest fly-by to look smooth where it passes the head.
const PLACES: usize = 768;
/// The distance in points from one arrowhead to the next.
const ARROW_SPACING: f32 = 150.0;
const ARROW_LENGTH: f32 = 7.0;

/// The source's motion, if the source follows a path.
pub fn course_of(source: &ShownSource) -> Option<Course<'_>> {
    let course = source.controls.course(source.controls.values());
    (course.shape != Shape::None && source.speaker.is_none()).then_some(course)
}

pub fn draw(painter: &Painter, view: &View, projection: Projection) {
    let on_screen = |(direction, metres): (Direction, f32)| projection.point(direction, metres);
    for source in view.selected() {
        let Some(course) = course_of(source) else { continue };
        let mut line: Vec<Pos2> = course.outline(PLACES).map(on_screen).collect();
        line.dedup_by(|next, kept| next.distance(*kept) < 2.0);
        let colour = source.colour.gamma_multiply(0.8);
        for part in line.chunk_by(|&from, &to| !projection.wraps(from, to)) {
            painter.line(part.to_vec(), Stroke::new(1.4, colour));
            draw_arrowheads(painter, part, colour);
        }
        // A cross marks the place that the path goes about.
        let centre = on_screen(course.place_of([0.0; 3]));
        for arm in [Vec2::X, Vec2::Y] {
            painter
                .line_segment([centre - 4.0 * arm, centre + 4.0 * arm], Stroke::new(1.4, colour));
        }
    }
}

fn draw_arrowheads(painter: &Painter, line: &[Pos2], colour: Color32) {
    let mut to_next = ARROW_SPACING / 3.0;
    for &[from, to] in line.array_windows() {
        to_next -= from.distance(to);
        if to_next < 0.0 {
            to_next = ARROW_SPACING;
            let way = ARROW_LENGTH * (to - from).normalized();
            let corners = vec![
                to + way / 2.0,
                to - way / 2.0 - way.rot90() / 2.0,
                to - way / 2.0 + way.rot90() / 2.0,
            ];
            painter.add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
        }
    }
}
