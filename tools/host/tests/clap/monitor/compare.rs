//! Compare Stereo.

use earfield_host::Song;
use earfield_measure::{drums, voice, wide_pad};

use super::*;

fn lufs(ears: &Ears) -> f64 {
    metered(ears).loudness_global().unwrap()
}

#[test]
fn stereo_is_as_loud_as_the_scene_with_either_sound_and_at_any_distance() {
    let cases = [(Format::Clap, false), (Format::Vst3, true)];
    alone_with_each(cases, |(format, is_natural)| {
        let len = samples(1.5);
        let mono = |samples: Vec<f32>| [samples.clone(), samples];
        let stems = [mono(voice(RATE, len)), mono(drums(RATE, len)), wide_pad(RATE, len)];
        let mut project = Project::new(Profile::plain(format), RATE, BLOCK);
        for azimuth in [0, 100, -150] {
            project.insert(Product::Track).set("Azimuth", azimuth);
        }
        if is_natural {
            project.plugins[0].change_listener(|listener| {
                (listener["settings"]["room_level"], listener["settings"]["room_decay"]) =
                    ((-4.5).into(), 0.3.into());
                listener["listening"]["tone_percent"] = 40.into();
            });
        }
        project.insert(Product::Monitor);
        // The later distances are set while the comparison is on.
        for distances in [[1.0, 1.0, 1.0], [0.3, 2.0, 12.0], [20.0, 6.0, 9.0]] {
            project
                .plugins
                .iter_mut()
                .zip(distances)
                .for_each(|(track, metres)| track.set("Distance", metres));
            let mut levels = [0.0; 2];
            for (level, compare) in levels.iter_mut().zip(["On", "Off"]) {
                turn(monitor(&mut project), &[("Compare Stereo", compare)]);
                *level = lufs(&play_mix(&mut project, &stems).part(samples(0.3)..len));
            }
            let error = levels[0] - levels[1];
            println!("Compare Stereo, Natural {is_natural}, at {distances:?} m: {error:+.2} LU");
            assert!(error.abs() < 1.0);
        }
    });
}

/// What a new project plays with Compare Stereo on, and off. Each track has its `settings`, and plays `samples`.
fn stereo_and_binaural(
    profile: Profile,
    settings: &[&[(&str, &str)]],
    samples: &[f32],
) -> [Ears; 2] {
    ["On", "Off"].map(|compare| {
        let mut project = Project::new(profile, RATE, BLOCK);
        for settings in settings {
            let track = project.insert(Product::Track);
            turn(track, settings);
            track.song = Some(Song { quarters: 0.0, tempo: 120.0, signature: (4, 4) });
        }
        turn(project.insert(Product::Monitor), &[("Compare Stereo", compare)]);
        play_mix(&mut project, &vec![[samples.to_vec(), samples.to_vec()]; settings.len()])
    })
}

#[test]
fn stereo_keeps_up_with_a_path_and_doppler_does_not_cost_the_first_note() {
    let input = drums(RATE, samples(2.0));
    in_both_formats(|profile| {
        for (path, size) in [("Fly-by", "15"), ("Circle", "1")] {
            let settings =
                [("Path", path), ("Path Size", size), ("Path Length", "1"), ("Doppler", "100")];
            let [stereo, binaural] = stereo_and_binaural(profile, &[&settings], &input);
            let error = lufs(&stereo) - lufs(&binaural);
            println!("Compare Stereo on a {path}: {error:+.2} LU");
            assert!(error.abs() < 1.0);
        }
        // The flight takes as long as the note, so the note has the expected level and not yet a measured one.
        let (far, len) = ([("Distance", "34.3"), ("Doppler", "100")], samples(0.1));
        let [stereo, binaural] = stereo_and_binaural(profile, &[&far], &input[..2 * len]);
        let error_db = db(stereo.part(0..len).energy() / binaural.part(len..2 * len).energy());
        assert!(error_db.abs() < 6.0, "{error_db} dB");
    });
}

/// A limit that the manual states: each track knows only its own loudness.
#[test]
fn copies_of_one_voice_on_both_sides_are_a_little_louder_in_stereo() {
    alone_with_each([Profile::plain(Format::Clap)], |profile| {
        let sides: [&[_]; 2] = [&[("Azimuth", "90")], &[("Azimuth", "-90")]];
        let [stereo, binaural] = stereo_and_binaural(profile, &sides, &voice(RATE, samples(1.5)));
        let error = lufs(&stereo) - lufs(&binaural);
        println!("Compare Stereo on two copies: {error:+.2} LU");
        assert!((0.0..3.0).contains(&error));
    });
}

#[test]
fn each_channel_goes_to_its_own_side_with_no_click_and_mute_and_gain_still_count() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[-90.0]);
        let (tone, len) = (sine(440.0, RATE, samples(1.0)), samples(0.2));
        let (mut whole, mut parts) = (Ears::silence(0), Vec::new());
        let changes = [
            (1, "Compare Stereo", "Off"),
            (1, "Compare Stereo", "On"),
            (0, "Gain", "-20"),
            (0, "Mute", "On"),
            (1, "Bypass", "On"),
        ];
        for ((plugin, name, text), tone) in changes.into_iter().zip(tone.chunks(len)) {
            project.plugins[plugin].set(name, text);
            if name == "Bypass" {
                project.plugins[0].set("Mute", "Off");
            }
            let ears = play_mix(&mut project, &[[tone.to_vec(), vec![0.0; len]]]);
            parts.push(ears.part(3 * len / 4..len));
            whole.append(&ears);
        }
        let [binaural, stereo, quieter, muted, bypassed] = &parts[..] else { unreachable!() };
        assert!(binaural.ild_db() < -1.0 && bypassed.ild_db() < -1.0);
        assert!(stereo.right.iter().all(|&sample| sample == 0.0));
        let [stereo_db, quieter_db] =
            [stereo, quieter].map(|ears| db(ears.energy() / binaural.energy()));
        assert!(
            stereo_db.abs() < 0.3 && (quieter_db + 20.0).abs() < 0.5,
            "{stereo_db}, {quieter_db}"
        );
        assert!(muted.peak() < 1e-6);
        assert!(whole.part(LEN..tone.len()).click_db(RATE) < -60.0);
    });
}

#[test]
fn not_one_sample_of_it_is_in_a_bounce() {
    in_both_formats(|profile| {
        let input = only(&noise(1, 2 * LEN));
        let mut project = monitored(profile, &[70.0]);
        set_bouncing(&mut project, true);
        let binaural = play_mix(&mut project, &input);
        set_bouncing(&mut project, false);
        turn(monitor(&mut project), &[("Compare Stereo", "On")]);
        assert!(play_mix(&mut project, &input).difference_db(&binaural) > -3.0);

        // The host does not even restart the plugins.
        play_mix(&mut project, &only(&[0.0; 2 * LEN]));
        project.plugins.iter_mut().for_each(|plugin| plugin.set_offline(true));
        assert_same(&play_mix(&mut project, &input), &binaural);
    });
}
