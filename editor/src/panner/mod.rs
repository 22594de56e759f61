//! The panner: a view from above and an azimuth-elevation map, with their mouse and keyboard handling.

mod backdrop;
mod energy;
mod group;
mod labels;
mod path;
mod path_points;
mod projection;
mod puck;
mod width;

use earfield_dsp::Direction;
use egui::{
    CursorIcon, Event, Key, Modifiers, MouseWheelUnit, Rect, Response, Sense, Stroke, StrokeKind,
    Ui, vec2,
};

use self::energy::Energy;
use self::group::{Drag, GroupTool};
use self::labels::Labels;
use self::projection::{FINE, Projection, turned};
use self::puck::Puck;
pub use self::puck::badge;
use super::session::Session;
use super::view::View;
use super::{solo, theme};

const DEGREES_A_NOTCH: f32 = 5.0;
const DEGREES_A_KEY: f32 = 1.0;

#[derive(Default)]
pub struct Panner {
    drag: Option<Drag>,
    /// What a drag does to several selected sources.
    tool: GroupTool,
}

impl Panner {
    pub fn show(&mut self, ui: &mut Ui, view: &mut View) {
        let whole = ui.available_rect_before_wrap();
        let map_height = (0.31 * whole.height()).min(0.5 * whole.width());
        let (upper, lower) = whole.split_top_bottom_at_y(whole.bottom() - map_height);
        let radius = (upper.height() / 2.0 - 24.0).min(upper.width() / 2.0 - 36.0);
        let map = Rect::from_min_max(lower.min + vec2(36.0, 14.0), lower.max - vec2(14.0, 16.0));

        let mut labels = Labels::default();
        backdrop::above(ui.painter(), &mut labels, upper.center(), radius, view.orientation);
        let head = view.listener.head.get();
        backdrop::map(
            ui.painter(),
            &mut labels,
            map,
            head.details.get().map_or(&[], |details| &details.directions),
        );
        if let Some(energy) =
            view.sources.first().and_then(|first| Energy::of(first, &view.subject.meters().field))
        {
            energy.draw_above(ui, upper.center(), radius);
            energy.draw_on_map(ui, map);
        }
        let has_group = view.movable().len() > 1;
        if upper.width() > 2.0 * radius + 130.0 && !has_group {
            backdrop::legend(ui.painter(), &mut labels, upper.left_top());
        }
        let crowding = if view.sources.len() > 24 { 0.8 } else { 1.0 };
        let size = crowding * (radius / 17.0).clamp(10.5, 15.0);
        let above = Projection::Above { centre: upper.center(), radius };
        self.stage(ui, view, &mut labels, upper, (above, size));
        self.stage(ui, view, &mut labels, lower, (Projection::Map(map), (0.75 * size).max(7.5)));
        if has_group {
            labels.avoid(group::show_tools(ui, view, &mut self.tool, upper));
        }
        labels.avoid(solo::show(ui, view, upper));
        labels.write(ui.painter());

        if !ui.ctx().egui_wants_keyboard_input() {
            keys(ui, view);
        }
    }

    fn stage(
        &mut self,
        ui: &mut Ui,
        view: &mut View,
        labels: &mut Labels,
        rect: Rect,
        (projection, puck_radius): (Projection, f32),
    ) {
        let (name, sources) = (projection.name(), view.sources.clone());
        let pucks = puck::arrange(&sources, &view.session.selected, projection, puck_radius);
        let background = ui.interact(rect, ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
        select_on_background(ui, view, &background, &pucks);

        path::draw(ui.painter(), view, projection);
        for puck in &pucks {
            puck.draw_under(
                ui.painter(),
                projection,
                &view.session.trails[&puck.source.index],
                view.time,
            );
        }
        labels.avoid(width::handles(ui, view, &pucks, projection));
        for puck in &pucks {
            let index = puck.source.index;
            puck.draw(ui.painter(), view.session.selected.contains(&index));
            let response =
                ui.interact(puck.area(), background.id.with(index), Sense::CLICK | Sense::DRAG);
            let label = || format!("{name}: source {}", index + 1);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Slider, true, label()));
            self.handle(ui, view, puck, &with_tooltip(response, puck), projection);
        }
        labels.avoid(path_points::edit(ui, view, &pucks, rect, projection));
        if let Some(direction) = view.session.test_marker {
            let centre = projection.point(view.orientation.inverse().hears(direction), 1.0);
            // From above, a sound that rises comes in over the head.
            let centre = match projection {
                Projection::Above { centre: head, .. } => {
                    head.lerp(centre, direction.elevation().to_radians().cos())
                }
                Projection::Map(_) => centre,
            };
            ui.painter().circle(
                centre,
                puck_radius,
                theme::WARNING.gamma_multiply(0.35),
                Stroke::new(2.0, theme::WARNING),
            );
        }
        // The map's captions keep off its axes.
        let area = if let Projection::Map(map) = projection { map } else { rect };
        labels.add_pucks(&pucks, view.session, area);
        if background.contains_pointer() {
            let hovered = ui.pointer_hover_pos().and_then(|pointer| {
                pucks.iter().rfind(|puck| puck.centre.distance(pointer) <= puck.radius)
            });
            wheel(ui, view, hovered);
        }
    }

    fn handle(
        &mut self,
        ui: &Ui,
        view: &mut View,
        puck: &Puck,
        response: &Response,
        projection: Projection,
    ) {
        let (index, modifiers) = (puck.source.index, ui.input(|input| input.modifiers));
        let is_on_top_of_others = puck.stack.len() > 1 && view.session.selected.iter().eq([&index]);
        if response.clicked() && is_on_top_of_others && modifiers.is_none() {
            let next = puck.stack.iter().find(|&&other| other > index);
            view.click(*next.unwrap_or(&puck.stack[0]), false);
        } else if response.double_clicked() && puck.stack.len() == 1 {
            view.click(index, false);
            if puck.source.speaker.is_none() {
                view.move_source(&puck.source.controls, Direction::default(), 1.0);
            }
        } else if response.clicked() {
            view.click(index, modifiers.command || modifiers.shift);
        } else if response.drag_started() {
            if !view.session.selected.contains(&index) {
                view.click(index, modifiers.command);
            }
            let pointer = ui.input(|input| input.pointer.press_origin()).unwrap_or(puck.centre);
            self.drag = Some(Drag::new(view, puck, pointer, self.tool));
        }

        let pointer = response
            .interact_pointer_pos()
            .filter(|_| response.dragged() || response.drag_stopped());
        let Some((drag, pointer)) = self.drag.as_mut().zip(pointer) else { return };
        drag.follow(view, projection, pointer, modifiers);
        ui.ctx().request_repaint();
    }
}

