//! Centre: what a pair's channels share, against one source between them.

use earfield_dsp::{
    ChannelOrder, Direction, Head, Hrtf, Layout, Orientation, Place, Player, Room, Scene, Source,
    SourceKind,
};
use earfield_measure::{
    Ears, db, drums, gain_at, held_chord, impulse, motion_noise_db, noise, sine, voice, wide_pad,
};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play_changing, play_scene, scaled, scene_of};

const SECOND: usize = RATE as usize;

fn player() -> Player {
    Variant::convolution().player(&kemar_at(RATE, None), 2, 256)
}

fn pair(width: f32, azimuth: f32, centre: f32) -> Scene {
    let mut scene = scene_of(SourceKind::Pair(width), azimuth, 1.0);
    scene.sources[0].centre = centre;
    scene
}

fn sum(first: &[f32], second: &[f32]) -> Vec<f32> {
    first.iter().zip(second).map(|(first, second)| first + second).collect()
}

/// How far `signal` in both channels of the scene's pair is from one source there, in the worst third of an octave.
fn error_db(player: &mut Player, scene: &Scene, signal: &[f32], rate: f64) -> f64 {
    let mut one = scene.clone();
    one.sources[0].kind = SourceKind::Point;
    let inputs = [signal.to_vec(), signal.to_vec()];
    play_scene(player, scene, &inputs).worst_third_db(&play_scene(player, &one, &inputs), rate)
}

#[test]
fn what_the_channels_share_has_the_tone_of_one_source_at_any_width_and_azimuth() {
    let built_in = |name| Head::new(&Hrtf::built_in(name).unwrap(), RATE).unwrap();
    let heads = [
        kemar_at(RATE, None),
        built_in("listen-1040"),
        kemar_at(RATE, None).with_tone(0.4).unwrap(),
    ];
    assert!(error_db(&mut player(), &pair(60.0, 0.0, 0.0), &impulse(4096), RATE) > 7.0);
    let mut worst = 0.0_f64;
    for head in heads {
        let (mut player, mut errors) = (Variant::convolution().player(&head, 2, 256), Vec::new());
        for width in [10.0, 33.0, 60.0, 90.0, 120.0, 180.0] {
            for azimuth in [0.0, 17.0, -45.0, 62.0, 90.0, -133.0, 180.0] {
                errors.push(error_db(
                    &mut player,
                    &pair(width, azimuth, 1.0),
                    &impulse(4096),
                    RATE,
                ));
            }
        }
        let [usual, most] =
            [50.0, 100.0].map(|percent| earfield_measure::percentile(errors.clone(), percent));
        println!(
            "a pair's centre against one source: usually {usual:.2} dB, and at worst {most:.2} dB"
        );
        worst = worst.max(most);
    }
    assert!(worst < 1.5);
}

#[test]
fn a_voice_is_whole_with_every_engine_and_instruction_set() {
    let singer = voice(RATE, SECOND / 2);
    for variant in Variant::all() {
        let mut player = variant.player(&kemar_at(RATE, variant.form), 2, 256);
        let error = error_db(&mut player, &pair(60.0, 0.0, 1.0), &singer, RATE);
        println!("a centred voice against one source, {variant:?}: {error:.2} dB");
        assert!(error < 1.5, "{variant:?}");
    }
}

