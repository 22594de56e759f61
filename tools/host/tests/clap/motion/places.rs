//! Where offsets and paths put a source.

use earfield_host::Lane;
use earfield_measure::{db, difference_db, noise, sine};

use super::*;
use crate::real_time::heap_calls;

#[test]
fn offsets_and_paths_are_added_to_the_place_that_the_angles_give() {
    let (sin, cos) = 70_f64.to_radians().sin_cos();
    let string = 1.0 / 15_f64.to_radians().sin();
    // The place is 1 m ahead, and a path has a size of 2 m and a length of 4 bars, unless the values say otherwise.
    let table = [
        (json!({ "offset_y": 1 }), 0.0, [1.0, 1.0, 0.0]),
        (
            json!({ "azimuth": 90, "distance": 2, "offset_x": -3, "offset_z": 1.5 }),
            0.0,
            [-3.0, 2.0, 1.5],
        ),
        (json!({ "offset_x": -1 }), 0.0, [0.15, 0.0, 0.0]),
        (json!({ "offset_x": 50, "offset_y": -50, "distance": 50 }), 0.0, [100.0, -50.0, 0.0]),
        (json!({ "spin": 0.25, "offset_x": 2 }), 1.0, [2.0, 1.0, 0.0]),
        (json!({ "path": "circle" }), 0.0, [3.0, 0.0, 0.0]),
        (json!({ "path": "circle" }), 401.0, [1.0, 2.0, 0.0]),
        (json!({ "path": "circle" }), -1.0, [1.0, -2.0, 0.0]),
        (json!({ "path": "circle", "path_mirror": true, "offset_x": -1 }), 1.0, [0.0, -2.0, 0.0]),
        (
            json!({ "path": "circle", "path_size": 5, "path_length": 3, "path_phase": 60 }),
            1.0,
            [-4.0, 0.0, 0.0],
        ),
        (json!({ "path": "eight" }), 0.5, [1.0 + 2.0 / 3.0, 2.0_f64.sqrt(), 0.0]),
        (
            json!({ "path": "pendulum" }),
            3.0,
            [1.0, -string / 2.0, string * (1.0 - 0.75_f64.sqrt())],
        ),
        (json!({ "path": "spiral" }), 2.0, [1.0 + 2.0 * cos, 0.0, 2.0 * sin]),
        (json!({ "path": "wander", "distance": 3 }), 0.0, [3.0, 0.0, 0.0]),
        (json!({ "path": "fly-by", "path_size": 20 }), 5.0, [1.0, 10.0, 0.0]),
        (json!({ "path": "fly-by", "azimuth": 90 }), 3.0, [1.0, 1.0, 0.0]),
        (
            json!({ "path": "drawn", "drawn": [[1, -1, 1], [1, -1, 1], [1, -1, 1]] }),
            1.7,
            [3.0, -2.0, 2.0],
        ),
    ];
    alone_with_each(cases(), |case| {
        let mut plugin = started(case, BLOCK, &json!({}));
        let plain = plugin.save();
        for (values, bars, place) in &table {
            plugin.load(&with_values(&plain, case.1, values));
            let difference = click_at(&mut plugin, *bars).difference_db(&click_from(*place));
            assert!(difference < -80.0, "{values} at bar {bars}: {difference:.1} dB");
        }
    });
}

#[test]
fn a_pair_keeps_its_width_a_locked_source_ignores_the_head_and_a_loudspeaker_stays() {
    alone_with_each(Format::ALL, |format| {
        let mix = |values, settings: &[(&str, &str)]| {
            let mut mix = started((Profile::plain(format), Product::Earfield), BLOCK, &values);
            settings.iter().for_each(|(name, text)| mix.set(name, text));
            click_at(&mut mix, 1.0)
        };
        let to_the_left = json!({ "path": "circle", "path_size": 1, "offset_x": -1 });
        let wide = mix(to_the_left.clone(), &[("Source 1 Width", "40")]);
        assert_same(&wide, &expected(&[(110.0, 0.0, 0.5), (70.0, 0.0, 0.5)]));
        assert_same(&mix(to_the_left.clone(), &[("Yaw", "50")]), &expected(&[(40.0, 0.0, 1.0)]));
        let locked = mix(to_the_left.clone(), &[("Yaw", "50"), ("Source 1 Head Locked", "On")]);
        assert_same(&locked, &expected(&[(90.0, 0.0, 1.0)]));
        let bed = mix(to_the_left, &[("Layout", "Stereo")]);
        assert_same(&bed, &expected(&[(30.0, 0.0, 1.0), (-30.0, 0.0, 1.0)]));
    });
}

