//! The editor under the hands of a user, with what the host is told.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use nice_plug::prelude::Params;

use super::headless::Headless;
use crate::buses::Stream;
use crate::head::HeadRequest;
use crate::host::Content;
use crate::params::{Bed, Engine, InputMode, PlaceParameters, Ports};
use crate::sync::locked;

struct User(Harness<'static, Headless>);

impl User {
    /// With sources at these azimuths.
    fn new(azimuths: &[f32]) -> Self {
        let headless = Headless::new();
        for (index, &azimuth) in azimuths.iter().enumerate() {
            headless.automate(&headless.params.sources[index].place.azimuth, azimuth);
            headless.shared.meters.sources[index].store(0.1, Relaxed);
        }
        let builder = Harness::builder()
            .with_size(vec2(1180.0, 760.0))
            .with_step_dt(1.0 / 60.0)
            .with_max_steps(400);
        let mut user =
            Self(builder.build_ui_state(|ui, headless: &mut Headless| headless.show(ui), headless));
        user.0.run();
        user
    }

    fn source(&self, number: usize) -> &PlaceParameters {
        &self.0.state().params.sources[number - 1].place
    }

    fn at(&self, label: &str) -> Pos2 {
        self.0.get_by_label(label).rect().center()
    }

    fn send(&mut self, event: Event) {
        self.0.event(event);
        self.0.step();
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = self.0.ctx.input(|input| input.modifiers);
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    fn click(&mut self, label: &str) {
        let pos = self.at(label);
        self.button(pos, true);
        self.button(pos, false);
        self.0.step();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, true);
        (1..=8).for_each(|step| self.send(Event::PointerMoved(from.lerp(to, step as f32 / 8.0))));
        self.button(to, false);
        self.0.run();
    }

    fn drag_by(&mut self, label: &str, way: Vec2) {
        self.drag(self.at(label), self.at(label) + way);
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.send(Event::Text(text.into()));
        self.0.key_press(Key::Enter);
        self.0.run_steps(30);
    }

    /// The calls to the host since the last look, by parameter, with runs of values as one `=`.
    fn gestures(&mut self) -> Vec<String> {
        let mut log = std::mem::take(&mut self.0.state_mut().log);
        log.sort_by(|a, b| a.0.cmp(&b.0));
        log.dedup_by(|a, b| a == b && a.1 == '=');
        log.chunk_by(|a, b| a.0 == b.0)
            .map(|calls| {
                format!("{} {}", calls[0].0, calls.iter().map(|call| call.1).collect::<String>())
            })
            .collect()
    }

    fn choose_head(&mut self, name: &str) {
        self.click("Heads");
        self.0.run_steps(3);
        self.click(name);
        self.wait_until(|user| user.0.state().params.listener.head.get().name == name);
    }

    /// Opens a head with one ring of directions, from a file that is then deleted.
    fn open_head(&mut self, name: &str, ring: f64) {
        let folder = tempfile::TempDir::new().unwrap();
        let head = earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == ring);
        std::fs::write(folder.path().join(name), head.to_bytes()).unwrap();
        self.type_into("SOFA file path", folder.path().join(name).to_str().unwrap());
        self.wait_until(|user| user.0.state().params.listener.head.get().name == name);
    }

    fn own_heads(&self) -> Vec<String> {
        self.0.state().params.listener.head.own().iter().map(|head| head.name.clone()).collect()
    }

    /// For what the worker brings about.
    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.0.step();
        }
    }

    #[track_caller]
    fn wait_to_read(&mut self, words: &str) {
        self.wait_until(|user| user.0.query_all_by_label_contains(words).next().is_some());
    }
}

#[track_caller]
fn assert_near(value: f32, expected: f32) {
    assert!((value - expected).abs() < 0.05, "{value} is not {expected}");
}

#[test]
fn dragging_a_puck_is_one_gesture_and_on_the_ring_keeps_its_distance() {
    let mut user = User::new(&[0.0, 90.0]);
    let (ahead, left) = (user.at("From above: source 1"), user.at("From above: source 2"));
    let right = Pos2::new(2.0 * ahead.x - left.x, left.y);
    user.drag(ahead, right + vec2(4.0, 0.0));
    assert_near(user.source(1).azimuth.value(), -90.0);
    assert!((user.source(1).distance.value() - 1.0).abs() < 1e-4);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)"]);

    user.drag_by("From above: source 2", vec2(-40.0, 0.0));
    assert!(user.source(2).distance.value() > 3.0);
    assert_eq!(user.gestures(), ["Source 2 Distance (=)"]);
}

