//! Edits of several selected sources at once, and the handles of a width.

use SourceControl::{
    Azimuth, Distance, Elevation, Gain, Mute, OffsetX, OffsetY, RoomSend, Spin, Tone, Width,
};

use super::*;

impl User {
    fn set<const N: usize>(&mut self, control: SourceControl, values: [f32; N]) {
        for (value, number) in values.into_iter().zip(1..) {
            self.0.state().automate(&self.source(number)[control], value);
        }
        self.0.run();
    }

    fn values<const N: usize>(&self, control: SourceControl) -> [f32; N] {
        std::array::from_fn(|index| self.source(index + 1)[control].value())
    }

    #[track_caller]
    fn assert_values<const N: usize>(&self, control: SourceControl, expected: [f32; N]) {
        let values = self.values::<N>(control);
        let is_near =
            values.iter().zip(expected).all(|(value, expected)| (value - expected).abs() < 0.05);
        assert!(is_near, "{control:?} is {values:?}, and not {expected:?}");
    }

    /// Metres ahead and to the left.
    fn metres(&self, number: usize) -> Vec2 {
        let source = self.source(number);
        source[Distance].value() * Vec2::angled(source[Azimuth].value().to_radians())
    }

    fn points_a_degree(&self) -> f32 {
        let apart = self.source(1)[Azimuth].value() - self.source(2)[Azimuth].value();
        (self.at("Map: source 2").x - self.at("Map: source 1").x) / apart
    }
}

#[test]
fn a_typed_value_a_switch_and_a_reset_make_the_selected_sources_equal_in_one_undo_step() {
    let mut user = User::new(&[0.0, 30.0, 60.0]);
    user.set(Gain, [-3.0, -9.0, -12.0]);
    user.set(Mute, [0.0, 1.0, 0.0]);
    user.select(&[1, 2]);
    user.type_into("Source 2 Gain", "-6");
    user.assert_values(Gain, [-6.0, -6.0, -12.0]);
    assert_eq!(user.gestures(), ["Source 1 Gain (=)", "Source 2 Gain (=)"]);
    user.click("Undo");
    user.assert_values(Gain, [-3.0, -9.0, -12.0]);

    // A field that is only visited changes nothing, but the value that it has can be typed.
    ["Source 1 Gain", "Source 3 Name"].into_iter().for_each(|label| user.click(label));
    user.assert_values(Gain, [-3.0, -9.0, -12.0]);
    user.type_into("Source 1 Gain", "-3.0 dB");
    user.assert_values(Gain, [-3.0, -3.0, -12.0]);

    user.0.get_by_label("Source 1 Gain").click_secondary();
    user.0.run();
    user.assert_values(Gain, [0.0, 0.0, -12.0]);
    for expected in [[1.0, 1.0, 0.0], [0.0; 3]] {
        user.click("Source 1 Mute");
        user.assert_values(Mute, expected);
    }
    user.click("More controls");
    user.type_into("Source 1 Tone", "40");
    user.assert_values(Tone, [40.0, 40.0, 100.0]);

    user.type_into("Source 3 Gain", "-1");
    user.assert_values(Gain, [0.0, 0.0, -1.0]);
}

#[test]
fn a_dragged_value_keeps_the_differences_even_after_a_source_has_met_the_end_of_the_range() {
    let mut user = User::new(&[0.0, 170.0, 60.0]);
    user.set(Gain, [-20.0, 10.0, 0.0]);
    user.set(Distance, [1.0, 4.0, 1.0]);
    user.set(RoomSend, [-10.0, -40.0, 0.0]);
    user.select(&[1, 2]);

    let start = user.at("Source 1 Gain");
    user.button(start, true);
    for points in [20.0, 100.0] {
        user.send(Event::PointerMoved(start + vec2(points, 0.0)));
    }
    assert_eq!(user.source(2)[Gain].value(), 12.0);
    user.send(Event::PointerMoved(start - vec2(30.0, 0.0)));
    user.button(start - vec2(30.0, 0.0), false);
    let [first] = user.values(Gain);
    assert!(first < -22.0);
    user.assert_values(Gain, [first, first + 30.0, 0.0]);
    assert_eq!(user.gestures(), ["Source 1 Gain (=)", "Source 2 Gain (=)"]);

    for label in ["Source 1 Azimuth", "Source 1 Distance", "Source 1 Room Send"] {
        user.drag_by(label, vec2(40.0, 0.0));
    }
    let [[azimuth], [metres], [send]] = [Azimuth, Distance, RoomSend].map(|each| user.values(each));
    assert!(azimuth > 20.0 && metres > 1.3 && send > -8.0);
    user.assert_values(Azimuth, [azimuth, azimuth - 190.0, 60.0]);
    user.assert_values(Distance, [metres, 4.0 * metres, 1.0]);
    user.assert_values(RoomSend, [send, -40.0, 0.0]);
    (0..4).for_each(|_| user.click("Undo"));
    user.assert_values(Gain, [-20.0, 10.0, 0.0]);
}