#[test]
fn it_follows_the_head_the_distance_the_tone_and_the_sample_rate() {
    let changes: [fn(&mut Scene); 7] = [
        |scene| scene.listener.orientation = Orientation::new(70.0, 20.0, 30.0),
        |scene| {
            (scene.listener.orientation, scene.sources[0].is_head_locked) =
                (Orientation::new(70.0, 0.0, 0.0), true)
        },
        |scene| scene.listener.head_size = 1.3,
        |scene| scene.sources[0].place = Place::Angles(Direction::new(20.0, 40.0), 0.2),
        |scene| scene.sources[0].place = Place::Position([20.0, -10.0, -5.0]),
        |scene| (scene.sources[0].tone, scene.sources[0].direct_bass_hz) = (0.0, Some(150.0)),
        |scene| scene.room = earfield_dsp::Sound::NATURAL.room,
    ];
    let mut errors = changes
        .map(|change| {
            let mut scene = pair(60.0, 0.0, 1.0);
            change(&mut scene);
            error_db(&mut player(), &scene, &impulse(SECOND / 2), RATE)
        })
        .to_vec();
    errors.extend([32_000.0, 96_000.0, 192_000.0].map(|rate| {
        let mut player = Variant::convolution().player(&kemar_at(rate, None), 2, 256);
        error_db(&mut player, &pair(60.0, 0.0, 1.0), &impulse(16_384), rate)
    }));
    println!(
        "a pair's centre against one source, in other scenes and at other rates: {errors:.2?} dB"
    );
    assert!(errors.iter().all(|&error| error < 1.5));
}

#[test]
fn a_sound_on_one_side_or_unlike_in_the_two_stays_as_it_was() {
    let (hits, len) = (drums(RATE, SECOND), 3 * SECOND);
    let with_and_without = |inputs: &[Vec<f32>]| {
        [1.0, 0.0].map(|centre| play_scene(&mut player(), &pair(60.0, 0.0, centre), inputs))
    };
    for gains in [[1.0, 0.0], [0.0, 1.0], [1.0, -1.0]] {
        let [with, without] = with_and_without(&gains.map(|gain| scaled(&hits, gain)));
        assert!(with.difference_db(&without) < -120.0, "{gains:?}");
    }
    for (name, inputs) in
        [("noise", [noise(1, len), noise(2, len)]), ("a wide pad", wide_pad(RATE, len))]
    {
        let [with, without] = with_and_without(&inputs);
        let change = with.worst_third_db(&without, RATE);
        println!("Centre changes {name} by {change:.2} dB");
        assert!(change < 0.5, "{name}");
    }
}

#[test]
fn a_voice_enters_and_leaves_a_wide_pad_and_nothing_pumps() {
    let (pad, sung) = (wide_pad(RATE, 5 * SECOND), SECOND..3 * SECOND);
    for gain in [1.0, 4.0] {
        let singer =
            [vec![0.0; sung.start], scaled(&voice(RATE, sung.len()), gain), vec![0.0; 2 * SECOND]]
                .concat();
        let mix = play_scene(
            &mut player(),
            &pair(60.0, 0.0, 1.0),
            &pad.each_ref().map(|side| sum(side, &singer)),
        );
        // The pad as it was, and the voice as one source.
        let alone = play_scene(&mut player(), &pair(60.0, 0.0, 0.0), &pad);
        let whole = play_scene(&mut player(), &scene_of(SourceKind::Point, 0.0, 1.0), &[singer]);
        let ideal =
            Ears { left: sum(&alone.left, &whole.left), right: sum(&alone.right, &whole.right) };
        let change = |range: std::ops::Range<usize>| {
            mix.part(range.clone()).worst_third_db(&ideal.part(range), RATE)
        };
        let (during, after) =
            (change(sung.clone()), change(sung.end + SECOND / 10..sung.end + SECOND / 2));
        let tenths = (0..50).map(|tenth| tenth * 4410..(tenth + 1) * 4410);
        let width =
            |ears: &Ears| earfield_measure::energy(&sum(&ears.left, &scaled(&ears.right, -1.0)));
        let pumping = tenths
            .map(|range| db(width(&mix.part(range.clone())) / width(&alone.part(range))).abs())
            .fold(0.0, f64::max);
        println!(
            "a voice in a pad: {during:.2} dB off while it sings and {after:.2} dB after; the pad's sides move by {pumping:.3} dB"
        );
        assert!(during < 1.5 && after < 1.0 && pumping < 0.1);
    }
}

