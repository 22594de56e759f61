//! Sound fields, against sources in the same direction and against an encoder of the tests' own.

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::{
    Ambisonics, Direction, Form, Head, Hrtf, Model, Orientation, Place, Player, Room, Scene,
    Source, SourceKind,
};
use earfield_measure::{
    Ears, ambix_gains, db, encoded, fuma_gains, impulse, mean, motion_noise_db, noise, percentile,
    pink_gain, sine, sphere,
};

use crate::rig::{KEMAR, Variant, kemar_at};

const RATE: f64 = 48_000.0;

fn ambix(order: usize) -> SourceKind {
    SourceKind::Field(Ambisonics::ambix(order).unwrap())
}

fn scene_of(kind: SourceKind) -> Scene {
    let mut scene = Scene::default();
    scene.sources.push(Source::new(0, kind, Place::default()));
    scene
}

fn player(head: &Head, variant: Variant, block: usize) -> Player {
    Player::new(head, &variant.settings(64, block)).unwrap().0
}

fn kemar() -> Player {
    player(&kemar_at(RATE, None), Variant::convolution(), 256)
}

/// Plays from silence. Before each block, `change` is told at which sample it will end.
fn play_changing(
    player: &mut Player,
    mut scene: Scene,
    (inputs, block): (&[Vec<f32>], usize),
    mut change: impl FnMut(&mut Scene, usize),
) -> Ears {
    let len = inputs[0].len();
    let mut ears = Ears::silence(len);
    player.reset();
    for start in (0..len).step_by(block) {
        let end = len.min(start + block);
        change(&mut scene, end);
        player.set_scene(&scene);
        let inputs: Vec<&[f32]> = inputs.iter().map(|input| &input[start..end]).collect();
        assert_no_alloc(|| {
            player.process(&inputs, &mut ears.left[start..end], &mut ears.right[start..end]);
        });
        assert_eq!(violation_count(), 0);
    }
    ears
}

fn play(player: &mut Player, scene: &Scene, inputs: &[Vec<f32>]) -> Ears {
    play_changing(player, scene.clone(), (inputs, 256), |_, _| {})
}

/// The responses to a plane wave of `order` and to a source, both from `place`.
fn wave_and_source(player: &mut Player, order: usize, place: (f32, f32), size: f32) -> [Ears; 2] {
    let (mut field, mut point) = (scene_of(ambix(order)), scene_of(SourceKind::Point));
    point.sources[0].place = Place::Angles(Direction::new(place.0, place.1), 1.0);
    (field.listener.head_size, point.listener.head_size) = (size, size);
    let wave = encoded(&impulse(1024), &ambix_gains(order, place.0, place.1));
    [play(player, &field, &wave), play(player, &point, &[impulse(1024)])]
}

/// The mean spectral error in dB, the mean error of the ITD in µs, and the level of pink noise in dB.
fn errors(player: &mut Player, rate: f64, order: usize, size: f32) -> [f64; 3] {
    let pairs: Vec<_> =
        sphere(101).map(|place| wave_and_source(player, order, place, size)).collect();
    [
        mean(pairs.iter().map(|[wave, source]| wave.spectral_error_db(source, [rate; 2]))),
        mean(pairs.iter().map(|[wave, source]| (wave.itd_us(rate) - source.itd_us(rate)).abs())),
        db(mean(pairs.iter().flat_map(|[wave, _]| wave.both()).map(|ear| pink_gain(ear, rate)))),
    ]
}

#[test]
fn a_plane_wave_sounds_like_a_source_in_its_direction() {
    let mut faults = Vec::new();
    for rate in [44_100.0, RATE] {
        let mut player = player(&kemar_at(rate, None), Variant::convolution(), 256);
        for (order, most_db) in
            [(1, 2.2), (2, 1.7), (3, 1.25), (4, 1.0), (5, 0.8), (6, 0.7), (7, 0.6)]
        {
            let [error_db, itd_us, level_db] = errors(&mut player, rate, order, 1.0);
            println!(
                "{rate} Hz, order {order}: {error_db:.2} dB, {itd_us:.0} µs, level {level_db:.2} dB"
            );
            if error_db > most_db || (order >= 3 && itd_us > 25.0) || level_db.abs() > 0.3 {
                faults.push((rate, order));
            }
        }
    }
    assert_eq!(faults, []);
}

#[test]
fn any_head_decodes_a_field() {
    let model = Model::built_in("kemar", Form::Parallel).unwrap();
    let (convolution, parametric) = (Variant::convolution(), Variant::parametric(Form::Parallel));
    for (name, head, variant, most_db) in [
        ("another", Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE), convolution, 2.0),
        ("a model", Head::from_model(&model, RATE), parametric, 1.5),
        ("raw", Head::raw(&KEMAR, 44_100.0), convolution, 2.5),
        ("slow", Head::new(&KEMAR, 8000.0), convolution, 1.25),
        ("fast", Head::new(&KEMAR, 96_000.0), convolution, 1.25),
    ] {
        let head = head.unwrap();
        let mut player = Player::new(&head, &variant.settings(16, 256)).unwrap().0;
        let [error_db, itd_us, _] = errors(&mut player, head.sample_rate(), 3, 1.0);
        println!("{name}: {error_db:.2} dB, {itd_us:.0} µs");
        assert!(error_db < most_db && itd_us < 25.0, "{name}: {error_db} dB, {itd_us} µs");
    }
}