#[test]
fn a_drag_carries_on_behind_the_head_in_both_views() {
    let mut user = User::new(&[170.0, 0.0]);
    let (behind, ahead) = (user.at("From above: source 1"), user.at("From above: source 2"));
    user.drag(behind, Pos2::new(2.0 * ahead.x - behind.x, behind.y));
    assert_near(user.source(1).azimuth.value(), -170.0);

    let per_degree = (user.at("Map: source 1").x - user.at("Map: source 2").x) / 170.0;
    user.drag_by("Map: source 1", vec2(15.0 * per_degree, -20.0));
    assert_near(user.source(1).azimuth.value(), 175.0);
    assert!(user.source(1).elevation.value() > 10.0);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)(=)", "Source 1 Elevation (=)"]);
}

#[test]
fn shift_wheel_keys_and_double_click_each_do_their_part() {
    let mut user = User::new(&[0.0]);
    user.drag_by("Map: source 1", vec2(-50.0, 0.0));
    let coarse = user.source(1).azimuth.value();
    user.hold(Modifiers::SHIFT);
    user.drag_by("Map: source 1", vec2(-50.0, 0.0));
    user.hold(Modifiers::NONE);
    assert_near(user.source(1).azimuth.value(), 1.1 * coarse);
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
    assert_near(user.source(1).elevation.value(), 11.0);
    assert_near(user.source(1).azimuth.value(), 1.1 * coarse - 1.0);
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 1 Elevation (=)(=)"]);

    user.click("From above: source 1");
    user.click("From above: source 1");
    assert_eq!((user.source(1).azimuth.value(), user.source(1).elevation.value()), (0.0, 0.0));
}

#[test]
fn selected_sources_turn_together() {
    let mut user = User::new(&[30.0, -30.0, 120.0]);
    user.hold(Modifiers::COMMAND);
    user.click("Select source 2");
    user.hold(Modifiers::NONE);
    user.drag(user.at("Map: source 1"), user.at("Map: source 3"));
    [120.0, 60.0, 120.0]
        .into_iter()
        .zip(1..)
        .for_each(|(azimuth, number)| assert_near(user.source(number).azimuth.value(), azimuth));
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 2 Azimuth (=)"]);

    // A frame round all three.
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
            user.source(number).azimuth.value() - user.source(number + 1).azimuth.value(),
            11.25,
        );
    }
}

#[test]
fn typed_values_names_and_switches_reach_the_parameters() {
    let mut user = User::new(&[0.0, 0.0]);
    user.type_into("Source 2 Azimuth", "R30,5");
    user.type_into("Source 2 Gain", "-6 dB");
    user.type_into("Source 2 Width", "wide");
    user.type_into("Source 2 Name", "Bässe");
    user.click("Source 1 Solo");
    assert_near(user.source(2).azimuth.value(), -30.5);
    assert_near(user.source(2).gain_db.value(), -6.0);
    assert!(user.0.state().params.sources[0].solo.value());
    assert_eq!(locked(&user.0.state().params.names)[&2], "Bässe");
    assert_eq!(user.gestures(), ["Source 1 Solo (=)", "Source 2 Azimuth (=)", "Source 2 Gain (=)"]);

    user.drag_by("Source 1 Gain", vec2(-40.0, 0.0));
    assert!(user.source(1).gain_db.value() < -3.0);
    assert_eq!(user.gestures(), ["Source 1 Gain (=)"]);
}

