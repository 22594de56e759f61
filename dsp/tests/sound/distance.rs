//! Distance: level, air, and the near field against a rigid sphere.

use std::f64::consts::TAU;

use earfield_dsp::{
    Ambisonics, Direction, Head, Hrtf, Orientation, Player, Renderer, Room, Scene, SourceKind,
};
use earfield_measure::{
    Complex64, Ears, db, energy, gain_at, impulse, motion_noise_db, pink_gain, sine, sphere,
};

use crate::rig::{
    RATE, Variant, guard_db, kemar_at, play, play_changing, play_scene, response, scene_of,
};

fn at(renderer: &mut Renderer, azimuth: f32, metres: f32) -> Ears {
    renderer.set_distance(0, metres);
    response(renderer, azimuth, 0.0)
}

/// The power on a rigid sphere of 8.75 cm from a point source, as a series of spherical waves. `cos`
/// is that of the angle between the source and the ear.
fn on_sphere(hz: f64, metres: f64, cos: f64) -> f64 {
    let hankels = |x: f64| {
        let mut h = vec![Complex64::cis(x) / x, -Complex64::i() * Complex64::cis(x) / x];
        (0..30).for_each(|m| h.push(h[m + 1] * (2 * m + 1) as f64 / x - h[m]));
        h
    };
    let (ka, kr) = (TAU * hz / 343.0 * 0.0875, TAU * hz / 343.0 * metres);
    let (on_surface, at_source) = (hankels(ka), hankels(kr));
    let (mut legendre, mut sum) = ((0.0, 1.0), Complex64::ZERO);
    for m in 0..25 {
        let order = m as f64;
        let slope = on_surface[m] - on_surface[m + 1] * (order + 1.0) / ka;
        sum += at_source[m + 1] / slope * (2.0 * order + 1.0) * legendre.1;
        legendre = (
            legendre.1,
            ((2.0 * order + 1.0) * cos * legendre.1 - order * legendre.0) / (order + 1.0),
        );
    }
    sum.norm_sqr()
}

#[test]
fn level_falls_by_six_db_for_each_doubling_and_the_boost_is_capped() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        let mut level =
            |azimuth, metres| db(gain_at(&at(&mut renderer, azimuth, metres).left, 200.0, RATE));
        for metres in [0.5, 1.0, 2.0, 8.0, 25.0] {
            assert!(
                (level(0.0, metres) - level(0.0, 2.0 * metres) - 6.0).abs() < 0.3,
                "{variant:?}, {metres} m"
            );
        }
        let boosts = [90.0, 0.0, 30.0, 60.0, 120.0, 180.0].map(|a| level(a, 0.15) - level(a, 1.0));
        assert!(boosts[0] > 11.9 && boosts.iter().all(|&boost| boost < 12.1), "{variant:?}");
    }
}

#[test]
fn nearer_is_never_quieter() {
    let listen = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    for head in [kemar_at(RATE, None), listen] {
        let (mut renderer, mut deepest) =
            (Variant::convolution().renderer(&head, 1, 256), [0.0; 3]);
        for (azimuth, elevation) in sphere(60).chain((0..=12).map(|step| (15.0 * step as f32, 0.0)))
        {
            let mut loudest = [f64::MIN; 3];
            for step in 0..=20 {
                renderer.set_distance(0, 1.2 * (-0.15 * step as f32).exp2());
                let ears = response(&mut renderer, azimuth, elevation);
                let level = |gain: fn(&[f32]) -> f64| db(ears.both().map(gain).iter().sum());
                let levels = [
                    level(|ear| gain_at(ear, 100.0, RATE)),
                    level(|ear| pink_gain(ear, RATE)),
                    level(energy),
                ];
                for (which, level) in levels.into_iter().enumerate() {
                    deepest[which] = f64::max(deepest[which], loudest[which] - level);
                    loudest[which] = loudest[which].max(level);
                }
            }
        }
        println!("the deepest dip on the way in, for bass, pink and white noise: {deepest:.2?} dB");
        // White noise is mostly top octave, where the pinna's gain changes with the angle at which an ear hears.
        assert!(deepest[0] < 0.01 && deepest[1] < 0.2 && deepest[2] < 2.5);
    }
}

#[test]
fn roll_off_sets_the_fall_and_what_it_has_over_six_takes_the_room_down_too() {
    let field = SourceKind::Field(Ambisonics::ambix(1).unwrap());
    for (variant, kind) in Variant::engines()
        .map(|variant| (variant, SourceKind::Point))
        .chain([(Variant::convolution(), field)])
    {
        let mut player =
            Player::new(&kemar_at(RATE, variant.form), &variant.settings(4, 256)).unwrap().0;
        // Those of the direct sound, and of the late reverb.
        let mut levels = |metres: f32, roll_off_db: f32| {
            let mut scene = scene_of(kind.clone(), 30.0, metres);
            scene.sources[0].roll_off_db = roll_off_db;
            let direct = play_scene(&mut player, &scene, &[impulse(1024)]);
            scene.room = Some(Room::default());
            let late = play_scene(&mut player, &scene, &[impulse(4096)]).part(2000..4096);
            [db(gain_at(&direct.left, 200.0, RATE)), db(late.energy())]
        };
        let at_a_metre = levels(1.0, 6.0);
        for (metres, roll_off_db, expected) in [
            (1.0, 12.0, [0.0, 0.0]),
            (32.0, 0.0, [0.0, 0.0]),
            (32.0, 3.0, [-15.05, 0.0]),
            (32.0, 6.0, [-30.1, 0.0]),
            (32.0, 12.0, [-60.2, -30.1]),
            (32.0, 99.0, [-60.2, -30.1]),
        ] {
            let levels = levels(metres, roll_off_db);
            let errors = [0, 1].map(|part| levels[part] - at_a_metre[part] - expected[part]);
            assert!(
                errors.iter().all(|error| error.abs() < 0.1),
                "{variant:?}, {roll_off_db} dB: {errors:?}"
            );
        }
        assert_eq!(levels(0.3, 0.0), levels(0.3, 12.0));
    }
}

