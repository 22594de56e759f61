//! Edits the drawn path of the one selected source: its points are dragged, added on the line and deleted, or a
//! stroke of the mouse replaces them all.

use earfield_project::path::{Course, DrawnPoints, Point, Shape};
use egui::{CursorIcon, Id, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2};

use super::super::sources::ShownSource;
use super::super::view::View;
use super::super::{fields, theme};
use super::path::course_of;
use super::projection::Projection;
use super::puck::Puck;

/// All of these are in points on the screen.
const HANDLE_SIZE: f32 = 8.0;
/// How near the pointer must be to a handle, or to the line.
const REACH: f32 = 7.0;
const STROKE_SPACING: f32 = 36.0;
const SHORTEST_STROKE: f32 = 30.0;

/// One view of the path that is being edited.
struct Canvas<'a> {
    source: &'a ShownSource,
    course: Course<'a>,
    projection: Projection,
    id: Id,
}

/// Call it after the `pucks` have taken their clicks, since a puck often lies on a point. `area` is the whole view.
/// Returns the space that the handles take.
pub fn edit(
    ui: &Ui,
    view: &mut View,
    pucks: &[Puck],
    area: Rect,
    projection: Projection,
) -> Vec<Rect> {
    let selected = view.movable();
    let canvas = match &selected[..] {
        [source] => {
            course_of(source).filter(|course| course.shape == Shape::Drawn).map(|course| Canvas {
                source,
                course,
                projection,
                id: ui.scope_id().with((projection.name(), "path")),
            })
        }
        _ => None,
    };
    let Some(canvas) = canvas else {
        view.session.is_drawing_path = false;
        return Vec::new();
    };
    let before = canvas.source.controls.drawn.points();
    let mut points = before.to_vec();
    if view.session.is_drawing_path && matches!(projection, Projection::Above { .. }) {
        if let Some(drawn) = canvas.take_stroke(ui, area) {
            (points, view.session.is_drawing_path) = (drawn, false);
        }
    } else {
        canvas.add_on_line(ui, &before, pucks, &mut points);
        canvas.move_or_delete(ui, &mut points);
    }
    let taken = points.iter().map(|&point| handle_area(canvas.on_screen(point))).collect();
    if let Some(points) = DrawnPoints::try_from(points).ok().filter(|points| *points != before) {
        view.edits.set_drawn(&canvas.source.controls, points);
        ui.ctx().request_repaint();
    }
    taken
}

fn handle_area(centre: Pos2) -> Rect {
    Rect::from_center_size(centre, Vec2::splat(2.0 * REACH))
}

fn dragged_to(handle: &Response) -> Option<Pos2> {
    handle.interact_pointer_pos().filter(|_| handle.dragged() || handle.drag_stopped())
}