#[test]
fn ctrl_a_selects_all_even_if_ctrl_is_up_again_by_the_next_frame() {
    let mut user = User::new(&[0.0, 30.0, 60.0]);
    let (key, modifiers) = (Key::A, Modifiers::COMMAND);
    user.send(Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers });
    user.click("Source 3 Mute");
    user.assert_values(Mute, [1.0; 3]);
}

#[test]
fn the_buttons_above_the_list_do_not_touch_with_both_snapshots_in_use() {
    let mut user = User::new(&[0.0, 30.0]);
    for label in ["Presets", "Snapshot B"] {
        user.click(label);
        user.0.run_steps(3);
    }
    let [letter, menu] = ["Snapshot B", "Presets"].map(|label| user.0.get_by_label(label).rect());
    assert!(letter.right() + 3.0 < menu.left(), "{letter} {menu}");
}

#[test]
fn an_edit_of_the_selection_leaves_out_what_a_layout_decides() {
    let mut user = User::new(&[0.0; 3]);
    user.0.state().choose(&user.0.state().mix.params[Control::Layout], "Stereo");
    user.0.run();
    user.select(&[1, 3]);
    user.type_into("Source 3 Azimuth", "50");
    user.type_into("Source 3 Gain", "-5");
    assert_eq!(user.gestures(), ["Source 1 Gain (=)", "Source 3 Azimuth (=)", "Source 3 Gain (=)"]);
}

#[test]
fn a_handle_sets_the_width_from_nothing_and_across_the_back_and_widens_the_selection() {
    let mut user = User::new(&[0.0, 170.0]);
    let degree = user.points_a_degree();
    user.drag_by("Map: left end of source 1", vec2(-20.0 * degree, 0.0));
    user.assert_values(Width, [40.0, 0.0]);
    assert_eq!(user.gestures(), ["Source 1 Width (=)"]);

    user.select(&[1, 2]);
    user.drag_by("Map: right end of source 1", vec2(15.0 * degree, 0.0));
    user.assert_values(Width, [70.0, 30.0]);
    user.click("Undo");
    user.assert_values(Width, [40.0, 0.0]);

    // The second source is not selected, and its left end is at 200°. The end goes to 160°, and back to 190°.
    user.set(Width, [40.0, 60.0]);
    user.select(&[1]);
    let (ahead, start) =
        (user.at("From above: source 1"), user.at("From above: left end of source 2"));
    let ring = (user.at("From above: source 2").y - ahead.y) / (1.0 - 170_f32.to_radians().cos());
    let at =
        |degrees: f32| ahead + ring * (vec2(0.0, 1.0) - Vec2::angled(degrees.to_radians()).yx());
    user.button(start, true);
    [195.0, 180.0, 160.0].into_iter().for_each(|end| user.send(Event::PointerMoved(at(end))));
    user.assert_values(Width, [40.0, 0.0]);
    user.button(at(190.0), false);
    user.assert_values(Width, [40.0, 40.0]);
    user.assert_values(Azimuth, [0.0, 170.0]);
}

#[test]
fn a_handle_steps_aside_for_a_puck_at_the_end_of_the_width() {
    let mut user = User::new(&[0.0, 30.0]);
    user.set(Width, [60.0]);
    user.drag_by("Map: left end of source 1", vec2(-10.0 * user.points_a_degree(), 0.0));
    user.assert_values(Width, [80.0]);
    user.set(Width, [60.0]);
    user.gestures();
    user.drag_by("Map: source 2", vec2(-30.0, 0.0));
    assert_eq!(user.gestures(), ["Source 2 Azimuth (=)"]);
}