#[test]
fn edits_in_a_stopped_host_hold_at_once_and_arrive_as_one_gesture_however_many() {
    let mut user = User::new(&[0.0]);
    let start = user.at("Map: source 1");
    user.0.state_mut().is_stopped = true;
    (0..40).for_each(|_| user.drag_by("Map: source 1", vec2(-7.0, 0.0)));
    assert_near(user.at("Map: source 1").x, start.x - 280.0);
    assert!(user.source(1).azimuth.value() > 90.0 && user.gestures().is_empty());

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
        user.0.state().automate(&user.source(1).azimuth, 0.0);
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
fn a_name_a_port_and_a_head_each_mark_the_project_dirty() {
    let mut user = User::new(&[0.0]);
    let host = user.0.state().shared.host.clone();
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
    user.0.state().shared.meters.sources[6].store(0.5, Relaxed);
    assert!(user.0.run() > 30, "the meter falls");
    assert!(
        user.0.query_by_label("No signal yet").is_none()
            && user.0.query_by_label("Select source 7").is_some()
    );
    assert_eq!(user.0.run(), 1);
}

#[test]
fn a_file_that_does_not_open_is_explained_and_the_old_head_stays() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let path = folder.path().join("me.sofa");
    std::fs::write(&path, "not a head").unwrap();
    user.type_into("SOFA file path", path.to_str().unwrap());
    user.wait_to_read("me.sofa did not open: it is not a readable SOFA file");
    assert_eq!(user.0.state().params.listener.head.get().name, "kemar");

    std::fs::write(
        &path,
        earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == 0.0).to_bytes(),
    )
    .unwrap();
    user.type_into("SOFA file path", &format!(" '{}' ", path.display()));
    user.wait_to_read("me.sofa: it covers the horizontal plane only");
    assert_eq!(user.0.state().params.listener.head.get().name, "me.sofa");
}

#[test]
fn a_projects_own_head_stays_in_the_menu_and_in_the_project_until_it_is_removed() {
    let mut user = User::new(&[]);
    user.open_head("mine.sofa", 0.0);
    user.choose_head("listen-1015");
    let saved = user.0.state().params.serialize_fields();
    drop(user);

    let mut user = User::new(&[]);
    user.0.state().params.deserialize_fields(&saved);
    assert_eq!(user.0.state().params.listener.head.get().name, "listen-1015");
    user.choose_head("mine.sofa");
    user.open_head("first try.sofa", 10.0);
    user.open_head("second try.sofa", 20.0);
    assert_eq!(user.own_heads(), ["mine.sofa", "second try.sofa"]);
    user.click("Heads");
    user.0.run_steps(3);
    user.click("Remove mine.sofa");
    assert_eq!(user.own_heads(), ["second try.sofa"]);
}

#[test]
fn a_head_that_is_still_loading_gives_way_to_a_project_loaded_after_it() {
    let mut user = User::new(&[]);
    let params = user.0.state().params.clone();
    user.choose_head("listen-1052");
    let project = params.serialize_fields();

    let shared = user.0.state().shared.clone();
    shared.listener.request_head(HeadRequest::File(earfield_measure::kemar_path()));
    user.wait_until(|_| {
        shared.listener.status.get().progress.is_some() || !params.listener.head.own().is_empty()
    });
    params.deserialize_fields(&project);
    // This waits for the worker.
    drop(user);
    assert_eq!(
        (&params.listener.head.get().name[..], params.listener.head.own().len()),
        ("listen-1052", 0)
    );
}

#[test]
fn the_engine_tab_says_what_runs_and_any_fallback() {
    let mut user = User::new(&[]);
    let shared = user.0.state().shared.clone();
    shared
        .builder
        .open(Stream { channels: 64, sample_rate: 48_000.0, longest_block: 256, is_offline: false })
        .unwrap();
    user.0.get_all_by_label("Engine").next().unwrap().click();
    user.wait_to_read("convolution on the processor");
    user.0.state().automate(&shared.params.engine, Engine::Parametric);
    user.wait_to_read("parametric on the processor");
    shared.listener.status.report(|status| {
        status
            .running
            .iter_mut()
            .for_each(|running| running.fallback = Some("there is no OpenCL device".into()))
    });
    user.wait_to_read("The processor plays instead of the GPU, because there is no OpenCL device");
}

#[test]
fn a_renderer_that_cannot_be_built_is_explained_until_one_can() {
    let mut user = User::new(&[]);
    let shared = user.0.state().shared.clone();
    let stream = Stream { channels: 2, sample_rate: 768e3, longest_block: 256, is_offline: false };
    assert!(shared.builder.open(stream).is_none());
    user.wait_to_read("passes the plain sum of its inputs, because a sample rate of 768000 Hz");
    assert!(shared.builder.open(Stream { sample_rate: 48e3, ..stream }).is_some());
    user.wait_until(|user| user.0.query_by_label_contains("plain sum").is_none());
}

