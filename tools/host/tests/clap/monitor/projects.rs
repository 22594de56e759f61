//! Saving and loading a scene that has a Monitor.

use earfield_host::Reason;

use super::*;

#[test]
fn a_project_opens_in_any_order_with_the_monitors_values_though_the_host_kept_older_states_of_the_tracks()
 {
    let hosts = [
        Profile::plain(Format::Clap),
        Profile::reaper(Format::Vst3)[0],
        Profile::ardour(Format::Vst3),
    ];
    alone_with_each(hosts, |profile| {
        let mut project = monitored(profile, &[0.0, 50.0]);
        add_headphones(&mut project.plugins[0], false);
        let mut saved = project.save();
        turn(monitor(&mut project), &[("Yaw", "30"), ("Correct Headphones", "Off")]);
        saved[2].1 = monitor(&mut project).save();
        for _ in 0..3 {
            saved.rotate_left(1);
            project.open(&saved);
            let tracks = project.plugins.iter_mut().filter(|it| it.product == Product::Track);
            for track in tracks {
                let azimuth = [-30.0, 20.0][track.number() as usize - 1];
                track.assert_at(azimuth);
            }
            assert!(project.plugins.iter_mut().all(|plugin| plugin.scene()["tracks"] == 3));
        }
    });
}

#[test]
fn a_monitor_alone_keeps_the_listener_and_its_files_for_the_tracks_that_come_later() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[]);
        add_headphones(monitor(&mut project), false);
        turn(monitor(&mut project), &[("Yaw", "30")]);
        let saved = project.save();
        clear_cache();
        project.open(&saved);
        let tone = sine(440.0, RATE, LEN);
        let level_db =
            db(monitor(&mut project).hear(&tone).energy()
                / (2.0 * earfield_measure::energy(&tone)));
        assert!((level_db + 12.0).abs() < 0.1, "{level_db} dB");
        project.insert(Product::Track).place(0.0);
        project.plugins[1].assert_at(-30.0);
        assert_eq!(project.plugins[1].number(), 1);
    });
}

#[test]
fn a_pasted_monitor_takes_the_scenes_values_and_a_preset_or_an_undo_sets_them() {
    alone_with_each(Profile::all().step_by(3), |profile| {
        let mut project = monitored(profile, &[0.0]);
        turn(monitor(&mut project), &[("Yaw", "30")]);
        let earlier = monitor(&mut project).save();
        turn(monitor(&mut project), &[("Yaw", "60")]);
        project.insert_loaded(Product::Monitor, Reason::Duplicate, &earlier);
        project.plugins[0].assert_at(-60.0);
        assert_eq!(project.plugins[2].text("Yaw"), project.plugins[1].text("Yaw"));

        project.plugins[1].load_for(Reason::Preset, &earlier);
        project.plugins[0].assert_at(-30.0);
        turn(&mut project.plugins[1], &[("Yaw", "10")]);
        project.plugins[1].load_for(Reason::UndoChange, &earlier);
        project.plugins[0].assert_at(-30.0);
    });
}

#[test]
fn another_projects_monitor_changes_nothing_in_the_scene_that_it_passes_through() {
    in_both_formats(|profile| {
        let mut other = monitored(profile, &[0.0]);
        turn(monitor(&mut other), &[("Yaw", "30"), ("Compare Stereo", "On")]);
        let mut saved = other.save();
        saved.reverse();
        other.plugins.clear();
        let mut project = project_of(profile, Product::Track, &[50.0]);
        other.open(&saved);
        project.plugins[0].assert_at(50.0);
        turn(monitor(&mut other), &[("Compare Stereo", "Off")]);
        other.plugins[1].assert_at(-30.0);
    });
}

#[test]
fn a_stored_state_of_version_1_opens_whole_and_a_damaged_one_changes_nothing() {
    in_both_formats(|profile| {
        let stored = include_bytes!("version-1.state");
        let mut project = Project::new(profile, RATE, BLOCK);
        let monitor = project.insert_loaded(Product::Monitor, Reason::Project, stored);
        monitor.load(&edited(stored, |json| json["params"]["head_tone"]["f32"] = 101.into()));
        let texts =
            ["Head Tone", "Room Level", "Limiter", "Compare Stereo"].map(|name| monitor.text(name));
        assert_eq!(texts, ["40.0 %", "-6.0 dB", "On", "On"]);
        let listener = project.insert(Product::Track).scene()["listener"].take();
        assert_eq!(listener["settings"]["yaw"].as_f64().unwrap().round(), 30.0);
        assert_eq!(listener["listening"]["headphones"]["name"], "eq.txt");
    });
}