fn with_tooltip(response: Response, puck: &Puck) -> Response {
    let source = puck.source;
    let cursor = if source.speaker.is_some() {
        CursorIcon::Default
    } else if response.dragged() {
        CursorIcon::Grabbing
    } else {
        CursorIcon::Grab
    };
    response.on_hover_cursor(cursor).on_hover_ui(|ui| {
        ui.strong(format!("Source {} {}", source.index + 1, source.caption));
        ui.label(format!(
            "azimuth {:.0}°, elevation {:.0}°, {:.2} m",
            source.direction.azimuth(),
            source.direction.elevation(),
            source.distance
        ));
        if puck.stack.len() > 1 {
            ui.weak(format!("One of {} at this spot. Click for the next.", puck.stack.len()));
        }
        if source.speaker.is_some() {
            ui.weak("The layout decides where it stands.");
        } else if source.is_placed_remotely {
            ui.weak("Under remote control. Move it to take it back.");
        }
    })
}

/// A click on the background clears the selection, and a drag selects the pucks in its rectangle.
fn select_on_background(ui: &Ui, view: &mut View, background: &Response, pucks: &[Puck]) {
    let (origin, adds) = ui.input(|input| {
        (input.pointer.press_origin(), input.modifiers.command || input.modifiers.shift)
    });
    if (background.clicked() || background.dragged()) && !adds {
        view.session.selected.clear();
    }
    if let Some((origin, pointer)) =
        origin.zip(background.interact_pointer_pos()).filter(|_| background.dragged())
    {
        let frame = Rect::from_two_pos(origin, pointer);
        ui.painter().rect(
            frame,
            2.0,
            theme::ACCENT.gamma_multiply(0.08),
            Stroke::new(1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        view.session.selected.extend(
            pucks.iter().filter(|puck| frame.contains(puck.centre)).map(|puck| puck.source.index),
        );
    }
}

/// The wheel raises the source under the pointer, or else the selection.
fn wheel(ui: &Ui, view: &mut View, hovered: Option<&Puck>) {
    let notches = |event: &Event| match *event {
        // Some systems turn the wheel sideways while Shift is held.
        Event::MouseWheel { unit, delta, modifiers, .. } => {
            (delta.x + delta.y)
                * if unit == MouseWheelUnit::Point { 0.02 } else { 1.0 }
                * if modifiers.shift { FINE } else { 1.0 }
        }
        _ => 0.0,
    };
    let notches: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    if notches != 0.0 {
        if let Some(puck) =
            hovered.filter(|puck| !view.session.selected.contains(&puck.source.index))
        {
            view.click(puck.source.index, false);
        }
        nudge(view, 0.0, DEGREES_A_NOTCH * notches);
    }
}

/// Whether [`keys`] does anything with `key`.
pub fn uses_key(session: &Session, key: Key, modifiers: Modifiers) -> bool {
    let is_arrow = matches!(key, Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown);
    if modifiers.command { key == Key::A } else { is_arrow && !session.selected.is_empty() }
}

fn keys(ui: &Ui, view: &mut View) {
    // A key's own modifiers count, since a slow frame may come after they are released.
    let press = |event: &Event| match *event {
        Event::Key { key, pressed: true, modifiers, .. } => Some((key, modifiers)),
        _ => None,
    };
    let (mut turn, mut rise) = (0.0, 0.0);
    for (key, modifiers) in ui.input(|input| Vec::from_iter(input.events.iter().filter_map(press)))
    {
        let step = DEGREES_A_KEY * if modifiers.shift { FINE } else { 1.0 };
        match (key, modifiers.command) {
            (Key::A, true) => {
                view.session.selected = view.sources.iter().map(|source| source.index).collect()
            }
            (Key::ArrowLeft, false) => turn += step,
            (Key::ArrowRight, false) => turn -= step,
            (Key::ArrowUp, false) => rise += step,
            (Key::ArrowDown, false) => rise -= step,
            _ => {}
        }
    }
    if (turn, rise) != (0.0, 0.0) {
        nudge(view, turn, rise);
    }
}

fn nudge(view: &mut View, turn: f32, rise: f32) {
    for source in view.movable() {
        view.move_puck(&source, turned(source.direction, turn, rise), source.distance);
    }
}