#[test]
fn a_layout_places_the_channels_and_a_room_preset_sets_its_three_parameters() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let params = user.0.state().params.clone();
    user.0.state().automate(&params.bed, Bed::FiveOne);
    user.0.run();
    user.drag_by("From above: source 5", vec2(40.0, 0.0));
    assert!(user.gestures().is_empty() && user.0.query_by_label("Select source 6").is_some());

    user.click("Room");
    user.click("hall");
    assert_eq!(user.gestures(), ["Room Decay (=)", "Room Level (=)", "Room Size (=)"]);
    assert_near(params.listener.room_decay.value(), 2.0);

    let path = folder.path().join("dome.json");
    std::fs::write(
        &path,
        r#"{"GenericLayout": {"Elements": [{"Azimuth": 100, "Elevation": 20, "Channel": 40}]}}"#,
    )
    .unwrap();
    user.click("Layout file");
    user.0.run_steps(3);
    user.type_into("Layout file path", path.to_str().unwrap());
    assert_eq!((params.input_mode.value(), params.bed.value()), (InputMode::Channels, Bed::None));
    assert_near(user.source(40).azimuth.value(), 100.0);
}

#[test]
fn the_tracking_tab_shows_packets_and_taken_ports() {
    let mut user = User::new(&[]);
    let sockets = [0, 1].map(|_| std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    let [taken, free] = sockets.each_ref().map(|socket| socket.local_addr().unwrap().port());
    let [sender, _] = { sockets };
    user.0.state().params.tracker.ports.replace(Ports {
        adm: free,
        osc_tracker: free,
        opentrack: taken,
        ..Ports::default()
    });
    user.click("Tracking");
    user.click("Remote Control");
    user.wait_to_read(&format!("Port {taken} is taken"));

    let before = user.at("From above: source 1");
    sender.send_to(b"/adm/obj/1/azim\0,i\0\0\0\0\0\x5a", ("127.0.0.1", free)).unwrap();
    user.wait_to_read("receiving");
    user.0.step();
    assert!(
        user.at("From above: source 1").x < before.x - 50.0
            && user.source(1).azimuth.value() == 0.0
    );
}

#[test]
fn the_network_goes_off_during_a_fit() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let (params, shared) = (user.0.state().params.clone(), user.0.state().shared.clone());
    let bind = |port| std::net::UdpSocket::bind(("127.0.0.1", port));
    let port = bind(0).unwrap().local_addr().unwrap().port();
    let is_open = || {
        let sockets = std::fs::read_to_string("/proc/net/udp").unwrap();
        sockets.contains(&format!("0100007F:{port:04X} "))
    };
    params.tracker.ports.replace(Ports {
        adm: port,
        osc_tracker: port,
        opentrack: port,
        ..Ports::default()
    });
    user.0.state().automate(&params.remote_control, true);
    user.wait_until(|_| is_open());

    // A fit of a head that another instance is fitting lasts for as long as that one does.
    let path = folder.path().join("busy.sofa");
    let head = earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == 30.0);
    std::fs::write(&path, head.to_bytes()).unwrap();
    shared.listener.request_head(HeadRequest::File(path));
    user.wait_until(|_| params.listener.head.get().name == "busy.sofa");
    let other_fit = params.listener.head.get().fit(earfield_dsp::Form::Parallel, |_| {
        user.0.state().automate(&params.engine, Engine::Parametric);
        user.wait_to_read("Fitting a model");
        user.0.state().automate(&params.remote_control, false);
        user.wait_until(|_| !is_open());
        std::ops::ControlFlow::Break(())
    });
    assert!(other_fit.is_err());
}