#[test]
fn a_group_moves_and_scales_in_metres_from_above() {
    let mut user = User::new(&[40.0, -20.0, 10.0, 120.0]);
    user.set(Distance, [4.0, 5.0, 8.0, 2.0]);
    assert!(!user.finds("Move the group"));
    user.select(&[1, 2, 3]);
    let places = |user: &User| [1, 2, 3].map(|number| user.metres(number));
    let middle = |places: [Vec2; 3]| (places[0] + places[1] + places[2]) / 3.0;

    user.click("Move the group");
    let (before, goal) = (places(&user), user.at("From above: source 1") + vec2(-40.0, 20.0));
    user.drag(user.at("From above: source 1"), goal);
    let moved = places(&user);
    assert!(user.at("From above: source 1").distance(goal) < 0.5);
    assert!(
        (0..3).all(|each| (moved[each] - before[each] - (moved[0] - before[0])).length() < 0.01)
    );

    user.click("Scale the group");
    user.drag_by("From above: source 1", vec2(-10.0, 30.0));
    let scaled = places(&user);
    let factor = (scaled[1] - scaled[0]).length() / (moved[1] - moved[0]).length();
    assert!(factor > 1.15, "{factor}");
    for (now, before) in scaled.into_iter().zip(moved) {
        assert!((now - middle(moved) - factor * (before - middle(moved))).length() < 0.01);
    }
    (0..2).for_each(|_| user.click("Undo"));
    user.assert_values(Azimuth, [40.0, -20.0, 10.0, 120.0]);
    assert!(user.gestures().iter().all(|gesture| !gesture.contains("Source 4")));
}

#[test]
fn a_moved_group_brings_no_source_nearer_than_a_metre_without_ctrl() {
    let mut user = User::new(&[0.0, 180.0]);
    user.select(&[1, 2]);
    user.click("Move the group");
    user.drag_by("From above: source 1", vec2(0.0, -12.0));
    let [ahead, behind] = user.values(Distance);
    assert!(ahead > 1.5 && ahead < 1.85 && (behind - 1.0).abs() < 1e-4, "{ahead} {behind}");
    user.click("Undo");
    user.hold(Modifiers::COMMAND);
    user.drag_by("From above: source 1", vec2(0.0, -12.0));
    user.assert_values(Distance, [ahead, 2.0 - ahead]);
}

#[test]
fn a_group_scales_in_degrees_on_the_map_behind_the_head_too_and_from_its_middle_puck() {
    let mut user = User::new(&[160.0, 0.0, -160.0, 180.0]);
    user.select(&[1, 3, 4]);
    user.click("Scale the group");
    user.drag_by("Map: source 1", vec2(20.0 * user.points_a_degree(), 0.0));
    user.assert_values(Azimuth, [140.0, 0.0, -140.0]);
    user.drag_by("Map: source 1", vec2(0.0, 10.0));
    user.assert_values(Elevation, [0.0; 4]);

    user.set(Azimuth, [40.0, 0.0, -40.0, 90.0]);
    user.select(&[1, 2, 3]);
    user.drag_by("Map: source 2", vec2(-80.0, 0.0));
    user.assert_values(Azimuth, [20.0, 0.0, -20.0, 90.0]);
    user.assert_values(Distance, [1.0; 4]);
}

#[test]
fn a_group_is_mirrored_with_its_spins_and_offsets() {
    let mut user = User::new(&[30.0, -100.0, 60.0]);
    user.set(Spin, [0.25]);
    user.set(OffsetX, [0.0, 3.0]);
    user.set(OffsetY, [0.0, 2.0]);
    user.set(Elevation, [20.0, -10.0]);
    user.select(&[1, 2]);
    user.click("Mirror left and right");
    user.assert_values(Azimuth, [-30.0, 100.0, 60.0]);
    user.assert_values(Spin, [-0.25, 0.0]);
    user.click("Mirror front and back");
    user.assert_values(Azimuth, [-150.0, 80.0, 60.0]);
    user.assert_values(Elevation, [20.0, -10.0]);
    user.assert_values(OffsetX, [0.0, -3.0]);
    user.assert_values(OffsetY, [0.0, -2.0]);
    user.click("Undo");
    user.assert_values(Azimuth, [-30.0, 100.0, 60.0]);
}