#[test]
fn between_a_voices_harmonics_a_sound_on_one_side_stays_and_a_wide_one_rises_a_little() {
    let harmonics: Vec<f64> = (1..=20).map(|number| 220.0 * f64::from(number)).collect();
    let (singer, silence) = (held_chord(&harmonics, RATE, SECOND), vec![0.0; SECOND]);
    let between = [1430.0, 1870.0, 2090.0];
    // The other side's notes are 10 Hz higher, so the sides share nothing.
    let [left, right] = [0.0, 10.0]
        .map(|shift| scaled(&held_chord(&between.map(|hz| hz + shift), RATE, SECOND), 0.7));
    for (name, right, most_db) in [("one side", &silence, 0.5), ("both sides", &right, 3.0)] {
        let [with, without] = [&singer, &silence].map(|singer| {
            let inputs = [sum(&left, singer), sum(right, singer)];
            play_scene(&mut player(), &pair(60.0, 0.0, 1.0), &inputs).part(SECOND / 2..SECOND)
        });
        let power = |ears: &Ears, hz: f64| {
            ears.both().map(|ear| gain_at(ear, hz, RATE)).iter().sum::<f64>()
        };
        let changes = between.map(|hz| db(power(&with, hz) / power(&without, hz)));
        println!("a voice changes notes on {name} by {changes:.1?} dB");
        assert!(changes.iter().all(|change| change.abs() < most_db), "{name}");
    }
}

#[test]
fn short_hits_over_dither_are_whole_from_the_second_on() {
    let burst =
        |(index, hiss): (usize, f32)| hiss * (-((index % (SECOND / 2)) as f32) / 200.0).exp();
    let hits: Vec<f32> = noise(3, 3 * SECOND).into_iter().enumerate().map(burst).collect();
    let inputs = [1, 2].map(|seed| sum(&hits, &scaled(&noise(seed, hits.len()), 1e-4)));
    let [of_pair, of_one] = [pair(60.0, 0.0, 1.0), scene_of(SourceKind::Point, 0.0, 1.0)]
        .map(|scene| play_scene(&mut player(), &scene, &inputs).part(SECOND / 4..hits.len()));
    let error = of_pair.worst_third_db(&of_one, RATE);
    println!("short hits over dither against one source: {error:.2} dB");
    assert!(error < 1.5);
}

#[test]
fn it_has_no_latency_and_depends_neither_on_blocks_nor_on_threads_nor_on_the_start() {
    let onset = |centre| {
        let ears =
            play_scene(&mut player(), &pair(60.0, 0.0, centre), &[impulse(512), impulse(512)]);
        ears.left.iter().position(|sample| sample.abs() > 0.2 * ears.peak()).unwrap()
    };
    assert!(onset(1.0).abs_diff(onset(0.0)) <= 1);

    let (hits, pad) = (drums(RATE, SECOND), wide_pad(RATE, SECOND / 3));
    let song = pad.map(|side| sum(&hits, &[side, vec![0.0; SECOND]].concat()));
    let render = |block: usize, threads: usize, wait: usize| {
        let mut settings = Variant::convolution().settings(2, block);
        settings.threads = threads;
        let (mut player, _) = Player::new(&kemar_at(RATE, None), &settings).unwrap();
        let inputs = song.each_ref().map(|side| [&vec![0.0; wait][..], side].concat());
        play_changing(&mut player, &pair(90.0, 20.0, 1.0), &inputs, block, |_, _| {})
            .part(wait..wait + SECOND)
    };
    for (block, threads, wait) in [(1, 1, 0), (37, 1, 1234), (5000, 2, 0)] {
        let difference = render(block, threads, wait).difference_db(&render(256, 1, 0));
        assert!(difference < -115.0, "block {block}: {difference} dB");
    }
}