#[test]
fn head_size_moves_a_fields_time_difference_as_it_does_a_sources() {
    for size in [0.7, 0.93, 1.3] {
        let [error_db, itd_us, _] = errors(&mut kemar(), RATE, 5, size);
        println!("size {size}: {error_db:.2} dB, {itd_us:.0} µs");
        assert!(error_db < 0.95 && itd_us < 25.0, "{size}: {error_db} dB, {itd_us} µs");
    }
}

#[test]
fn a_field_is_heard_as_soon_as_a_source_with_every_engine() {
    let peak = |ear: &[f32]| (0..ear.len()).max_by(|&a, &b| ear[a].abs().total_cmp(&ear[b].abs()));
    for variant in Variant::engines() {
        let mut player = player(&kemar_at(RATE, variant.form), variant, 256);
        let lateness = sphere(20).map(|place| {
            let [wave, source] = wave_and_source(&mut player, 3, place, 1.0);
            peak(&wave.left).unwrap() as f64 - peak(&source.left).unwrap() as f64
        });
        let usual = percentile(lateness, 50.0);
        assert!(usual.abs() <= 8.0, "{variant:?}: {usual} samples");
    }
}

#[test]
fn turning_the_head_or_the_field_equals_encoding_again_at_every_order() {
    let (mut player, signal) = (kemar(), noise(1, 600));
    for order in 1..=7 {
        for (azimuth, elevation) in sphere(5) {
            let head = Orientation::new(2.0 * elevation, 0.3 * azimuth, 70.0 - azimuth);
            let mut turned = scene_of(ambix(order));
            turned.listener.orientation = head;
            turned.sources[0].place = Place::Angles(Direction::new(40.0, 0.0), 1.0);
            let heard = head.hears(Direction::new(azimuth + 40.0, elevation));
            let [wave, again] = [(azimuth, elevation), (heard.azimuth(), heard.elevation())].map(
                |(azimuth, elevation)| encoded(&signal, &ambix_gains(order, azimuth, elevation)),
            );
            let error = play(&mut player, &turned, &wave).difference_db(&play(
                &mut player,
                &scene_of(ambix(order)),
                &again,
            ));
            assert!(error < -100.0, "order {order}: {error} dB");
        }
    }
}

#[test]
fn what_is_locked_to_the_head_ignores_its_turns() {
    let wave = encoded(&noise(3, 3000), &ambix_gains(2, 50.0, 20.0));
    for kind in [ambix(2), SourceKind::Pair(40.0)] {
        let mut scene = scene_of(kind);
        let expected = play(&mut kemar(), &scene, &wave);
        scene.sources[0].is_head_locked = true;
        let ears = play_changing(&mut kemar(), scene, (&wave, 256), |scene, end| {
            scene.listener.orientation = Orientation::new((end / 700) as f32 * 9.0, 20.0, 30.0);
        });
        assert!(ears.difference_db(&expected) < -100.0);
    }
}

#[test]
fn fuma_sounds_as_ambix_does() {
    let (mut player, signal) = (kemar(), noise(2, 600));
    for (order, (azimuth, elevation)) in (1..=3).cycle().zip(sphere(9)) {
        let format = Ambisonics::fuma(order).unwrap();
        let fuma = encoded(&signal, &fuma_gains(azimuth, elevation)[..format.channels()]);
        let expected = encoded(&signal, &ambix_gains(order, azimuth, elevation));
        let error = play(&mut player, &scene_of(SourceKind::Field(format)), &fuma)
            .difference_db(&play(&mut player, &scene_of(ambix(order)), &expected));
        assert!(error < -100.0, "order {order}: {error} dB");
    }
    assert_eq!([Ambisonics::fuma(4), Ambisonics::ambix(0), Ambisonics::ambix(8)], [None; 3]);
}

#[test]
fn a_head_that_turns_adds_little_noise_however_seldom_it_is_told() {
    let mut player = kemar();
    for (order, hz, interval, most_db) in [
        (1, 1000.0, 1, -70.0),
        (3, 4000.0, 1, -70.0),
        (7, 1000.0, 1, -70.0),
        (7, 4000.0, 1, -70.0),
        (3, 1000.0, 1600, -70.0),
        (7, 1000.0, 800, -70.0),
        (7, 4000.0, 800, -55.0),
    ] {
        let wave = encoded(&sine(hz, RATE, 217_000), &ambix_gains(order, 0.0, 0.0));
        let ears =
            play_changing(&mut player, scene_of(ambix(order)), (&wave, 256), |scene, end| {
                let seconds = (end / interval * interval) as f32 / RATE as f32;
                scene.listener.orientation = Orientation::new(90.0 * seconds, 0.0, 0.0);
            });
        let noise_db = motion_noise_db(&ears.left, hz, RATE);
        println!("order {order}, {hz} Hz, every {interval} samples: {noise_db:.1} dB");
        assert!(noise_db < most_db, "order {order}, {hz} Hz, every {interval}: {noise_db} dB");
    }
}

