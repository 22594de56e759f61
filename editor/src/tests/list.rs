//! The list of sources, its buttons, and layouts.

use earfield_dsp::Room;
use egui::accesskit::Toggled;
use egui_kittest::kittest::NodeT;

use super::*;

#[test]
fn typed_values_names_and_switches_reach_the_parameters() {
    let mut user = User::new(&[0.0, 0.0]);
    user.type_into("Source 2 Azimuth", "R30,5");
    user.type_into("Source 2 Gain", "-6 dB");
    user.type_into("Source 2 Width", "wide");
    user.type_into("Source 2 Name", "Bässe");
    user.click("Source 1 Solo");
    assert_near(user.source(2)[SourceControl::Azimuth].value(), -30.5);
    assert_near(user.source(2)[SourceControl::Gain].value(), -6.0);
    assert!(user.0.state().mix.sources[0][SourceControl::Solo].is_on());
    assert_eq!(locked(&user.0.state().mix.names)[&2], "Bässe");
    assert_eq!(user.gestures(), ["Source 1 Solo (=)", "Source 2 Azimuth (=)", "Source 2 Gain (=)"]);

    user.drag_by("Source 1 Gain", vec2(-40.0, 0.0));
    assert!(user.source(1)[SourceControl::Gain].value() < -3.0);
    assert_eq!(user.gestures(), ["Source 1 Gain (=)"]);
}

#[test]
fn a_name_a_port_and_a_head_each_mark_the_project_dirty() {
    let mut user = User::new(&[0.0]);
    let host = user.0.state().mix.host.clone();
    user.click("Source 1 Mute");
    assert!(!host.take_dirty(), "a host knows of its own parameters");
    user.type_into("Source 1 Name", "Voice");
    assert!(host.take_dirty());
    user.choose_head("listen-1040");
    user.wait_until(|_| host.take_dirty());
    user.click("Tracking");
    user.type_into("opentrack port", "4343");
    assert!(host.take_dirty());
}

#[test]
fn only_sources_in_use_are_listed_and_an_idle_editor_does_not_repaint() {
    let mut user = User::new(&[]);
    assert!(
        user.0.query_by_label("No signal yet").is_some()
            && user.0.query_by_label("Select source 2").is_none()
    );
    user.0.state().mix.meters.sources[6].store(0.5, Relaxed);
    assert!(user.0.run() > 30, "the meter falls");
    assert!(
        user.0.query_by_label("No signal yet").is_none()
            && user.0.query_by_label("Select source 7").is_some()
    );
    assert_eq!(user.0.run(), 1);
}

#[test]
fn a_layout_places_the_channels_and_a_room_preset_sets_its_three_parameters() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let mix = user.0.state().mix.clone();
    user.0.state().choose(&mix.params[Control::Layout], "5.1");
    user.0.run();
    user.drag_by("From above: source 5", vec2(40.0, 0.0));
    assert!(user.gestures().is_empty() && user.0.query_by_label("Select source 6").is_some());

    user.click("Room");
    user.click("hall");
    assert_eq!(user.gestures(), ["Room Decay (=)", "Room Level (=)", "Room Size (=)"]);
    assert_near(mix.params[Control::RoomDecay].value(), 2.0);

    let path = folder.path().join("dome.json");
    std::fs::write(
        &path,
        r#"{"GenericLayout": {"Elements": [{"Azimuth": 100, "Elevation": 20, "Channel": 40}]}}"#,
    )
    .unwrap();
    user.click("Layout file");
    user.0.run_steps(3);
    user.type_into("Layout file path", path.to_str().unwrap());
    assert_eq!(
        (mix.params[Control::InputMode].value(), mix.params[Control::Layout].value()),
        (CHANNELS_MODE, 0.0)
    );
    assert_near(user.source(40)[SourceControl::Azimuth].value(), 100.0);
}

#[test]
fn undo_and_redo_take_a_drag_or_a_name_as_one_step_and_leave_spare_keys_to_the_host() {
    let mut user = User::new(&[30.0]);
    user.drag_by("Map: source 1", vec2(-60.0, -30.0));
    user.type_into("Source 1 Name", "Voice");
    let (moved, _) = (user.source(1)[SourceControl::Azimuth].value(), user.gestures());
    let press = |user: &mut User, modifiers| {
        user.0.key_press_modifiers(modifiers, Key::Z);
        user.0.run();
        (
            user.source(1)[SourceControl::Azimuth].value().round(),
            locked(&user.0.state().mix.names).len(),
        )
    };
    assert_eq!(press(&mut user, Modifiers::COMMAND), (moved.round(), 0));
    assert!(user.0.state().editor.uses_key(Key::Z, Modifiers::COMMAND));
    assert_eq!(press(&mut user, Modifiers::COMMAND), (30.0, 0));
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 1 Elevation (=)"]);
    user.0.step();
    assert!(!user.0.state().editor.uses_key(Key::Z, Modifiers::COMMAND));
    assert_eq!(press(&mut user, Modifiers::COMMAND | Modifiers::SHIFT), (moved.round(), 0));
    user.click("Redo");
    assert_eq!(locked(&user.0.state().mix.names)[&1], "Voice");
}

#[test]
fn spreading_fills_the_gaps_and_leaves_placed_sources_alone() {
    let mut user = User::new(&[0.0, 60.0, 0.0, -20.0]);
    user.click("Spread out");
    for (azimuth, number) in [22.5, 60.0, -67.5, -20.0].into_iter().zip(1..) {
        assert_near(user.source(number)[SourceControl::Azimuth].value(), azimuth);
    }
}