#[test]
fn the_tracking_tab_shows_the_trackers_angles_and_never_listens_with_no_port_open() {
    let (mut user, taken) = (User::new(&[]), std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    let (port, sender) =
        (taken.local_addr().unwrap().port(), std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    user.0.state().params.tracker.ports.replace(Ports {
        adm: port,
        osc_tracker: port,
        opentrack: port,
        ..Ports::default()
    });
    user.click("Tracking");
    user.click("Remote Control");
    user.wait_to_read("is taken");
    assert!(
        user.0.query_by_label("no port is open").is_some()
            && user.0.query_by_label("listening").is_none()
    );
    drop(taken);
    user.click("Try again");
    user.wait_to_read("listening");
    for angles in ["yaw -90°  pitch 0°  roll 0°", "yaw 90°  pitch 0°  roll 0°"] {
        sender.send_to(b"/yaw\0\0\0\0,i\0\0\0\0\0\x5a", ("127.0.0.1", port)).unwrap();
        user.wait_to_read(angles);
        user.click("The tracker is set up for AmbiBIN");
    }
}

#[test]
fn undo_and_redo_take_a_drag_or_a_name_as_one_step_and_leave_spare_keys_to_the_host() {
    let mut user = User::new(&[30.0]);
    user.drag_by("Map: source 1", vec2(-60.0, -30.0));
    user.type_into("Source 1 Name", "Voice");
    let (moved, _) = (user.source(1).azimuth.value(), user.gestures());
    let press = |user: &mut User, modifiers| {
        user.0.key_press_modifiers(modifiers, Key::Z);
        user.0.run();
        (user.source(1).azimuth.value().round(), locked(&user.0.state().params.names).len())
    };
    assert_eq!(press(&mut user, Modifiers::COMMAND), (moved.round(), 0));
    assert!(user.0.state().editor.uses_key(Key::Z, Modifiers::COMMAND));
    assert_eq!(press(&mut user, Modifiers::COMMAND), (30.0, 0));
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)", "Source 1 Elevation (=)"]);
    user.0.step();
    assert!(!user.0.state().editor.uses_key(Key::Z, Modifiers::COMMAND));
    assert_eq!(press(&mut user, Modifiers::COMMAND | Modifiers::SHIFT), (moved.round(), 0));
    user.click("Redo");
    assert_eq!(locked(&user.0.state().params.names)[&1], "Voice");
}

#[test]
fn spreading_fills_the_gaps_and_leaves_placed_sources_alone() {
    let mut user = User::new(&[0.0, 60.0, 0.0, -20.0]);
    user.click("Spread out");
    for (azimuth, number) in [22.5, 60.0, -67.5, -20.0].into_iter().zip(1..) {
        assert_near(user.source(number).azimuth.value(), azimuth);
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
    assert!(user.0.state().params.sources.iter().all(|source| !source.solo.value()));
    assert!(
        user.0.query_by_label("Select source 2").is_none()
            && user.0.query_by_label("Clear solo").is_none()
    );
    user.click("Undo");
    assert_near(user.source(2).azimuth.value(), 60.0);
    assert_eq!(locked(&user.0.state().params.names)[&2], "Harp");
}

#[test]
fn a_drag_across_the_middle_goes_round_the_head_unless_ctrl_is_held() {
    let mut user = User::new(&[90.0, -90.0]);
    let (left, right) = (user.at("From above: source 1"), user.at("From above: source 2"));
    user.drag(left, left.lerp(right, 0.55));
    assert_eq!(user.gestures(), ["Source 1 Azimuth (=)"]);
    user.hold(Modifiers::COMMAND);
    user.drag(right, right.lerp(left, 0.4));
    assert!(user.source(1).distance.value() < 0.2);
}

#[test]
fn a_missing_file_is_explained_in_plain_words_until_that_is_dismissed() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    user.type_into("SOFA file path", folder.path().join("gone.sofa").to_str().unwrap());
    user.wait_to_read("gone.sofa did not open: there is no such file. The");
    user.click("Dismiss");
    assert!(user.0.query_by_label_contains("did not open").is_none());
}

#[test]
fn a_bus_whose_right_input_never_sounds_gets_a_hint_and_a_beds_rows_have_its_channels_names() {
    let mut user = User::new(&[]);
    let shared = user.0.state().shared.clone();
    for (right, has_hint) in [(0.0, true), (0.1, false), (0.0, false)] {
        shared.meters.publish_levels([(&[&[0.5][..], &[right]][..], 1.0)].into_iter(), [&[], &[]]);
        user.0.step();
        assert_eq!(
            user.0.query_by_label_contains("Only the left input of Bus 1").is_some(),
            has_hint
        );
    }
    for (index, name) in earfield_dsp::Layout::names().enumerate() {
        let (bed, layout) = (
            <Bed as nice_plug::prelude::Enum>::from_index(index + 1),
            earfield_dsp::Layout::named(name).unwrap(),
        );
        assert_eq!(bed.channel_names().count(), layout.channels());
        for (label, speaker) in bed.channel_names().zip(layout.speakers()) {
            let is_left = (1.0..179.0).contains(&speaker.direction.azimuth()) || speaker.is_lfe;
            assert_eq!(
                (label.starts_with("LFE"), label.contains('L')),
                (speaker.is_lfe, is_left),
                "{label}"
            );
        }
    }
}