#[test]
fn no_change_to_a_field_clicks() {
    let wave = encoded(&sine(440.0, RATE, 24_000), &ambix_gains(3, 50.0, 20.0));
    let changes: [fn(&mut Scene); 6] = [
        |scene| scene.listener.orientation = Orientation::new(180.0, 30.0, 0.0),
        |scene| scene.listener.head_size = 1.3,
        |scene| scene.sources[0].place = Place::Angles(Direction::new(-90.0, 60.0), 4.0),
        |scene| scene.sources[0].kind = ambix(1),
        |scene| scene.sources[0].kind = SourceKind::Point,
        |scene| scene.sources.clear(),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let ears = play_changing(&mut kemar(), scene_of(ambix(3)), (&wave, 256), |scene, end| {
            *scene = scene_of(ambix(3));
            if (8000..16_000).contains(&end) {
                change(scene);
            }
        });
        let click_db = ears.part(2000..24_000).click_db(RATE);
        assert!(click_db < -61.0, "change {number}: {click_db} dB");
        assert!(
            ears.part(21_000..24_000).difference_db(
                &play(&mut kemar(), &scene_of(ambix(3)), &wave).part(21_000..24_000)
            ) < -100.0
        );
    }
}

#[test]
fn fields_add_up_at_any_block_length_and_whatever_garbage_comes() {
    let mut inputs: Vec<_> = (0..24).map(|seed| noise(seed, 3000)).collect();
    let mut all = Scene::default();
    let mut sum = Ears::silence(3000);
    for (channel, order, azimuth) in [(0, 1, 30.0), (4, 3, -100.0), (20, 1, 170.0)] {
        let mut alone = Scene::default();
        let place = Place::Angles(Direction::new(azimuth, 10.0), 1.0);
        alone.sources.push(Source::new(channel, ambix(order), place));
        let ears = play(&mut kemar(), &alone, &inputs);
        sum.left.iter_mut().zip(&ears.left).for_each(|(sum, sample)| *sum += sample);
        sum.right.iter_mut().zip(&ears.right).for_each(|(sum, sample)| *sum += sample);
        all.sources.append(&mut alone.sources);
    }
    for (variant, block) in
        Variant::on_processor().filter(|variant| variant.form.is_none()).zip([1, 37, 64, 3000])
    {
        let mut player = player(&kemar_at(RATE, None), variant, block);
        let error = play_changing(&mut player, all.clone(), (&inputs, block), |_, _| {})
            .difference_db(&sum);
        assert!(error < -100.0, "block {block}: {error} dB");
    }
    (inputs[0][5], inputs[7][900]) = (f32::NAN, f32::INFINITY);
    assert!(play(&mut kemar(), &all, &inputs).peak() < 10.0);
}

#[test]
fn a_field_fills_the_room_and_ends_within_its_tail() {
    let (mut player, mut scene) = (kemar(), scene_of(ambix(2)));
    let wave = encoded(&impulse(24_000), &ambix_gains(2, 10.0, 0.0));
    let dry = play(&mut player, &scene, &wave);
    assert_eq!(dry.part(player.renderer().tail_samples() + 256..24_000).peak(), 0.0);
    assert!(player.renderer().is_at_rest());
    scene.room = Some(Room::preset("chamber").unwrap());
    let mut point = scene_of(SourceKind::Point);
    point.room = scene.room;
    let [late, of_point] =
        [scene, point].map(|scene| play(&mut player, &scene, &wave).part(9000..24_000));
    assert!(db(late.energy() / of_point.energy()).abs() < 0.5);
}

#[test]
fn a_beam_takes_a_wave_from_its_own_direction_whole_and_little_from_behind() {
    let fuma = fuma_gains(70.0, -20.0).to_vec();
    for (format, gains) in
        [(Ambisonics::ambix(7), ambix_gains(7, 70.0, -20.0)), (Ambisonics::fuma(3), fuma)]
    {
        let [ahead, behind] = [(70.0, -20.0), (-110.0, 20.0)].map(|(azimuth, elevation)| {
            let beam = format.unwrap().beam(Direction::new(azimuth, elevation));
            beam.iter().zip(&gains).map(|(weight, gain)| weight * gain).sum::<f32>()
        });
        assert!((ahead - 1.0).abs() < 1e-5 && behind.abs() < 0.1, "{ahead}, {behind}");
    }
}
