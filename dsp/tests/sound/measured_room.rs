//! Measured rooms, against plain convolution in double precision.

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::{
    Ambisonics, Direction, EngineKind, Head, MeasuredRoom, Orientation, Place, Player, Renderer,
    Room, Scene, Settings, Source, SourceKind,
};
use earfield_measure::{
    Ears, Sofa, ambix_gains, corpus, db, encoded, mean, motion_noise_db, noise, percentile,
    pink_gain, sine, sphere, wav,
};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::{RATE, Variant, play, play_blocks, response};

const SEVEN: [f64; 7] = [30.0, 90.0, 135.0, 0.0, -30.0, -90.0, -135.0];

fn head_of(bytes: &[u8]) -> Head {
    Head::from_room(&MeasuredRoom::from_bytes(bytes).unwrap(), RATE).unwrap()
}

fn renderer(bytes: &[u8]) -> Renderer {
    Variant::convolution().renderer(&head_of(bytes), 1, 256)
}

#[track_caller]
fn assert_plays(bytes: &[u8], expected: &Sofa) {
    let mut renderer = renderer(bytes);
    let (mut heard, mut measured) = (Ears::default(), Ears::default());
    for (position, ears) in expected.positions.iter().zip(&expected.responses) {
        heard.append(&response(&mut renderer, position[0] as f32, 0.0).part(0..ears.left.len()));
        measured.append(ears);
    }
    let error_db = heard.difference_apart_from_gain_db(&measured);
    assert!(error_db < -100.0, "{error_db} dB");
}

#[test]
fn at_a_measured_direction_it_is_the_plain_convolution_at_any_block_length() {
    let mut signal = [noise(1, 9000), vec![0.0; 70_000], noise(2, 300), vec![0.0; 22_000]].concat();
    signal[30_000] = 1.0;
    for taps in [600, 1025, 8192, 21_000] {
        let file = Sofa::room(&SEVEN, taps);
        let (head, expected) = (head_of(&file.to_bytes()), file.responses[2].convolved(&signal));
        let variants = Variant::on_processor().filter(|variant| variant.form.is_none());
        for (variant, longest) in
            variants.collect::<Vec<_>>().into_iter().cycle().zip([3, 64, 129, 1000, 10_000])
        {
            let (mut renderer, mut random) =
                (variant.renderer(&head, 1, longest), fastrand::Rng::with_seed(1));
            play(&mut renderer, &[noise(3, 5000)], 256, |_, _| {});
            renderer.reset();
            renderer.set_direction(0, Direction::new(100.0, 0.0));
            renderer.set_orientation(Orientation::new(-35.0, 0.0, 0.0));
            renderer.set_room(Some(Room::default()));
            let ears = play_blocks(
                &mut renderer,
                &[signal.clone()],
                || random.usize(1..=longest),
                |_, _| {},
            );
            let error_db = ears.difference_apart_from_gain_db(&expected);
            println!("{taps} taps, blocks up to {longest}: {error_db:.0} dB");
            assert!(error_db < -100.0, "{taps} taps, {longest}: {error_db} dB");
            assert!(renderer.tail_samples() >= taps && renderer.tail_samples() < taps + 1000);
        }
    }
}

#[test]
fn every_convention_and_hesuvi_have_their_loudspeakers_where_they_were() {
    let plain = Sofa::room(&SEVEN, 1500);
    let ear = |speaker: usize, ear: usize| plain.responses[speaker].both()[ear].to_vec();
    let order = [
        (0, 0),
        (0, 1),
        (1, 0),
        (1, 1),
        (2, 0),
        (2, 1),
        (3, 0),
        (4, 1),
        (4, 0),
        (5, 1),
        (5, 0),
        (6, 1),
        (6, 0),
        (3, 1),
    ];
    let hesuvi = wav(RATE, &order.map(|(speaker, side)| ear(speaker, side)));
    assert_plays(&hesuvi, &plain);
    assert_plays(&MeasuredRoom::from_bytes(&hesuvi).unwrap().to_bytes(), &plain);

    // A seat in a room, facing along y.
    let around =
        |azimuth: f64| [2.0 * azimuth.to_radians().cos(), 2.0 * azimuth.to_radians().sin(), 0.0];
    let mut seated = Sofa { is_cartesian: true, views: vec![[0.0, 1.0, 0.0]], ..plain.clone() };
    seated.positions =
        SEVEN.map(|azimuth| around(azimuth + 90.0)).map(|[x, y, _]| [x + 3.0, y + 4.0, 1.2]).into();
    seated.variables.push(("ListenerPosition", vec![1, 3], vec![3.0, 4.0, 1.2]));
    assert_plays(&seated.to_bytes(), &plain);

    // Emitters on either side of the samples, and two turns of the head of which the second is ahead.
    for is_last in [false, true] {
        let sample = |place: usize| {
            let (turn, side, rest) = (place / 21_000, place / 10_500 % 2, place % 10_500);
            let (speaker, tap) =
                if is_last { (rest % 7, rest / 7) } else { (rest / 1500, rest % 1500) };
            f64::from(plain.responses[speaker].both()[side][tap]) * [0.3, 1.0][turn]
        };
        let mut file = Sofa {
            positions: vec![[0.0; 3]],
            views: vec![around(10.0), around(0.0)],
            ..plain.clone()
        };
        let shape = if is_last { vec![2, 2, 1500, 7] } else { vec![2, 2, 7, 1500] };
        file.variables = vec![
            ("Data.IR", shape, (0..42_000).map(sample).collect()),
            ("Data.Delay", vec![1, 2, 7], vec![0.0; 14]),
            ("EmitterPosition", vec![7, 3, 1], SEVEN.map(around).concat()),
        ];
        assert_plays(&file.to_bytes(), &plain);
    }
}

