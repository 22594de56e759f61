//! The listener as the Monitor's parameters.

use earfield_host::Lane;
use earfield_measure::impulse;

use super::*;
use crate::real_time::heap_calls;

#[test]
fn the_parameters_have_the_names_ids_and_ranges_of_earfields() {
    in_both_formats(|profile| {
        let [mut mix, mut monitor] =
            [Product::Earfield, Product::Monitor].map(|it| Plugin::create(it, profile));
        let names: Vec<_> = monitor.parameters.iter().map(|each| each.name.clone()).collect();
        let mut expected = vec![
            "Yaw",
            "Pitch",
            "Roll",
            "Head Size",
            "Head Tone",
            "Room Level",
            "Room Size",
            "Room Decay",
        ];
        expected.extend([
            "Room Damping",
            "Room Pre-delay",
            "Correct Headphones",
            "Limiter",
            "Compare Stereo",
            "Bypass",
            "Remote Control",
        ]);
        assert!(
            names.len() == expected.len()
                && expected.iter().all(|name| names.contains(&name.to_string())),
            "{names:?}"
        );
        let shared: Vec<_> =
            monitor.parameters.iter().filter(|it| mix.parameters.contains(it)).cloned().collect();
        assert_eq!(shared.len(), 11);
        shared.iter().for_each(|each| assert_eq!(monitor.text(&each.name), mix.text(&each.name)));
    });
}

#[test]
fn an_added_monitor_takes_the_scenes_values_tells_its_host_and_changes_no_sample() {
    alone_with_each(
        Profile::all().filter(|it| it.has_run_loop || it.format == Format::Clap).step_by(2),
        |profile| {
            let mut project = project_of(profile, Product::Track, &[50.0]);
            project.plugins[0].change_listener(|listener| {
                (listener["settings"]["yaw"], listener["settings"]["room_level"]) =
                    (90.into(), (-6).into());
                listener["listening"] = json!({ "tone_percent": 40, "is_correction_off": true });
            });
            let hear = |project: &mut Project| {
                project.plugins[0].start(RATE, BLOCK);
                play_mix(project, &only(&noise(1, LEN)))
            };
            let before = hear(&mut project);
            let added = project.insert(Product::Monitor);
            assert!(added.idle().contains(&Call::ValuesChanged));
            assert_eq!(added.host_value("Yaw"), Some(0.75));
            let texts =
                ["Room Level", "Head Tone", "Correct Headphones"].map(|name| added.text(name));
            assert_eq!(texts, ["-6.0 dB", "40.0 %", "Off"]);
            assert!(hear(&mut project).both() == before.both());
            assert_eq!(
                project.insert(Product::Track).number(),
                2,
                "a Monitor takes no track's number"
            );
        },
    );
}

#[test]
fn a_knob_reaches_every_track_and_its_value_stays_when_the_monitor_goes() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[0.0, 50.0]);
        project.save();
        project.idle();
        turn(monitor(&mut project), &[("Yaw", "30")]);
        project.plugins[1].assert_at(20.0);
        turn(monitor(&mut project), &[("Yaw", "40"), ("Compare Stereo", "On")]);
        project.plugins.pop();
        assert_all_at(&mut project, &[-40.0, 10.0]);
        assert!(
            project.plugins[0].idle().contains(&Call::Dirty),
            "only the Monitor had saved the yaw"
        );
        let saved = project.save();
        project.open(&saved);
        assert_all_at(&mut project, &[-40.0, 10.0]);
    });
}

#[test]
fn automation_is_in_a_bounce_one_block_late_and_every_bounce_is_the_same() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[0.0]);
        let (step, len) = (8 * BLOCK, 40 * BLOCK);
        let mut bounce = |yaw: f64, input: &[f32]| {
            turn(monitor(&mut project), &[("Yaw", "0")]);
            monitor(&mut project).automate("Yaw", &Lane::steps(&[(0, 0.0), (step, yaw)]));
            set_bouncing(&mut project, true);
            play_mix(&mut project, &only(input))
        };
        let input = noise(1, len);
        let [still, turned, again] = [0.0, 60.0, 60.0].map(|yaw| bounce(yaw, &input));
        let first_change = still.left.iter().zip(&turned.left).position(|(a, b)| a != b).unwrap();
        assert!((step + BLOCK..step + 2 * BLOCK).contains(&first_change), "{first_change}");
        assert!(turned.both() == again.both());

        let late_click = [vec![0.0; len - LEN], impulse(LEN)].concat();
        let ears = bounce(60.0, &late_click);
        assert_same(&ears.part(len - LEN..len), &expected(&[(-60.0, 0.0, 1.0)]));
    });
}