#[test]
fn the_front_of_a_bed_is_a_pair_in_any_order_and_a_muted_side_leaves_the_other_alone() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 6, 256);
    let one = play_scene(
        &mut player,
        &scene_of(SourceKind::Point, 0.0, 1.0),
        &[scaled(&impulse(4096), 2.0)],
    );
    for order in [ChannelOrder::Wav, ChannelOrder::Film] {
        let layout = Layout::named("5.1").unwrap().in_order(order).unwrap();
        let speakers = layout.speakers().iter();
        let inputs: Vec<_> = speakers
            .clone()
            .map(|speaker| {
                scaled(
                    &impulse(4096),
                    (speaker.direction.azimuth().abs() == 30.0 && !speaker.is_lfe).into(),
                )
            })
            .collect();
        let mut apart = Scene::default();
        apart.sources = speakers
            .map(|speaker| {
                Source::new(speaker.channel, SourceKind::Speaker(*speaker), Place::default())
            })
            .collect();
        for mut scene in [scene_of(SourceKind::Bed(layout.clone()), 0.0, 1.0), apart.clone()] {
            scene.sources.iter_mut().for_each(|source| source.centre = 1.0);
            assert!(play_scene(&mut player, &scene, &inputs).worst_third_db(&one, RATE) < 1.5);
        }
        apart.sources[0].gain = 0.0;
        let plain = play_scene(&mut player, &apart, &inputs);
        apart.sources.iter_mut().for_each(|source| source.centre = 1.0);
        assert_eq!(play_scene(&mut player, &apart, &inputs), plain);
    }
}

#[test]
fn a_quick_change_of_width_leaves_little_boost_behind() {
    for (hz, seconds) in [(1600.0, 0.001), (1600.0, 0.1), (3300.0, 0.1), (3300.0, 1.0)] {
        let tone = [sine(hz, RATE, 2 * SECOND), sine(hz, RATE, 2 * SECOND)];
        let narrow = |scene: &mut Scene, end: usize| {
            let done = ((end as f32 / RATE as f32 - 0.5) / seconds).clamp(0.0, 1.0);
            scene.sources[0].kind = SourceKind::Pair(60.0 - 60.0 * done);
        };
        let ears = play_changing(&mut player(), &pair(60.0, 0.0, 1.0), &tone, 256, narrow);
        let level = |start: usize| db(ears.part(start..start + 882).energy());
        let swell =
            (20_000..80_000).step_by(220).map(level).fold(f64::MIN, f64::max) - level(85_000);
        println!("a tone of {hz} Hz swells by {swell:.1} dB as the width closes in {seconds} s");
        assert!(swell < 5.0);
    }
}

#[test]
fn a_centred_tone_moves_cleanly_and_no_change_clicks() {
    for (hz, updates_a_second) in [(1000.0, RATE), (4000.0, RATE), (1000.0, 30.0), (4000.0, 30.0)] {
        let tone = [sine(hz, RATE, 200_000), sine(hz, RATE, 200_000)];
        let [with, without] = [1.0, 0.0].map(|centre| {
            let circle = |scene: &mut Scene, end: usize| {
                let seconds = (end as f64 / RATE * updates_a_second).floor() / updates_a_second;
                scene.sources[0].place =
                    Place::Angles(Direction::new(90.0 * seconds as f32, 0.0), 1.0);
            };
            motion_noise_db(
                &play_changing(&mut player(), &pair(60.0, 0.0, centre), &tone, 256, circle).left,
                hz,
                RATE,
            )
        });
        println!(
            "a pair's motion noise at {hz} Hz, {updates_a_second} updates a second: {with:.1} dB, and without Centre {without:.1} dB"
        );
        assert!(with < without + 1.0);
    }
    for block in [64, 1024] {
        let change = |scene: &mut Scene, end: usize| {
            let (width, centre) =
                [(180.0, 0.0), (180.0, 1.0), (0.0, 1.0), (180.0, 0.5), (180.0, 0.0), (180.0, 0.0)]
                    [end / 10_000];
            *scene = pair(width, 0.0, centre);
            scene.room = Some(Room::default());
        };
        let tone = [sine(440.0, RATE, 50_000), sine(440.0, RATE, 50_000)];
        let click = play_changing(&mut player(), &Scene::default(), &tone, block, change)
            .part(8000..50_000)
            .click_db(RATE);
        println!("click, a change of Centre or of the width, block {block}: {click:.1} dB");
        assert!(click <= guard_db(-64.0));
    }
}
