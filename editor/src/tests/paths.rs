//! Offsets and paths: their fields, their pucks, and drawing.

use earfield_project::controls::SourceControl::{
    Azimuth, Distance, OffsetX, OffsetY, Path, PathLength, PathSize,
};
use earfield_project::path::{DrawnPoints, Point};

use super::*;

const PUCK: &str = "From above: source 1";

impl User {
    /// With one source, whose path has been chosen in the editor.
    fn with_path(name: &str) -> Self {
        let mut user = Self::new(&[0.0]);
        user.click("More controls");
        user.0.run();
        user.choose("Source 1 Path", name);
        user.0.run();
        user
    }

    /// Where a point of the drawn path is in a `view`. Its tooltip has the same name.
    fn handle(&self, view: &str, number: usize) -> Pos2 {
        let name = format!("{view}: point {number} of the path");
        self.0.get_by_role_and_label(egui::accesskit::Role::Slider, &name).rect().center()
    }

    fn points(&self) -> Vec<Point> {
        self.source(1).drawn.points().to_vec()
    }

    fn has_changed_the_state(&self) -> bool {
        self.0.state().mix.host.take_dirty()
    }

    fn right_click(&mut self, pos: Pos2) {
        self.send(Event::PointerMoved(pos));
        for pressed in [true, false] {
            let (button, modifiers) = (PointerButton::Secondary, Modifiers::NONE);
            self.send(Event::PointerButton { pos, button, pressed, modifiers });
        }
        self.0.run();
    }

    /// Rests the pointer on the drawn line, on its way from `from` to `to`.
    fn find_line(&mut self, from: Pos2, to: Pos2) -> Pos2 {
        let mut spots = (0..100).map(|step| from.lerp(to, step as f32 / 100.0));
        let is_on_line = |&spot: &Pos2| {
            self.send(Event::PointerMoved(spot));
            self.finds("The drawn path")
        };
        spots.find(is_on_line).unwrap()
    }

    /// The middle of the head, for a source that has not been moved.
    fn head(&mut self) -> Pos2 {
        let ahead = self.at(PUCK);
        self.source(1)[Azimuth].set(180.0);
        self.0.run();
        let behind = self.at(PUCK);
        self.source(1)[Azimuth].set(0.0);
        self.0.run();
        ahead.lerp(behind, 0.5)
    }
}

#[test]
fn a_puck_is_where_its_offset_or_its_path_puts_it_and_follows_a_drag() {
    let mut user = User::new(&[0.0, 90.0]);
    let left = user.at("From above: source 2");
    user.source(2)[Azimuth].set(-90.0);
    user.source(1)[OffsetX].set(-1.0);
    user.source(1)[OffsetY].set(1.0);
    user.0.run();
    assert!(user.at(PUCK).distance(left) < 0.5);

    for path in ["None", "Circle", "Fly-by"] {
        user.0.state().choose(&user.source(1)[Path], path);
        user.0.run();
        let target = user.at(PUCK) + vec2(-28.0, 22.0);
        user.drag(user.at(PUCK), target);
        assert!(user.at(PUCK).distance(target) < 0.5, "{path}");
        // The drag moves the place, so it leaves the lanes of the offsets alone.
        assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 1 Distance (=)"]);
        user.click("Undo");
        assert_eq!([Azimuth, Distance].map(|control| user.source(1)[control].value()), [0.0, 1.0]);
        user.gestures();
    }
}

#[test]
fn a_path_brings_values_that_suit_it_unless_the_user_has_set_some_and_is_one_step_to_undo() {
    let mut user = User::new(&[0.0]);
    assert!(!user.finds("Source 1 Path") && !user.finds("Source 1 Offset X"));
    user = User::with_path("Fly-by");
    let values =
        |user: &User| [Path, PathSize, PathLength].map(|control| user.source(1)[control].value());
    assert_eq!(values(&user), [4.0, 15.0, 2.0]);
    // The host has no parameter for a mix's path, and hears of a change of state.
    assert!(user.gestures().is_empty() && user.has_changed_the_state());

    user.type_into("Source 1 Path Size", "7");
    user.choose("Source 1 Path", "Circle");
    assert_eq!(values(&user), [1.0, 7.0, 4.0]);
    user.has_changed_the_state();
    user.click("Undo");
    assert_eq!(values(&user), [4.0, 7.0, 2.0]);
    assert!(user.has_changed_the_state());
}

#[test]
fn drawn_points_are_moved_added_and_deleted_and_each_edit_is_undone() {
    let mut user = User::with_path("Drawn");
    let (head, mut steps) = (user.head(), vec![user.points()]);

    let target = user.handle("From above", 2) + vec2(-20.0, -30.0);
    user.has_changed_the_state();
    user.button(user.handle("From above", 2), true);
    user.send(Event::PointerMoved(target));
    user.0.run_steps(2);
    assert!(user.points() != steps[0] && !user.has_changed_the_state());
    user.button(target, false);
    user.0.run();
    assert!(user.handle("From above", 2).distance(target) < 0.5 && user.has_changed_the_state());
    steps.push(user.points());

    // The line crosses the left between points 2 and 3, and the right between points 4 and 5.
    let spot = user.find_line(head, head + vec2(-220.0, 0.0));
    user.drag(spot, spot + vec2(40.0, 0.0));
    assert!(user.handle("From above", 3).distance(spot + vec2(40.0, 0.0)) < 0.5);
    steps.push(user.points());
    let spot = user.find_line(head, head + vec2(220.0, 60.0));
    user.button(spot, true);
    user.button(spot, false);
    user.0.run();
    assert!(user.handle("From above", 6).distance(spot) < 7.0);
    steps.push(user.points());

    user.drag(user.handle("Map", 2), user.handle("Map", 2) + vec2(0.0, -30.0));
    assert!(user.points()[1][2] > 0.2);
    steps.push(user.points());
    for _ in 0..5 {
        user.right_click(user.handle("From above", 2));
        steps.push(user.points());
    }
    assert_eq!(steps.iter().map(Vec::len).collect::<Vec<_>>(), [5, 5, 6, 7, 7, 6, 5, 4, 3, 3]);

    steps.dedup();
    for before in steps.iter().rev().skip(1) {
        user.click("Undo");
        assert_eq!(user.points(), *before);
        assert!(user.has_changed_the_state());
    }
    user.click("Redo");
    assert_eq!(user.points(), steps[1]);
}

#[test]
fn a_stroke_becomes_the_path_with_no_more_points_than_the_limit() {
    let mut user = User::with_path("Drawn");
    let head = user.head();
    for (turns, count) in [(1, 15..=20), (3, 32..=32)] {
        let spot =
            |step: i16| head + 100.0 * Vec2::angled(f32::from(step) * std::f32::consts::TAU / 40.0);
        user.click("Draw the path");
        user.button(spot(0), true);
        (1..=40 * turns).for_each(|step| user.send(Event::PointerMoved(spot(step))));
        user.button(spot(0), false);
        user.0.run();
        assert!(count.contains(&user.points().len()), "{}", user.points().len());
        assert!(user.at(PUCK).distance(spot(0)) < 2.0);
        for number in 1..=user.points().len() {
            assert!((user.handle("From above", number).distance(head) - 100.0).abs() < 1.0);
        }
    }
    user.click("Reset the path");
    assert_eq!(user.points(), DrawnPoints::default().to_vec());
    user.click("Undo");
    assert_eq!(user.points().len(), 32);
    user.click("Remove");
    assert_eq!(user.points(), DrawnPoints::default().to_vec());
}
