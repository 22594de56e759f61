//! Head tone, and the tone of one source.

use earfield_dsp::{
    Ambisonics, Direction, Head, Hrtf, Place, Player, Scene, Settings, Source, SourceKind,
};
use earfield_measure::{
    Ears, ambix_gains, band_powers, db, encoded, impulse, mean, motion_noise_db, noise, pink_gain,
    sine, sphere,
};

use crate::rig::{
    RATE, Variant, guard_db, kemar_at, play, play_changing, play_scene, response, scene_of,
};

/// The standard deviation in dB of the two ears' mean power, in twelfths of an octave.
fn colour_db(ears: &Ears) -> f64 {
    let [left, right] = ears.both().map(|ear| band_powers(ear, RATE, 1.0 / 12.0));
    let levels: Vec<f64> = left.iter().zip(right).map(|(left, right)| db(left + right)).collect();
    mean(levels.iter().map(|level| (level - mean(levels.clone())).powi(2))).sqrt()
}

/// The largest change of the level difference: at any frequency that neither ear has a notch at, and of
/// the power in any twelfth of an octave.
fn ild_changes_db(own: &Ears, flat: &Ears) -> [f64; 2] {
    [0.0, 1.0 / 12.0].map(|octaves| {
        let [own, flat] =
            [own, flat].map(|ears| ears.both().map(|ear| band_powers(ear, RATE, octaves)));
        let heard = (0..own[0].len()).filter(|&band| own[0][band].min(own[1][band]) > 1e-6);
        heard
            .map(|band| db(own[0][band] / own[1][band] * flat[1][band] / flat[0][band]).abs())
            .fold(0.0, f64::max)
    })
}

