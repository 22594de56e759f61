//! Offsets and paths in saved states, and among a host's parameters.

use super::*;

/// Saved with [`stored_values`] by the first release that had paths. They are never made again.
fn stored(product: Product) -> &'static [u8] {
    match product {
        Product::Earfield => include_bytes!("mix-with-path.state"),
        _ => include_bytes!("track-with-path.state"),
    }
}

/// The drawn path is a square, so each point is a quarter of a lap from the next.
fn stored_values() -> Value {
    json!({
        "offset_x": 0.5, "offset_y": -1, "offset_z": 2, "path": "drawn", "path_size": 3, "path_length": 8,
        "path_phase": 90, "path_mirror": true, "drawn": [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]],
    })
}

#[track_caller]
fn assert_has_stored_values(plugin: &mut Plugin) {
    for (bars, place) in [(0.0, [1.5, -4.0, 2.0]), (2.0, [-1.5, -1.0, 2.0])] {
        // The curve cuts a point's corner by under a millimetre.
        let difference = click_at(plugin, bars).difference_db(&click_from(place));
        assert!(difference < -55.0, "at bar {bars}: {difference:.1} dB");
    }
}

fn motion_in(state: &[u8]) -> Vec<(String, Value)> {
    let json: Value = serde_json::from_slice(&state[8..]).unwrap();
    let all =
        ["params", "fields"].into_iter().flat_map(|part| json[part].as_object().unwrap().clone());
    all.filter(|(id, _)| id.contains("path") || id.starts_with("offset")).collect()
}

#[test]
fn a_stored_state_with_a_drawn_path_opens_whole_and_is_saved_again() {
    alone_with_each(cases(), |case| {
        let mut plugin = started(case, BLOCK, &json!({}));
        plugin.load(stored(case.1));
        assert_has_stored_values(&mut plugin);
        assert_eq!(motion_in(&plugin.save()), motion_in(stored(case.1)));
    });
}

#[test]
fn a_state_from_before_paths_takes_the_path_away() {
    alone_with_each(cases(), |case| {
        let old = match case.1 {
            Product::Earfield => crate::state::VERSION_1,
            _ => include_bytes!("../tracks/version-1.state"),
        };
        let (mut plugin, plain) =
            (started(case, BLOCK, &stored_values()), started(case, BLOCK, &json!({})).save());
        plugin.load(old);
        assert_eq!(motion_in(&plugin.save()), motion_in(&plain));
    });
}

#[test]
fn a_state_whose_path_is_beyond_its_limits_changes_nothing() {
    let points =
        |count: usize, last: Value| [vec![json!([0, 0, 0]); count - 1], vec![last]].concat();
    let damaged = [
        json!({ "drawn": points(2, json!([0, 1, 0])) }),
        json!({ "drawn": points(33, json!([0, 1, 0])) }),
        json!({ "drawn": points(3, json!([0, 1001, 0])) }),
        json!({ "drawn": points(3, json!([0, 1e300, 0])) }),
        json!({ "drawn": points(3, json!([0, null, 0])) }),
        json!({ "drawn": points(3, json!([0, 1])) }),
        json!({ "path_length": 0 }),
        json!({ "path_size": 51 }),
        json!({ "offset_x": -51 }),
    ];
    alone_with_each(cases(), |case| {
        let plain = started(case, BLOCK, &json!({ "azimuth": 100 })).save();
        let mut plugin = started(case, BLOCK, &stored_values());
        damaged.iter().for_each(|values| plugin.load(&with_values(&plain, case.1, values)));
        if case.1 == Product::Earfield {
            let of_no_source = json!({ "65": points(3, json!([0, 1, 0])) }).to_string();
            plugin
                .load(&edited(&plain, |json| json["fields"]["drawn_paths"] = of_no_source.into()));
        }
        assert_has_stored_values(&mut plugin);
    });
}

#[test]
fn a_tracks_new_parameters_follow_the_released_ones_and_earfield_shows_the_host_no_path() {
    alone_with_each(Format::ALL, |format| {
        let mut track = started((Profile::plain(format), Product::Track), BLOCK, &json!({}));
        let names: Vec<_> = track.parameters.iter().map(|parameter| &*parameter.name).collect();
        assert_eq!(
            names.join(", "),
            "Azimuth, Elevation, Distance, Width, Gain, Spin, Room Send, Head Locked, Bypass, Remote Control, \
             Centre, Tone, Direct Bass, Roll-off, Mute, Solo, Doppler, Offset X, Offset Y, Offset Z, \
             Path, Path Size, Path Length, Path Phase, Path Mirror"
        );
        for (name, text) in [
            ("Path", "Fly-by"),
            ("Path Size", "800 cm"),
            ("Path Length", "1/2 bar"),
            ("Path Phase", "270"),
        ] {
            track.set(name, text);
        }
        assert_same(&click_at(&mut track, 0.25), &click_from([1.0, 4.0, 0.0]));
        assert_eq!(track.text("Path Length"), "0.5 bars");

        let mix = Plugin::create(Product::Earfield, Profile::plain(format));
        assert!(mix.parameters.iter().all(|parameter| !parameter.name.contains("Path")));
    });
}