impl Canvas<'_> {
    fn on_screen(&self, point: Point) -> Pos2 {
        let (direction, metres) = self.course.place_of(point);
        self.projection.point(direction, metres)
    }

    /// Where `point` comes to when it is dragged to `pointer`. What the view does not show stays.
    fn moved(&self, point: Point, pointer: Pos2) -> Point {
        let (direction, metres) = self.course.place_of(point);
        let (direction, metres) = self.projection.place(pointer, direction, metres, false);
        let limit = DrawnPoints::FURTHEST;
        self.course.point_at(direction, metres).map(|part| part.clamp(-limit, limit))
    }

    fn draw_handle(&self, ui: &Ui, centre: Pos2, fill: egui::Color32) {
        let square = Rect::from_center_size(centre, Vec2::splat(HANDLE_SIZE));
        ui.painter().rect(
            square,
            1.0,
            fill,
            Stroke::new(1.4, theme::TEXT),
            egui::StrokeKind::Middle,
        );
    }

    fn move_or_delete(&self, ui: &Ui, points: &mut Vec<Point>) {
        let (can_delete, mut deleted) = (points.len() > DrawnPoints::FEWEST, None);
        let help = match can_delete {
            true => "Drag to move it. Double-click or right-click deletes it.".into(),
            false => format!("Drag to move it. A path needs {} points.", DrawnPoints::FEWEST),
        };
        for (index, point) in points.iter_mut().enumerate() {
            let area = handle_area(self.on_screen(*point));
            let handle = ui.interact(area, self.id.with(index), Sense::CLICK | Sense::DRAG);
            let name = format!("{}: point {} of the path", self.projection.name(), index + 1);
            handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Slider, true, &name));
            let handle = fields::described(handle.on_hover_cursor(CursorIcon::Move), &name, &help);
            if let Some(pointer) = dragged_to(&handle) {
                *point = self.moved(*point, pointer);
            } else if can_delete && (handle.double_clicked() || handle.secondary_clicked()) {
                deleted = Some(index);
            }
            // The first point, where a lap starts, is the solid one.
            let fill = if index == 0 { theme::TEXT } else { theme::BACKGROUND };
            self.draw_handle(ui, self.on_screen(*point), fill);
        }
        deleted.map(|index| points.remove(index));
    }

    /// The point of the line that is under the `pointer`, and the index that the point would have.
    fn on_line(&self, line: &DrawnPoints, pointer: Pos2) -> Option<(usize, Point)> {
        let all =
            (0..line.len()).flat_map(|index| line.span(index).map(move |point| (index + 1, point)));
        let near = all.map(|found| (self.on_screen(found.1).distance(pointer), found));
        near.filter(|near| near.0 < REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
    }

    /// A click on the line adds a point, and a drag adds one and moves it.
    fn add_on_line(&self, ui: &Ui, line: &DrawnPoints, pucks: &[Puck], points: &mut Vec<Point>) {
        let id = self.id.with("new point");
        let pointer = ui.input(|input| input.pointer.press_origin().or(input.pointer.latest_pos()));
        let Some(pointer) = pointer else { return };
        let is_dragged = ui.ctx().is_being_dragged(id) || ui.ctx().drag_stopped_id() == Some(id);
        let is_free = !pucks.iter().any(|puck| puck.area().contains(pointer));
        let spot = self.on_line(line, pointer).filter(|_| is_free);
        if spot.is_none() && !is_dragged {
            return;
        }
        let handle = ui.interact(handle_area(pointer), id, Sense::CLICK | Sense::DRAG);
        let has_room = line.len() < DrawnPoints::MOST;
        let help = match has_room {
            true => "Click or drag to add a point.".into(),
            false => format!("A path has at most {} points.", DrawnPoints::MOST),
        };
        let handle = fields::described(handle, "The drawn path", &help);
        let spot = spot.filter(|_| has_room);
        if handle.clicked() || handle.drag_started() {
            spot.into_iter().for_each(|(index, point)| points.insert(index, point));
            ui.data_mut(|data| data.insert_temp(id, spot.map(|spot| spot.0)));
        } else if let Some((_, point)) = spot.filter(|_| handle.hovered() && !is_dragged) {
            self.draw_handle(ui, self.on_screen(point), self.source.colour);
        }
        let added = ui.data(|data| data.get_temp::<Option<usize>>(id)).flatten();
        if let Some((point, pointer)) =
            added.and_then(|index| points.get_mut(index)).zip(dragged_to(&handle))
        {
            *point = self.moved(*point, pointer);
        }
    }

    /// Follows a drag anywhere in `area`. Returns the new points when the button is let go.
    fn take_stroke(&self, ui: &Ui, area: Rect) -> Option<Vec<Point>> {
        let id = self.id.with("stroke");
        let sheet = ui
            .interact(area, id, Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::Crosshair);
        let pointer = dragged_to(&sheet)?;
        let mut stroke: Vec<Pos2> = match sheet.drag_started() {
            true => Vec::from_iter(ui.input(|input| input.pointer.press_origin())),
            false => ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default(),
        };
        stroke.push(pointer);
        stroke.dedup();
        if !sheet.drag_stopped() {
            ui.painter().line(stroke.clone(), Stroke::new(2.0, theme::TEXT));
            ui.data_mut(|data| data.insert_temp(id, stroke));
            return None;
        }
        Some(evenly_spaced(&stroke)?.into_iter().map(|spot| self.moved([0.0; 3], spot)).collect())
    }
}

/// As many spots along `stroke` as a path may have, or fewer. `None` for a slip of the mouse.
fn evenly_spaced(stroke: &[Pos2]) -> Option<Vec<Pos2>> {
    let length: f32 = stroke.array_windows().map(|&[from, to]| from.distance(to)).sum();
    if length < SHORTEST_STROKE {
        return None;
    }
    let count =
        ((length / STROKE_SPACING) as usize + 1).clamp(DrawnPoints::FEWEST, DrawnPoints::MOST);
    // The end of a stroke that has come back to its start needs no point of its own.
    let is_closed =
        stroke[0].distance(stroke[stroke.len() - 1]) < (STROKE_SPACING / 2.0).min(length / 4.0);
    let spacing = length / (count - usize::from(!is_closed)) as f32;
    let (mut spots, mut covered) = (Vec::new(), 0.0);
    for &[from, to] in stroke.array_windows() {
        let piece = from.distance(to);
        while spots.len() < count && spacing * spots.len() as f32 <= covered + piece + 0.1 {
            spots.push(from.lerp(to, (spacing * spots.len() as f32 - covered) / piece));
        }
        covered += piece;
    }
    Some(spots)
}
