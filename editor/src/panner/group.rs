//! Dragging the selected pucks, and the buttons that choose whether a drag turns, moves or scales them as a group, or
//! that mirror them.
//!
//! Each view moves and scales what it shows: metres from above, and angles on the map.

use earfield_dsp::Direction;
use earfield_project::controls::SourceControl::{self, Azimuth, Distance};
use egui::{Align, Button, Layout, Modifiers, Pos2, Rect, Ui, UiBuilder, vec2};

use super::super::fields;
use super::super::sources::ShownSource;
use super::super::view::View;
use super::projection::{FINE, Projection, turned};
use super::puck::Puck;

/// A puck within this many points of its group's middle cannot be dragged away from the middle with any precision.
const MIDDLE: f32 = 12.0;
/// Such a puck doubles the group's size with a drag of this many points to the right or up.
const POINTS_A_DOUBLING: f32 = 80.0;
const BUTTON_SIZE: egui::Vec2 = vec2(52.0, 22.0);

#[derive(Clone, Copy, Default, PartialEq)]
pub enum GroupTool {
    #[default]
    Turn,
    Move,
    Scale,
}

/// A direction, and a distance in metres.
type Place = (Direction, f32);

pub struct Drag {
    tool: GroupTool,
    /// Where the dragged puck would be now. With Shift the puck falls behind the pointer.
    point: Pos2,
    pointer: Pos2,
    held: Place,
    /// The selection as it was when the drag began.
    starts: Vec<ShownSource>,
}

impl Drag {
    pub fn new(view: &View, puck: &Puck, pointer: Pos2, tool: GroupTool) -> Self {
        let starts = view.movable();
        let tool = if starts.len() > 1 { tool } else { GroupTool::Turn };
        Self { tool, point: puck.centre, pointer, held: place_of(puck.source), starts }
    }

    pub fn follow(
        &mut self,
        view: &mut View,
        projection: Projection,
        pointer: Pos2,
        modifiers: Modifiers,
    ) {
        self.point += (pointer - std::mem::replace(&mut self.pointer, pointer))
            * if modifiers.shift { FINE } else { 1.0 };
        let target = projection.place(self.point, self.held.0, self.held.1, !modifiers.shift);
        // Nearer is louder, so without Ctrl a drag across the middle goes around the head.
        let kept_away = |(direction, metres): Place, before: f32| {
            (direction, if modifiers.command { metres } else { metres.max(before.min(1.0)) })
        };
        let places = match (self.tool, projection) {
            (GroupTool::Turn, _) | (GroupTool::Move, Projection::Map(_)) => {
                self.turned(kept_away(target, self.held.1))
            }
            (GroupTool::Move, _) => self.moved(target),
            (GroupTool::Scale, Projection::Above { .. }) => self.scaled(projection, target),
            (GroupTool::Scale, Projection::Map(_)) => self.fanned(projection),
        };
        for (source, place) in self.starts.iter().zip(places) {
            let (direction, metres) = kept_away(place, source.distance);
            view.move_puck(source, direction, metres);
        }
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        self.starts.iter().map(place_of)
    }

    /// Round the head, with the distances in their old ratios.
    fn turned(&self, (direction, metres): Place) -> Vec<Place> {
        let ([turn, rise], factor) = (angles_from(self.held.0, direction), metres / self.held.1);
        self.places().map(|place| (turned(place.0, turn, rise), place.1 * factor)).collect()
    }

    /// All by the same metres.
    fn moved(&self, target: Place) -> Vec<Place> {
        let way = add(to_xyz(target), -1.0, to_xyz(self.held));
        self.places().map(|place| from_xyz(add(to_xyz(place), 1.0, way))).collect()
    }

    /// Away from the group's middle, or towards it, in metres.
    fn scaled(&self, projection: Projection, target: Place) -> Vec<Place> {
        let middle = mean(self.places().map(to_xyz));
        let offset = |place| add(to_xyz(place), -1.0, middle);
        let factor = self.factor(projection, from_xyz(middle), offset(self.held), offset(target));
        self.places().map(|place| from_xyz(add(middle, factor, offset(place)))).collect()
    }

    /// Away from the group's mean direction, or towards it, in degrees. No source passes the opposite direction.
    fn fanned(&self, map: Projection) -> Vec<Place> {
        let ahead =
            mean(self.places().map(|place| turned(place.0, 0.0, -place.0.elevation()).to_xyz()));
        // A group all round the head has no mean azimuth, and opens from the front.
        let azimuth =
            if from_xyz(ahead).1 < 0.01 { 0.0 } else { Direction::from_xyz(ahead).azimuth() };
        let middle =
            Direction::new(azimuth, mean(self.places().map(|place| [place.0.elevation()]))[0]);
        let before = angles_from(middle, self.held.0);
        let way = angles_from(self.held.0, map.place(self.point, self.held.0, 1.0, false).0);
        let factor = self.factor(map, (middle, 1.0), before, add(before, 1.0, way));
        let fanned = |(direction, metres)| {
            let [turn, rise] = angles_from(middle, direction).map(|angle| factor * angle);
            (turned(middle, turn.clamp(-180.0, 180.0), rise), metres)
        };
        self.places().map(fanned).collect()
    }