#[test]
fn roll_off_changes_without_a_click() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    let (far, tone) = (scene_of(SourceKind::Point, 30.0, 40.0), [sine(440.0, RATE, 50_000)]);
    for block in [64, 1024] {
        let change = |scene: &mut Scene, end: usize| {
            scene.sources[0].roll_off_db = if (10_000..30_000).contains(&end) { 0.0 } else { 12.0 };
        };
        let click = play_changing(&mut player, &far, &tone, block, change)
            .part(5000..50_000)
            .click_db(RATE);
        println!("click, a change of roll-off, block {block}: {click:.1} dB");
        assert!(click <= guard_db(-64.0));
    }
}

#[test]
fn distance_adds_no_delay() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    let [near, far] = [1.0, 50.0].map(|metres| at(&mut renderer, 0.0, metres).left);
    let delay_us = Ears { right: far[..near.len()].to_vec(), left: near }.itd_us(RATE);
    // The air's filter accounts for this much.
    assert!(delay_us.abs() <= 30.0, "{delay_us} µs");
}

#[test]
fn air_absorbs_as_iso_9613_says() {
    // The standard's table at 20 °C and 50 %, in dB a kilometre.
    let table = [(1000.0, 4.66), (2000.0, 9.86), (4000.0, 29.4), (8000.0, 104.0)];
    for rate in [RATE, 96_000.0] {
        let mut renderer = Variant::convolution().renderer(&kemar_at(rate, None), 1, 256);
        let near = at(&mut renderer, 0.0, 1.0);
        for metres in [12.0, 50.0] {
            let far = at(&mut renderer, 0.0, metres as f32);
            for (hz, db_a_kilometre) in table {
                let absorbed = db(gain_at(&near.left, hz, rate)
                    / gain_at(&far.left, hz, rate)
                    / (metres * metres));
                assert!(
                    (absorbed - db_a_kilometre * (metres - 1.0) / 1000.0).abs() < 0.25,
                    "{hz} Hz at {metres} m: {absorbed} dB"
                );
            }
        }
    }
}

#[test]
fn close_by_the_low_level_difference_is_that_of_a_rigid_sphere() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        for (metres, hz) in [0.2, 0.4]
            .into_iter()
            .flat_map(|metres| [50.0, 100.0, 200.0, 300.0, 500.0].map(|hz| (metres, hz)))
        {
            let ears = at(&mut renderer, 90.0, metres as f32);
            let ild = db(gain_at(&ears.left, hz, RATE) / gain_at(&ears.right, hz, RATE));
            let sphere = db(on_sphere(hz, metres, 1.0) / on_sphere(hz, metres, -1.0));
            println!(
                "{variant:?}, {metres} m, {hz} Hz: {ild:.1} dB, and on a sphere {sphere:.1} dB"
            );
            assert!((ild - sphere).abs() <= if metres == 0.2 { 1.95 } else { 2.0 });
        }
    }
}

#[test]
fn close_ahead_each_ear_hears_the_source_from_the_other_side() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    let close = at(&mut renderer, 0.0, 0.2);
    let shape_error = |far: Ears| {
        let scale = (earfield_measure::energy(&close.left) / earfield_measure::energy(&far.left))
            .sqrt() as f32;
        let far: Vec<f32> = far.left.iter().map(|x| x * scale).collect();
        earfield_measure::spectral_error_db((&close.left, RATE), (&far, RATE))
    };
    assert!(shape_error(at(&mut renderer, -19.0, 1.0)) < shape_error(at(&mut renderer, 0.0, 1.0)));
}

#[test]
fn a_tone_that_passes_through_a_metre_stays_pure() {
    for variant in Variant::engines() {
        let ears = play(
            &mut variant.kemar(1, 256),
            &[sine(1000.0, RATE, 200_000)],
            256,
            |renderer, end| {
                renderer.set_direction(0, Direction::new(60.0, 0.0));
                renderer.set_distance(0, (2.0 * (end as f32 / 20_000.0).sin()).exp2());
            },
        );
        let noise = motion_noise_db(&ears.left, 1000.0, RATE);
        assert!(noise < -70.0, "{variant:?}: {noise} dB");
    }
}

#[test]
fn turning_the_head_is_turning_the_sources_back() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        let expected = response(&mut renderer, -90.0, 30.0);
        // Turned left by 90, the source is on the right; tilted right by 30, it is above that ear.
        renderer.set_orientation(Orientation::new(90.0, 0.0, 30.0));
        assert!(response(&mut renderer, 0.0, 0.0).difference_db(&expected) < -80.0, "{variant:?}");
    }
}