#[test]
fn between_loudspeakers_the_level_holds_and_motion_is_clean() {
    for azimuths in [
        &SEVEN[..],
        &[30.0, -30.0],
        &(-18..=18).map(|step| f64::from(5 * step)).collect::<Vec<_>>(),
    ] {
        let mut renderer = renderer(&Sofa::room(azimuths, 4000).to_bytes());
        let mut level_db =
            |(a, e)| db(mean(response(&mut renderer, a, e).both().map(|ear| pink_gain(ear, RATE))));
        let own: Vec<f64> =
            azimuths.iter().map(|&azimuth| level_db((azimuth as f32, 0.0))).collect();
        let allowed = percentile(own.clone(), 0.0) - 2.0..percentile(own.clone(), 100.0) + 1.5;
        let levels: Vec<f64> = sphere(40).map(level_db).collect();
        assert!(
            mean(own).abs() < 1.0 && levels.iter().all(|level| allowed.contains(level)),
            "{levels:.1?} in {allowed:?}"
        );
        let sides = [60.0, -110.0]
            .map(|azimuth| response(&mut renderer, azimuth, 0.0).part(0..500).ild_db());
        assert!(sides[0] > 5.0 && sides[1] < -5.0, "{sides:?}");
    }
    let mut renderer = renderer(&Sofa::room(&SEVEN, 4000).to_bytes());
    let ears = play(&mut renderer, &[sine(1000.0, RATE, 200_000)], 256, |renderer, end| {
        renderer.set_orientation(Orientation::new(90.0 * end as f32 / RATE as f32, 0.0, 0.0));
    });
    let noise_db = motion_noise_db(&ears.left, 1000.0, RATE);
    println!("motion noise: {noise_db:.0} dB");
    assert!(noise_db < -65.0, "{noise_db} dB");
}

#[test]
fn a_field_plays_on_the_loudspeakers_and_nothing_allocates() {
    let (head, signal) = (head_of(&Sofa::room(&SEVEN, 9000).to_bytes()), noise(1, 20_000));
    let [field, point] =
        [SourceKind::Field(Ambisonics::ambix(3).unwrap()), SourceKind::Point].map(|kind| {
            let (mut player, mut scene) =
                (Player::new(&head, &Settings::new(16, 256)).unwrap().0, Scene::default());
            scene.sources.push(Source::new(0, kind, Place::Angles(Direction::new(90.0, 0.0), 1.0)));
            let (inputs, mut ears) =
                (encoded(&signal, &ambix_gains(3, 0.0, 0.0)), Ears::silence(20_000));
            assert_no_alloc(|| {
                player.set_scene(&scene);
                player.process(&inputs, &mut ears.left, &mut ears.right);
                player.reset();
            });
            ears
        });
    assert_eq!(violation_count(), 0);
    assert!(
        db(field.energy() / point.energy()).abs() < 3.0 && field.ild_db() > 0.5 * point.ild_db()
    );
}

#[test]
fn its_limits_and_what_is_no_room_are_said() {
    let refusal = |bytes: &[u8]| MeasuredRoom::from_bytes(bytes).unwrap_err().to_string();
    assert!(refusal(&wav(RATE, &[noise(1, 9), noise(2, 9)])).contains("14 or 7"));
    assert!(refusal(&wav(8000.0, &vec![noise(1, 81_000); 7])).contains("limit is 10 s"));
    assert!(refusal(&Sofa::room(&[30.0], 600).to_bytes()).contains("one loudspeaker"));
    let dense = MeasuredRoom::from_bytes(&Sofa::kemar().to_bytes()).unwrap();
    assert!(
        dense.directions().len() == 128 && dense.warnings()[0].contains("of its 710 loudspeakers")
    );
    let mut settings = Settings::new(1, 64);
    settings.engine = EngineKind::Parametric;
    assert!(
        Renderer::new(&Head::from_room(&dense, RATE).unwrap(), &settings)
            .unwrap_err()
            .to_string()
            .contains("measured room")
    );
}

#[test]
fn a_room_of_version_1_opens_whole() {
    assert_plays(include_bytes!("../stored/version-1.room"), &Sofa::room(&[30.0, -110.0], 600));
}

#[test]
fn real_rooms_have_their_left_on_the_left_at_another_rate() {
    let Some(corpus) = corpus() else { return };
    for (name, speakers) in [("../audio/surrey_room_a.sofa", 37), ("3dti_brir_small.sofa", 3)] {
        let room = MeasuredRoom::open(corpus.join(name)).unwrap();
        println!("{name}: {:?} {:?}", room.directions().len(), room.warnings());
        assert!(room.directions().len() >= speakers && room.seconds() > 0.3);
        let mut renderer =
            Variant::convolution().renderer(&Head::from_room(&room, 48_000.0).unwrap(), 1, 256);
        assert!(response(&mut renderer, 90.0, 0.0).ild_db() > 1.0, "{name}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_wav_file_never_panics(damage in prop::collection::vec((0..70_usize, any::<u8>()), 1..4), cut: Option<Index>) {
        let mut bytes = wav(RATE, &vec![noise(1, 40); 14]);
        damage.into_iter().for_each(|(place, byte)| bytes[place] = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        _ = MeasuredRoom::from_bytes(&bytes).and_then(|room| Head::from_room(&room, 8000.0));
    }
}
