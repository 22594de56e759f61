//! The handles at the two ends of a stereo source's width.

use earfield_dsp::Direction;
use earfield_project::controls::SourceControl::Width;
use egui::{CursorIcon, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo};

use super::super::view::View;
use super::super::{fields, theme};
use super::projection::{FINE, Projection, turned};
use super::puck::{Puck, shown_colour};

const RADIUS: f32 = 4.5;
/// From a puck's rim to the middle of a handle that has stepped aside for the puck.
const CLEARANCE: f32 = RADIUS + 3.5;

/// Shows the handles of the `pucks` that are singled out, and lets the user drag the ends of any width. Call it before the pucks
/// take their clicks. Returns the space that the handles take.
pub fn handles(ui: &Ui, view: &mut View, pucks: &[Puck], projection: Projection) -> Vec<Rect> {
    let mut taken = Vec::new();
    for puck in pucks.iter().filter(|puck| puck.source.has_width) {
        let (source, number) = (puck.source, puck.source.index + 1);
        let is_shown = puck.is_numbered && view.session.is_singled_out(source.index);
        for (side, name) in [(1.0, "left"), (-1.0, "right")] {
            let id = ui.scope_id().with((projection.name(), number, name));
            let centre = if is_shown {
                free_place(puck, side, pucks, projection)
            } else if source.width > 0.5 || ui.ctx().is_being_dragged(id) {
                end(puck, side * source.width / 2.0, projection)
            } else {
                continue;
            };
            let area = Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS + 2.0));
            let label = format!("{}: {name} end of source {number}", projection.name());
            let handle = fields::described(
                ui.interact(area, id, Sense::DRAG).on_hover_cursor(CursorIcon::Grab),
                &label,
                "Drag to change the width.",
            );
            handle.widget_info(|| WidgetInfo::labeled(Role::Slider, true, &label));
            if is_shown || handle.hovered() {
                ui.painter().circle(
                    centre,
                    RADIUS,
                    shown_colour(source),
                    Stroke::new(1.4, theme::TEXT),
                );
                taken.push(area);
            }
            follow(ui, view, puck, &handle, (side, projection));
        }
    }
    taken
}

fn end(puck: &Puck, turn: f32, projection: Projection) -> Pos2 {
    projection.point(turned(puck.source.direction, turn, 0.0), puck.source.distance)
}

/// The end of the width on one `side`, which is 1 for the left. If a puck lies there, a place beside that puck.
fn free_place(puck: &Puck, side: f32, pucks: &[Puck], projection: Projection) -> Pos2 {
    let mut place = end(puck, side * puck.source.width / 2.0, projection);
    if place.distance(puck.centre) < puck.radius + CLEARANCE {
        // On the map, the ends of a step across the back are a whole map apart.
        let way = match projection {
            Projection::Above { .. } => (end(puck, side, projection) - puck.centre).normalized(),
            Projection::Map(_) => side * Vec2::LEFT,
        };
        place = puck.centre + way * (puck.radius + CLEARANCE);
    }
    let is_covering = |other: &&Puck| other.centre.distance(place) < other.radius + RADIUS;
    let Some(other) = pucks.iter().rfind(is_covering) else { return place };
    let outwards = match projection {
        Projection::Above { centre, .. } => (other.centre - centre).normalized(),
        Projection::Map(_) => Vec2::UP,
    };
    other.centre + outwards * (other.radius + CLEARANCE)
}

/// Both ends move, so the width changes by twice the angle that the pointer has turned through.
fn follow(
    ui: &Ui,
    view: &mut View,
    puck: &Puck,
    handle: &Response,
    (side, projection): (f32, Projection),
) {
    let Some(pointer) =
        handle.interact_pointer_pos().filter(|_| handle.dragged() || handle.drag_stopped())
    else {
        return;
    };
    let source = puck.source;
    if handle.drag_started() {
        if !view.session.selected.contains(&source.index) {
            view.click(source.index, false);
        }
        // The width before it is clamped to its range, and the pointer's last place.
        let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        ui.data_mut(|data| data.insert_temp(handle.id, (source.width, origin)));
        return ui.ctx().request_repaint();
    }
    let Some((width, last)) = ui.data(|data| data.get_temp::<(f32, Pos2)>(handle.id)) else {
        return;
    };
    let azimuth =
        |point| projection.place(point, source.direction, source.distance, false).0.azimuth();
    let turn = Direction::new(azimuth(pointer) - azimuth(last), 0.0).azimuth();
    if turn != 0.0 {
        let share = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        let width = width + 2.0 * side * share * turn;
        ui.data_mut(|data| data.insert_temp(handle.id, (width, pointer)));
        view.edits.drag_selected(&source.controls[Width], width);
        ui.ctx().request_repaint();
    }
}
