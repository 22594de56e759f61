//! Dragging, the wheel and the keys in the two views.

use super::*;

#[test]
fn dragging_a_puck_is_one_gesture_and_on_the_ring_keeps_its_distance() {
    let mut user = User::new(&[0.0, 90.0]);
    let (ahead, left) = (user.at("From above: source 1"), user.at("From above: source 2"));
    let right = Pos2::new(2.0 * ahead.x - left.x, left.y);
    user.drag(ahead, right + vec2(4.0, 0.0));
    assert_near(user.source(1)[SourceControl::Azimuth].value(), -90.0);
    assert!((user.source(1)[SourceControl::Distance].value() - 1.0).abs() < 1e-4);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)"]);

    user.drag_by("From above: source 2", vec2(-40.0, 0.0));
    assert!(user.source(2)[SourceControl::Distance].value() > 3.0);
    assert_eq!(user.gestures(), ["Source 2 Distance (=)"]);
}

#[test]
fn a_drag_carries_on_behind_the_head_in_both_views() {
    let mut user = User::new(&[170.0, 0.0]);
    let (behind, ahead) = (user.at("From above: source 1"), user.at("From above: source 2"));
    user.drag(behind, Pos2::new(2.0 * ahead.x - behind.x, behind.y));
    assert_near(user.source(1)[SourceControl::Azimuth].value(), -170.0);

    let per_degree = (user.at("Map: source 1").x - user.at("Map: source 2").x) / 170.0;
    user.drag_by("Map: source 1", vec2(15.0 * per_degree, -20.0));
    assert_near(user.source(1)[SourceControl::Azimuth].value(), 175.0);
    assert!(user.source(1)[SourceControl::Elevation].value() > 10.0);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)(=)", "Source 1 Elevation (=)"]);
}

#[test]
fn shift_wheel_keys_and_double_click_each_do_their_part() {
    let mut user = User::new(&[0.0]);
    user.drag_by("Map: source 1", vec2(-50.0, 0.0));
    let coarse = user.source(1)[SourceControl::Azimuth].value();
    user.hold(Modifiers::SHIFT);
    user.drag_by("Map: source 1", vec2(-50.0, 0.0));
    user.hold(Modifiers::NONE);
    assert_near(user.source(1)[SourceControl::Azimuth].value(), 1.1 * coarse);
    user.gestures();

    user.send(Event::PointerMoved(user.at("From above: source 1")));
    user.send(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 2.0),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    });
    for key in [Key::ArrowUp, Key::ArrowRight] {
        user.0.key_press(key);
        user.0.run();
    }
    assert_near(user.source(1)[SourceControl::Elevation].value(), 11.0);
    assert_near(user.source(1)[SourceControl::Azimuth].value(), 1.1 * coarse - 1.0);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 1 Elevation (=)(=)"]);

    user.click("From above: source 1");
    user.click("From above: source 1");
    assert_eq!(
        (
            user.source(1)[SourceControl::Azimuth].value(),
            user.source(1)[SourceControl::Elevation].value()
        ),
        (0.0, 0.0)
    );
}

#[test]
fn selected_sources_turn_together() {
    let mut user = User::new(&[30.0, -30.0, 120.0]);
    user.hold(Modifiers::COMMAND);
    user.click("Select source 2");
    user.hold(Modifiers::NONE);
    user.drag(user.at("Map: source 1"), user.at("Map: source 3"));
    [120.0, 60.0, 120.0].into_iter().zip(1..).for_each(|(azimuth, number)| {
        assert_near(user.source(number)[SourceControl::Azimuth].value(), azimuth)
    });
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 2 Azimuth (=)"]);

    // A selection rectangle around all three sources.
    user.drag(
        user.at("Map: source 1") - vec2(50.0, 50.0),
        user.at("Map: source 2") + vec2(30.0, 50.0),
    );
    user.0.key_press(Key::ArrowLeft);
    user.0.run();
    assert_eq!(user.gestures().len(), 3);
}

#[test]
fn sources_at_one_place_are_a_stack_there_in_which_each_can_be_reached() {
    let mut user = User::new(&[0.0; 32]);
    for view in ["From above", "Map"] {
        let place = |number| user.at(&format!("{view}: source {number}"));
        assert!((2..=32).all(|number| place(number) == place(1)));
    }
    (0..3).for_each(|_| user.click("From above: source 1"));
    user.drag_by("From above: source 1", vec2(150.0, 150.0));
    assert_eq!(user.gestures(), ["Source 4 Azimuth (=)", "Source 4 Distance (=)"]);
    user.click("Select source 7");
    user.drag_by("Map: source 1", vec2(40.0, 0.0));
    assert_eq!(user.gestures(), ["Source 7 Azimuth (=)"]);

    (0..2).for_each(|_| user.click("Undo"));
    user.click("Spread out");
    for number in 1..32 {
        assert_near(
            user.source(number)[SourceControl::Azimuth].value()
                - user.source(number + 1)[SourceControl::Azimuth].value(),
            11.25,
        );
    }
}

#[test]
fn edits_in_a_stopped_host_hold_at_once_and_arrive_as_one_gesture_however_many() {
    let mut user = User::new(&[0.0]);
    let start = user.at("Map: source 1");
    user.0.state_mut().is_stopped = true;
    (0..40).for_each(|_| user.drag_by("Map: source 1", vec2(-7.0, 0.0)));
    assert_near(user.at("Map: source 1").x, start.x - 280.0);
    assert!(user.source(1)[SourceControl::Azimuth].value() > 90.0 && user.gestures().is_empty());

    user.0.state_mut().is_stopped = false;
    user.0.step();
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)"]);
}

#[test]
fn automation_leaves_a_held_puck_alone_and_then_takes_it_back() {
    let mut user = User::new(&[0.0]);
    let start = user.at("Map: source 1");
    let end = start - vec2(80.0, 0.0);
    let automate = |user: &mut User| {
        user.0.state().automate(&user.source(1)[SourceControl::Azimuth], 0.0);
        user.0.step();
        user.at("Map: source 1").x
    };
    user.button(start, true);
    [start.lerp(end, 0.5), end].into_iter().for_each(|pos| user.send(Event::PointerMoved(pos)));
    assert_near(automate(&mut user), end.x);
    user.button(end, false);
    assert_near(automate(&mut user), start.x);
}

#[test]
fn a_drag_across_the_middle_goes_round_the_head_unless_ctrl_is_held() {
    let mut user = User::new(&[90.0, -90.0]);
    let (left, right) = (user.at("From above: source 1"), user.at("From above: source 2"));
    user.drag(left, left.lerp(right, 0.55));
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)"]);
    user.hold(Modifiers::COMMAND);
    user.drag(right, right.lerp(left, 0.4));
    assert!(user.source(1)[SourceControl::Distance].value() < 0.2);
}