    /// How much larger the group is, now that the held puck's offset from the `middle` has gone from `before` to `now`.
    fn factor<const N: usize>(
        &self,
        projection: Projection,
        middle: Place,
        before: [f32; N],
        now: [f32; N],
    ) -> f32 {
        let start = projection.point(self.held.0, self.held.1);
        let dot = |a: [f32; N], b: [f32; N]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        if start.distance(projection.point(middle.0, middle.1)) < MIDDLE
            || dot(before, before) < 1e-6
        {
            let way = self.point - start;
            ((way.x - way.y) / POINTS_A_DOUBLING).exp2()
        } else {
            (dot(now, before) / dot(before, before)).max(0.0)
        }
    }
}

fn place_of(source: &ShownSource) -> Place {
    (source.direction, source.distance)
}

fn to_xyz((direction, metres): Place) -> [f32; 3] {
    direction.to_xyz().map(|part| part * metres)
}

fn from_xyz(xyz: [f32; 3]) -> Place {
    (Direction::from_xyz(xyz), xyz[0].hypot(xyz[1]).hypot(xyz[2]))
}

/// `start` plus `factor` times `way`.
fn add<const N: usize>(start: [f32; N], factor: f32, way: [f32; N]) -> [f32; N] {
    std::array::from_fn(|axis| start[axis] + factor * way[axis])
}

fn mean<const N: usize>(points: impl Iterator<Item = [f32; N]>) -> [f32; N] {
    let (sum, count) =
        points.fold(([0.0; N], 0.0), |(sum, count), point| (add(sum, 1.0, point), count + 1.0));
    sum.map(|part| part / count)
}

/// The shorter turn to the left, and the rise, in degrees.
fn angles_from(from: Direction, to: Direction) -> [f32; 2] {
    [
        Direction::new(to.azimuth() - from.azimuth(), 0.0).azimuth(),
        to.elevation() - from.elevation(),
    ]
}

/// Shows the buttons in the left corners of `area`. Returns the space that they take.
pub fn show_tools(ui: &mut Ui, view: &mut View, tool: &mut GroupTool, area: Rect) -> Vec<Rect> {
    let corner = |ui: &mut Ui, name: &str, layout| {
        let mut corner = ui.new_child(UiBuilder::new().id_salt(name).max_rect(area).layout(layout));
        corner.spacing_mut().item_spacing.y = 3.0;
        corner
    };
    let mut top = corner(ui, "tools", Layout::top_down(Align::Min));
    let mut taken = vec![top.weak("A drag will").rect];
    for (each, name, help) in [
        (GroupTool::Turn, "Turn", "A drag of any selected puck turns them all round the head."),
        (GroupTool::Move, "Move", "A drag of any selected puck moves them all by the same metres."),
        (
            GroupTool::Scale,
            "Scale",
            "A drag of any selected puck spreads them from their middle, or gathers them there.",
        ),
    ] {
        let button = top.add(Button::new(name).selected(*tool == each).min_size(BUTTON_SIZE));
        taken.push(button.rect);
        if fields::described(button, &format!("{name} the group"), help).clicked() {
            *tool = each;
        }
    }
    let mut bottom = corner(ui, "mirrors", Layout::bottom_up(Align::Min));
    for (axis, text, name) in [
        (90.0, "Front/back", "Mirror front and back"),
        (0.0, "Left/right", "Mirror left and right"),
    ] {
        let button = bottom.add(Button::new(text).min_size(BUTTON_SIZE));
        taken.push(button.rect);
        if fields::described(
            button,
            name,
            "Takes the selected sources to the other side of the head.",
        )
        .clicked()
        {
            mirror(view, axis);
        }
    }
    taken.push(bottom.weak("Mirror").rect);
    taken
}

/// Mirrors the selection, motion included, in the upright plane through the head and the azimuth `axis`.
fn mirror(view: &mut View, axis: f32) {
    for source in view.movable() {
        let before = source.controls.values();
        let image = before.mirrored(axis);
        view.move_source(&source.controls, image.direction(), image[Distance] as f32);
        for control in SourceControl::ALL {
            if control != Azimuth && (image[control] - before[control]).abs() > 1e-4 {
                // A quarter turn leaves a trace of rounding in an offset.
                let plain = (image[control] * 1e6).round() / 1e6 + 0.0;
                view.edits.set(&source.controls[control], plain as f32);
            }
        }
    }
}