#[test]
fn one_straight_lane_on_an_offset_is_a_straight_line_at_an_even_speed() {
    const LEN: usize = 8 * 4096;
    let input = noise(1, LEN);
    let line =
        along(&input, |seconds| [1.0, 8.0 - 16.0 * (seconds * RATE - 1.0) / LEN as f64, 0.0]);
    alone_with_each(cases(), |case| {
        let mut plugin = started(case, 4096, &json!({ "offset_y": 8 }));
        plugin.automate(&plugin.source("Offset Y"), &Lane::ramps(&[(0, 8.0), (LEN, -8.0)]));
        let difference = plugin.hear(&input).difference_db(&line);
        // A host's value has single precision, which is 6 µm here.
        assert!(difference < -70.0, "{difference:.1} dB");
    });
}

#[test]
fn a_fly_by_starts_again_without_a_click_and_without_coming_back_past_the_head() {
    let fly_by = json!({ "path": "fly-by", "path_size": 10, "path_length": 1 });
    let (tone, restart) = (sine(300.0, RATE, 22_050), 11_025);
    alone_with_each(cases(), |case| {
        // The song either plays on into the next lap, or loops back to the start of this one.
        for (next_bar, doppler) in [(1.0, 0), (0.0, 0), (1.0, 100)] {
            let mut plugin = started(case, 441, &fly_by);
            plugin.set("Doppler", doppler);
            plugin.song = Some(song_at(0.875, 120.0));
            let mut ears = plugin.hear(&tone[..restart]);
            plugin.song = Some(song_at(next_bar, 120.0));
            ears.append(&plugin.hear(&tone[restart..]));

            let periods =
                (restart - 2205..restart + 4410).step_by(147).map(|at| ears.part(at..at + 147));
            let full = ears.part(restart - 2205..restart - 2058).energy();
            for period in periods.filter(|period| period.energy() > 0.0) {
                let level_db = db(period.energy() / full);
                assert!(level_db < 1.5, "{level_db:.1} dB louder than at the end of the line");
                // At the side the tone reaches the ears 80° apart in phase, and in the middle they are alike.
                let unlike_db = difference_db(&period.left, &period.right);
                assert!(
                    level_db < -20.0 || unlike_db > -3.0,
                    "the ears differ by only {unlike_db:.1} dB"
                );
            }
            let [end, start] =
                [5000..10_000, 15_000..20_000].map(|part| ears.part(part).itd_us(RATE));
            assert!(end < -600.0 && start > 600.0, "{end} and {start} µs");
            let click_db = ears.part(4000..22_050).click_db(RATE);
            println!("the restart clicks at {click_db:.1} dB");
            assert!(click_db < -60.0);
        }
    });
}

#[test]
fn a_line_through_the_middle_of_the_head_is_no_louder_than_the_nearest_distance_and_does_not_click()
{
    let (tone, through) =
        (sine(300.0, RATE, 44_100), json!({ "path": "fly-by", "offset_x": -1, "path_length": 1 }));
    let nearest = along(&tone, |_| [0.0, 0.15, 0.0]).part(4000..44_100).peak();
    alone_with_each(cases(), |case| {
        let mut plugin = started(case, BLOCK, &through);
        plugin.song = Some(song_at(0.25, 120.0));
        let ears = plugin.hear(&tone).part(4000..44_100);
        println!(
            "{} against {nearest}, with a click of {:.1} dB",
            ears.peak(),
            ears.click_db(RATE)
        );
        assert!(ears.peak() < 1.05 * nearest && ears.click_db(RATE) < -60.0);
    });
}

#[test]
fn no_path_uses_the_heap_or_gives_samples_that_are_not_finite() {
    alone_with_each(cases(), |case| {
        let (mut plugin, mut random) =
            (started(case, BLOCK, &json!({})), fastrand::Rng::with_seed(1));
        let plain = plugin.save();
        plugin.watch = |process| assert_eq!(heap_calls(process), 0);
        for path in ["circle", "eight", "pendulum", "fly-by", "spiral", "wander", "drawn", "drawn"]
        {
            let points: Vec<_> =
                (0..32).map(|_| [0; 3].map(|_| random.i32(-1000..=1000))).collect();
            let values =
                json!({ "path": path, "path_size": 50, "path_length": 0.25, "drawn": points });
            plugin.load(&with_values(&plain, case.1, &values));
            for bars in [0.0, 0.249, -7.3, 1e8, f64::NAN, 3.0] {
                let signature = (random.u16(..5), random.u16(1..5));
                plugin.song = Some(Song { signature, ..song_at(bars, 999.0) });
                plugin.set(&plugin.source("Offset Z"), random.i32(-50..=50));
                assert!(plugin.hear(&noise(1, 700)).peak().is_finite(), "{path} at bar {bars}");
            }
        }
    });
}