#[test]
fn a_source_can_be_removed_and_brought_back_and_all_solos_cleared() {
    let mut user = User::new(&[0.0, 60.0, -60.0]);
    user.type_into("Source 2 Name", "Harp");
    for label in ["Source 1 Solo", "Source 3 Solo", "Clear solo", "Select source 2", "Remove"] {
        user.click(label);
    }
    user.0.run();
    assert!(user.0.state().mix.sources.iter().all(|source| !source[SourceControl::Solo].is_on()));
    assert!(
        user.0.query_by_label("Select source 2").is_none()
            && user.0.query_by_label("Clear solo").is_none()
    );
    user.click("Undo");
    assert_near(user.source(2)[SourceControl::Azimuth].value(), 60.0);
    assert_eq!(locked(&user.0.state().mix.names)[&2], "Harp");
}

#[test]
fn a_bus_whose_right_input_never_sounds_gets_a_hint() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    for (right, has_hint) in [(0.0, true), (0.1, false), (0.0, false)] {
        mix.meters.publish_levels([(0, &[&[0.5][..], &[right]][..], 1.0)].into_iter(), [&[], &[]]);
        user.0.step();
        assert_eq!(
            user.0.query_by_label_contains("Only the left input of Bus 1").is_some(),
            has_hint
        );
    }
}

#[test]
fn every_bed_is_in_one_menu_and_takes_an_order() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    for name in earfield_dsp::Layout::names() {
        user.choose("Layout", &name.replace("stereo", "Stereo").replace("quad", "Quad"));
        let layout = earfield_dsp::Layout::named(name).unwrap();
        assert_eq!(earfield_project::mix::Routing::new(&mix, 64).speakers, layout.speakers());
    }
    user.choose("Channel Order", "Film");
    assert_eq!(earfield_project::mix::Routing::new(&mix, 64).speakers[1].label, "C");
}

#[test]
fn a_field_is_one_source_and_shows_where_its_energy_is() {
    let mut user = User::new(&[0.0, 20.0]);
    let mix = user.0.state().mix.clone();
    user.choose("Layout", "Ambisonics 3");
    assert!(user.0.query_by_label("Select source 2").is_none());
    user.click("Add");
    assert!(user.0.query_by_label("Select source 17").is_some());

    let gains = earfield_measure::ambix_gains(3, -70.0, 30.0);
    let wave = earfield_measure::encoded(&earfield_measure::noise(1, 9000), &gains);
    mix.meters.field.publish(&wave.iter().map(Vec::as_slice).collect::<Vec<_>>(), 1.0);
    for (turn, expected) in
        [(0.0, "azimuth -70°, elevation 30°"), (100.0, "azimuth 30°, elevation 30°")]
    {
        user.0.state().automate(&user.source(1)[SourceControl::Azimuth], turn);
        mix.meters.sources[0].store(0.5, Relaxed);
        user.0.step();
        assert!(user.0.query_by_label_contains(&format!("loudest at {expected}")).is_some());
    }
    mix.meters.channels.store(4, Relaxed);
    user.wait_to_read("plays at order 1");
}

#[test]
fn more_unfolds_a_sources_tone_and_what_all_sources_share_which_removing_a_source_leaves() {
    let mut user = User::new(&[0.0, 30.0]);
    assert!(user.0.query_by_label("Source 1 Tone").is_none());
    user.click("Select source 2");
    user.click("More controls");
    user.0.run_steps(3);
    user.type_into("Source 2 Tone", "50");
    user.type_into("Centre", "80");
    user.type_into("Roll-off", "9");
    user.drag_by("Direct Bass", vec2(160.0, 0.0));
    assert_eq!(
        user.gestures(),
        ["Centre (=)", "Direct Bass (=)", "Roll-off (=)", "Source 2 Tone (=)"]
    );
    assert!((80.0..140.0).contains(&user.source(1)[SourceControl::DirectBass].value()));
    user.click("Remove");
    assert_eq!(user.gestures(), ["Source 2 Azimuth (=)", "Source 2 Tone (=)"]);
}

#[test]
fn a_room_preset_sets_damping_and_pre_delay_and_is_lit_only_with_them() {
    let mut user = User::new(&[0.0]);
    let is_lit =
        |user: &User| user.0.get_by_label("hall").accesskit_node().toggled() == Some(Toggled::True);
    ["Room", "hall"].into_iter().for_each(|label| user.click(label));
    assert!(is_lit(&user));
    user.type_into("Room Damping", "60");
    user.type_into("Room Pre-delay", "30 ms");
    let room = |user: &User| user.0.state().mix.params.values().room().unwrap();
    assert!(!is_lit(&user) && (room(&user).damping, room(&user).pre_delay_ms) == (0.6, 30.0));
    user.click("hall");
    assert!(is_lit(&user) && room(&user) == Room::preset("hall").unwrap());
}

#[test]
fn undoing_a_rename_brings_back_the_users_name_and_not_one_from_the_network() {
    let mut user = User::new(&[0.0]);
    user.type_into("Source 1 Name", "Mine");
    *locked(&user.source(1).remote.name) = Some("From OSC".into());
    user.type_into("Source 1 Name", "Other");
    user.click("Undo");
    assert_eq!(locked(&user.0.state().mix.names)[&1], "Mine");
}
