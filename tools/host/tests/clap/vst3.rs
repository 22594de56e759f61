//! What is VST3's own: its ids, its two halves, and its ways of telling a host.

use earfield_host::{Call, Instance, Vst3};
use earfield_measure::{db, impulse, noise};

use crate::rig::*;
use crate::state::VERSION_1;

#[test]
fn the_class_id_the_parameter_ids_and_the_state_are_as_released() {
    let (plugin, mut clap) = (Vst3::new(true).unwrap(), Instance::new().unwrap());
    assert_eq!(plugin.class_id, "E65027E32636560D8FBC27E9974848BF");
    assert!(plugin.ids.iter().map(|(name, id)| (name.as_str(), *id)).eq(clap.parameters()));
    assert_eq!(plugin.ids["Yaw"], 119_407);

    // Some hosts load a state before they have given a handler.
    plugin.connect(false).unwrap();
    plugin.load(VERSION_1).unwrap();
    clap.load(VERSION_1).unwrap();
    assert!(plugin.save().unwrap() == clap.save().unwrap());
    assert_eq!(plugin.text("Source 1 Azimuth").unwrap(), "-120.0°");
    plugin.connect(true).unwrap();
    plugin.load(VERSION_1).unwrap();
    assert_eq!(plugin.idle().unwrap(), [Call::ValuesChanged]);
    assert!(plugin.load(&VERSION_1[..5000]).is_err());
}

#[test]
fn a_hosts_edit_is_saved_while_its_engine_stands_still() {
    let saved = |plugin: &Vst3| {
        let reopened = Vst3::new(true).unwrap();
        reopened.load(&plugin.save().unwrap()).unwrap();
        reopened.text("Yaw").unwrap()
    };
    let plugin = Vst3::new(true).unwrap();
    plugin.set("Yaw", 10).unwrap();
    assert_eq!(saved(&plugin), "10.0°");
    plugin.start(RATE, 256).unwrap();
    assert_same(&play_vst3(&plugin, impulse(LEN)), &expected(&[(-10.0, 0.0, 1.0)]));
    plugin.set("Yaw", 20).unwrap();
    assert_eq!(plugin.text("Yaw").unwrap(), "20.0°");
    assert_eq!(saved(&plugin), "20.0°");
}

#[test]
fn saving_between_a_late_value_for_the_controller_and_the_next_leaves_the_sound_alone() {
    let plugin = start_vst3(true, &[("Source 1 Azimuth", "90")]);
    play_vst3(&plugin, vec![0.0; 256]);
    plugin.show("Source 1 Azimuth", 0.25).unwrap();
    plugin.save().unwrap();
    assert_same(&play_vst3(&plugin, impulse(LEN)), &expected(&[(90.0, 0.0, 1.0)]));
}

#[test]
fn a_new_latency_reaches_the_host_with_no_editor_and_with_or_without_a_run_loop() {
    for has_run_loop in [true, false] {
        let plugin = start_vst3(has_run_loop, &[]);
        for (engine, latency) in [("Convolution GPU", 512), ("Convolution", 0)] {
            plugin.set("Engine", engine).unwrap();
            wait_until(|| {
                play_vst3(&plugin, noise(1, 256));
                plugin.idle().unwrap() == [Call::LatencyChanged]
            });
            assert_eq!(plugin.latency_and_tail().0, latency);
            play_vst3(&plugin, vec![0.0; 256]);
            assert_eq!(plugin.idle().unwrap(), [], "once is enough");
        }
    }
}

#[test]
fn the_tail_is_right_before_activation_and_a_new_one_waits_for_the_transport_to_stop() {
    let mut plugin = Vst3::new(true).unwrap();
    plugin.set("Room Level", 0).unwrap();
    let before = plugin.latency_and_tail().1 as f64 / 48_000.0;
    plugin.start(RATE, 256).unwrap();
    let tail = plugin.latency_and_tail().1 as usize;
    assert!((tail as f64 / RATE - before).abs() < 1e-3);
    let ears = play_vst3(&plugin, impulse(2 * tail));
    assert!(db(ears.part(tail..2 * tail).energy() / ears.energy()) < -80.0);
    plugin.set_processing(false).unwrap();
    plugin.set_processing(true).unwrap();
    assert_eq!((plugin.latency_and_tail().1 as usize, plugin.idle().unwrap()), (tail, vec![]));

    // A fader is dragged, and the host reads the tail whenever it is told to.
    let restarts = |plugin: &Vst3, seconds: u32| {
        let calls = (0..10 * seconds).flat_map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(100));
            plugin.idle().unwrap()
        });
        calls.inspect(|_| _ = plugin.latency_and_tail()).collect::<Vec<_>>()
    };
    plugin.is_playing = true;
    plugin.set("Room Decay", 1).unwrap();
    play_vst3(&plugin, noise(1, 256));
    assert_eq!(restarts(&plugin, 1), []);
    plugin.set_processing(false).unwrap();
    let dragged = (10..=30).flat_map(|tenths| {
        plugin.set("Room Decay", f64::from(tenths) / 10.0).unwrap();
        plugin.idle().unwrap()
    });
    assert_eq!(dragged.collect::<Vec<_>>(), []);
    assert_eq!(restarts(&plugin, 2), [Call::LatencyChanged]);
    assert!(plugin.latency_and_tail().1 as f64 > 3.0 * RATE);
}