#[test]
fn an_automated_head_tone_and_room_sound_as_they_do_when_set_in_the_scene() {
    in_both_formats(|profile| {
        let (rest, len) = (64 * BLOCK, 96 * BLOCK);
        let late_click = [vec![0.0; rest], impulse(len - rest)].concat();
        let with_listener = |tone: f64, room_level: f64| {
            let mut project = project_of(profile, Product::Track, &[0.0]);
            project.plugins[0].change_listener(|listener| {
                (listener["listening"]["tone_percent"], listener["settings"]["room_level"]) =
                    (tone.into(), room_level.into());
            });
            project
        };
        for (from, to) in [(0.0, 80.0), (100.0, 25.0)] {
            let wanted =
                play_mix(&mut with_listener(to, -10.0), &only(&late_click)).part(rest..len);
            let mut project = with_listener(from, -40.0);
            let added = project.insert(Product::Monitor);
            added.automate("Head Tone", &Lane::ramps(&[(0, from), (rest / 2, to)]));
            added.automate("Room Level", &Lane::ramps(&[(0, -40.0), (rest / 8, -10.0)]));
            set_bouncing(&mut project, true);
            let error_db = play_mix(&mut project, &only(&late_click))
                .part(rest..len)
                .worst_third_db(&wanted, RATE);
            println!(
                "head tone automated from {from} to {to} %: {error_db:.2} dB in the worst third"
            );
            assert!(error_db.abs() < 0.3);
            assert_eq!(
                project.plugins[0].scene()["listener"]["listening"]["tone_percent"]
                    .as_f64()
                    .unwrap()
                    .round(),
                to
            );
        }
    });
}

#[test]
fn head_tone_follows_a_lane_in_real_time_without_a_click() {
    in_both_formats(|profile| {
        let mut project = project_of(profile, Product::Track, &[0.0]);
        project.plugins[0]
            .change_listener(|listener| listener["listening"]["tone_percent"] = 0.into());
        let len = samples(0.6);
        project
            .insert(Product::Monitor)
            .automate("Head Tone", &Lane::ramps(&[(0, 0.0), (len / 4, 0.0), (len / 2, 100.0)]));
        let click_db =
            play_mix(&mut project, &only(&sine(440.0, RATE, len))).part(LEN..len).click_db(RATE);
        assert!(click_db < -60.0, "{click_db} dB");
        wait_until(|| {
            project.plugins[0].click().difference_db(&expected(&[(0.0, 0.0, 1.0)])) < -80.0
        });
    });
}

#[test]
fn neither_the_monitor_nor_the_tracks_use_the_heap_whatever_is_automated() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[0.0, 90.0]);
        add_headphones(&mut project.plugins[0], false);
        project.insert(Product::Monitor);
        project
            .plugins
            .iter_mut()
            .for_each(|it| it.watch = |process| assert_eq!(heap_calls(process), 0));
        let (mut random, stem) =
            (fastrand::Rng::with_seed(1), [noise(1, 3 * BLOCK), noise(2, 3 * BLOCK)]);
        for _ in 0..80 {
            let monitor = &mut project.plugins[random.usize(2..4)];
            for name in [
                "Yaw",
                "Pitch",
                "Roll",
                "Head Size",
                "Head Tone",
                "Room Size",
                "Room Damping",
                "Room Pre-delay",
            ] {
                monitor.set(name, random.u8(..=130));
            }
            monitor.set("Room Level", random.i8(-40..6));
            for name in ["Correct Headphones", "Limiter", "Compare Stereo", "Bypass"] {
                monitor.set(name, if random.u8(..3) == 0 { "On" } else { "Off" });
            }
            assert!(play_mix(&mut project, &[stem.clone(), stem.clone()]).peak() < 100.0);
        }
    });
}

#[test]
fn a_second_monitor_follows_the_first_and_leads_only_once_the_first_has_gone() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[0.0]);
        project.insert(Product::Monitor);
        turn(&mut project.plugins[1], &[("Yaw", "30")]);
        turn(&mut project.plugins[2], &[("Yaw", "-90")]);
        project.plugins[0].assert_at(-30.0);
        wait_until(|| project.plugins[2].text("Yaw") == project.plugins[1].text("Yaw"));

        // The lead does not depend on the order in which a project loads.
        let mut saved = project.save();
        saved.swap(1, 2);
        project.open(&saved);
        turn(&mut project.plugins[2], &[("Yaw", "45")]);
        project.plugins[0].assert_at(-45.0);
        project.plugins.pop();
        project.insert(Product::Monitor);
        project.plugins[0].assert_at(-45.0);
        turn(&mut project.plugins[1], &[("Yaw", "60")]);
        project.plugins[0].assert_at(-60.0);
    });
}