#[test]
fn at_zero_every_direction_is_flat_and_keeps_its_cues_with_every_engine() {
    let listen = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    let heads = Variant::engines().map(|variant| (variant, kemar_at(RATE, variant.form)));
    let mut faults = Vec::new();
    for (variant, head) in heads.chain([(Variant::convolution(), listen)]) {
        let [mut own, mut flat] =
            [1.0, 0.0].map(|tone| variant.renderer(&head.with_tone(tone).unwrap(), 1, 256));
        let (mut worst, mut in_bands, mut levels) = ([0.0_f64; 3], Vec::new(), Vec::new());
        for (azimuth, elevation) in sphere(if variant.is_gpu() { 8 } else { 150 }).chain([
            (0.0, 0.0),
            (0.0, -13.0),
            (90.0, 0.0),
        ]) {
            let [own, flat] =
                [&mut own, &mut flat].map(|renderer| response(renderer, azimuth, elevation));
            let [ild, of_power] = ild_changes_db(&own, &flat);
            in_bands.push(of_power);
            let figures = [colour_db(&flat), ild, (own.itd_us(RATE) - flat.itd_us(RATE)).abs()];
            worst = [0, 1, 2].map(|which| worst[which].max(figures[which]));
            let [own, flat] =
                [own, flat].map(|ears| mean(ears.both().map(|ear| pink_gain(ear, RATE))));
            levels.push(db(flat / own));
        }
        println!(
            "{variant:?}: colour {:.2} dB, ILD {:.2} dB, ITD {} µs",
            worst[0], worst[1], worst[2]
        );
        let [usual, most] =
            [50.0, 100.0].map(|percent| earfield_measure::percentile(in_bands.clone(), percent));
        println!(
            "  ILD of a band's power: {usual:.1} dB in the usual direction, {most:.1} dB in the worst"
        );
        if worst[0] >= 1.0
            || worst[1] > 1.0
            || usual > 1.0
            || worst[2] > 20.0
            || mean(levels).abs() > 0.3
        {
            faults.push(variant);
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn half_the_tone_is_half_the_colour_and_a_field_follows() {
    let colours = [1.0, 0.5, 0.0].map(|tone| {
        let head = kemar_at(RATE, None).with_tone(tone).unwrap();
        let (mut player, handle) = Player::new(&head, &Settings::new(16, 256)).unwrap();
        handle
            .add(Source::new(0, SourceKind::Field(Ambisonics::ambix(3).unwrap()), Place::default()))
            .unwrap();
        let mut field = Ears::silence(1024);
        player.process(
            &encoded(&impulse(1), &ambix_gains(3, 0.0, 0.0)),
            &mut field.left,
            &mut field.right,
        );
        [
            colour_db(&response(&mut Variant::convolution().renderer(&head, 1, 256), 0.0, 0.0)),
            colour_db(&field),
        ]
    });
    assert!(
        (colours[1][0] / colours[0][0] - 0.5).abs() < 0.08 && colours[2][1] < 0.5 * colours[0][1],
        "{colours:?}"
    );
    assert!(
        [-0.1, 1.1, f32::NAN].iter().all(|&tone| kemar_at(RATE, None).with_tone(tone).is_err())
    );
}

#[test]
fn motion_stays_clean() {
    let mut renderer =
        Variant::convolution().renderer(&kemar_at(RATE, None).with_tone(0.0).unwrap(), 1, 256);
    let ears = play(&mut renderer, &[sine(1000.0, RATE, 200_000)], 256, |renderer, end| {
        renderer.set_direction(0, Direction::new(90.0 * end as f32 / RATE as f32, 0.0));
    });
    let noise_db = motion_noise_db(&ears.left, 1000.0, RATE);
    println!("motion noise at a tone of 0: {noise_db:.0} dB");
    assert!(noise_db < -70.0);
}

#[test]
fn a_sources_tone_scales_the_heads_and_leaves_other_sources_alone() {
    for variant in Variant::engines() {
        let head = kemar_at(RATE, variant.form);
        let toned = |share| head.with_tone(share).unwrap();
        let cases = [(1.0, [0.0, 0.25, 0.8]), (0.4, [0.0, 0.5, 1.0])];
        for (head_share, tones) in cases.into_iter().take(if variant.is_gpu() { 1 } else { 2 }) {
            let (mut player, mut worst) = (variant.player(&toned(head_share), 2, 256), 0.0_f64);
            for tone in tones {
                let mut exact = variant.renderer(&toned(head_share * tone), 1, 256);
                for (azimuth, metres) in [(0.0, 1.0), (70.0, 0.4), (-150.0, 3.0)] {
                    let mut scene = scene_of(SourceKind::Point, azimuth, metres);
                    scene.sources[0].tone = tone;
                    exact.set_distance(0, metres);
                    let ears = play_scene(&mut player, &scene, &[impulse(2048)]);
                    worst =
                        worst.max(ears.worst_third_db(&response(&mut exact, azimuth, 0.0), RATE));
                }
            }
            println!(
                "{variant:?}: a source's tone against the head's, at {head_share}: {worst:.2} dB"
            );
            assert!(worst < 0.6, "{variant:?}");

            let mut scene = scene_of(SourceKind::Point, 0.0, 1.0);
            scene.sources.push(Source::new(1, SourceKind::Point, Place::default()));
            let inputs = [noise(1, 4096), noise(2, 4096).iter().map(|x| 1e-7 * x).collect()];
            let alone = play_scene(&mut player, &scene, &inputs);
            scene.sources[1].tone = 0.0;
            assert!(play_scene(&mut player, &scene, &inputs).difference_db(&alone) < -100.0);
        }
    }
}

#[test]
fn a_sources_tone_comes_and_goes_without_a_click_or_a_trace() {
    let (ahead, tone) = (scene_of(SourceKind::Point, 10.0, 1.0), [sine(440.0, RATE, 40_000)]);
    for (variant, block) in Variant::engines().zip([64, 1024].into_iter().cycle()) {
        let mut player = variant.player(&kemar_at(RATE, variant.form), 1, block);
        let change = |scene: &mut Scene, end: usize| {
            scene.sources[0].tone = if (10_000..20_000).contains(&end) { 0.0 } else { 1.0 };
        };
        let ears = play_changing(&mut player, &ahead, &tone, block, change);
        let click = ears.part(5000..39_000).click_db(RATE);
        println!("click, a change of tone, {variant:?}, block {block}: {click:.1} dB");
        let plain = play_changing(&mut player, &ahead, &tone, block, |_, _| {});
        assert!(click <= guard_db(-64.0));
        assert!(ears.part(30_000..39_000).difference_db(&plain.part(30_000..39_000)) < -100.0);
    }
}
