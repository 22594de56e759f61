//! The late reverb with music: held notes, long tails, and channels in opposite phase.

use earfield_dsp::{Direction, Layout, Place, Room, Scene, Source, SourceKind};
use earfield_measure::{
    Ears, band, db, decay_seconds, drums, energy, gain_at, held_chord, impulse, noise, sine,
};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play_changing, play_scene, scaled, scene_of};

const SECOND: usize = RATE as usize;

fn in_room(mut scene: Scene, room: Room, inputs: &[Vec<f32>]) -> Ears {
    scene.room = Some(room);
    play_scene(&mut Variant::convolution().player(&kemar_at(RATE, None), 6, 256), &scene, inputs)
}

fn point() -> Scene {
    scene_of(SourceKind::Point, 20.0, 4.0)
}

/// The left ear's response at `rate`, once the reflections have passed.
fn tail_of(room: Room, rate: f64) -> Vec<f32> {
    let (mut scene, len) = (point(), (f64::from(room.tail_seconds()) * rate) as usize);
    scene.room = Some(room);
    let mut player = Variant::convolution().player(&kemar_at(rate, None), 1, 256);
    play_scene(&mut player, &scene, &[impulse(len)]).left.split_off((0.12 * rate) as usize)
}

fn decay_at(tail: &[f32], hz: f64, rate: f64) -> f64 {
    // One pass would let the longer tail of lower frequencies through.
    let third = (0..8).fold(tail.to_vec(), |tail, _| band(&tail, hz / 1.12, hz * 1.12, rate));
    decay_seconds(&third, rate)
}

#[test]
fn a_held_note_stays_where_it_is_in_every_room() {
    let notes = [220.0, 330.0, 440.0, 660.0, 880.0, 1320.0, 1760.0];
    let chord = [held_chord(&notes, RATE, 12 * SECOND)];
    for name in Room::preset_names() {
        let ears = in_room(point(), Room::preset(name).unwrap(), &chord);
        // Each note has a whole number of cycles in a tenth of a second.
        let swing = |&hz: &f64| {
            let tenths = (60..120).map(|tenth| ears.part(tenth * 4410..(tenth + 1) * 4410));
            let sides: Vec<f64> = tenths
                .map(|ears| db(gain_at(&ears.left, hz, RATE) / gain_at(&ears.right, hz, RATE)))
                .collect();
            sides.iter().copied().fold(f64::MIN, f64::max)
                - sides.into_iter().fold(f64::MAX, f64::min)
        };
        let widest = notes.iter().map(swing).fold(0.0, f64::max);
        println!("{name}: a held note swings between the ears by {widest:.3} dB");
        assert!(widest < 0.1, "{name}");
    }
}

#[test]
fn the_room_is_the_same_whenever_a_track_starts() {
    let (hall, hits) = (Room::preset("hall").unwrap(), drums(RATE, 2 * SECOND));
    let at_once = in_room(point(), hall, std::slice::from_ref(&hits));
    for wait in [1, 777, 100_001] {
        let later = in_room(point(), hall, &[[vec![0.0; wait], hits.clone()].concat()]);
        let difference = later.part(wait..wait + hits.len()).difference_db(&at_once);
        println!("drums in the hall, {wait} samples later: {difference:.0} dB");
        assert!(difference < -100.0);
    }
}

#[test]
fn air_shortens_the_highs_of_a_long_tail_as_iso_9613_says() {
    let mut church = Room::preset("church").unwrap();
    church.damping = 0.0;
    for rate in [RATE, 96_000.0] {
        let tail = tail_of(church, rate);
        // The standard's table at 20 °C and 50 %, in dB a kilometre. At 1 kHz the setting holds.
        for (hz, db_a_kilometre) in [(1000.0, 0.0), (4000.0, 29.4), (8000.0, 104.0)] {
            let expected = 60.0 / (60.0 / 4.5 + 0.343 * db_a_kilometre);
            let seconds = decay_at(&tail, hz, rate);
            println!("the church at {hz} Hz: {seconds:.2} s, and by the standard {expected:.2} s");
            assert!((seconds / expected - 1.0).abs() < 0.15, "{hz} Hz at {rate} Hz");
        }
    }
}

#[test]
fn a_long_tail_has_no_repeats() {
    for name in ["hall", "church"] {
        let room = Room::preset(name).unwrap();
        let tail = band(&tail_of(room, RATE), 200.0, 4000.0, RATE);
        // Each 20 ms against the mean in dB of the 300 ms around it, which takes the decay out.
        let levels: Vec<f64> =
            tail[..SECOND * 3 / 2].chunks(882).map(|part| db(energy(part))).collect();
        let bump =
            |around: &[f64]| (around[7] - earfield_measure::mean(around.iter().copied())).abs();
        let bumps: Vec<f64> = levels.windows(15).map(bump).collect();
        let usual = earfield_measure::mean(bumps.iter().map(|bump| bump * bump)).sqrt();
        let worst = bumps.into_iter().fold(0.0, f64::max);
        println!(
            "{name}: the tail's envelope is off its decay by {usual:.2} dB, and at most {worst:.1} dB"
        );
        assert!(usual < 0.9 && worst < 2.5, "{name}");
    }
}

#[test]
fn damping_shortens_the_highs_and_leaves_the_middle() {
    let decays = [0.0, 0.25, 0.5, 1.0].map(|damping| {
        let mut chamber = Room::preset("chamber").unwrap();
        chamber.damping = damping;
        let tail = tail_of(chamber, RATE);
        let level = db(energy(&band(&tail, 800.0, 1250.0, RATE)));
        (level, decay_at(&tail, 1000.0, RATE), decay_at(&tail, 6000.0, RATE))
    });
    println!(
        "the chamber's level and decay at 1 kHz and its decay at 6 kHz, by damping: {decays:.2?}"
    );
    for &(level, middle, _) in &decays {
        assert!((level - decays[0].0).abs() < 0.3 && (middle - 1.0).abs() < 0.1);
    }
    assert!(decays.is_sorted_by(|less, more| more.2 < 0.95 * less.2) && decays[3].2 < 0.4);
}

#[test]
fn pre_delay_holds_back_the_late_reverb_alone() {
    let response = |ms: f32| {
        let mut studio = Room::default();
        studio.pre_delay_ms = ms;
        in_room(point(), studio, &[impulse(SECOND)])
    };
    // The studio's reflections end after 25 ms.
    let (plain, later, shift) = (response(0.0), response(200.0), SECOND / 5);
    assert!(later.part(0..400).difference_db(&plain.part(0..400)) < -100.0);
    assert!(db(later.part(2000..shift).energy() / plain.energy()) < -120.0);
    assert!(
        later.part(2000 + shift..20_000 + shift).difference_db(&plain.part(2000..20_000)) < -80.0
    );
}

#[test]
fn damping_and_pre_delay_change_without_a_click() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    for block in [64, 1024] {
        let change = |scene: &mut Scene, end: usize| {
            let room = scene.room.insert(Room::new(0.0, 7.0, 0.4));
            (room.damping, room.pre_delay_ms) =
                if end > 40_000 { (1.0, 137.0) } else { (0.0, 0.0) };
        };
        let ears =
            play_changing(&mut player, &point(), &[sine(440.0, RATE, 60_000)], block, change);
        let click = ears.part(35_000..60_000).click_db(RATE);
        println!("click, a change of damping and pre-delay, block {block}: {click:.1} dB");
        assert!(click <= guard_db(-64.0));
    }
}

#[test]
fn a_longer_decay_brings_no_old_sound_back_and_a_shorter_one_holds_soon() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    let song = [[noise(1, 2 * SECOND), vec![0.0; 2 * SECOND]].concat()];
    // The decay changes a tenth of a second after the song has ended.
    let mut levels_db = |before: f32, after: f32| {
        let change = |scene: &mut Scene, end: usize| {
            scene.room = Some(Room::new(0.0, 7.0, if end < 21 * 4410 { before } else { after }));
        };
        let ears = play_changing(&mut player, &point(), &song, 256, change);
        let tenth =
            |number: usize| db(ears.part(number * 4410..(number + 1) * 4410).energy() + 1e-30);
        let loudest = |tenths: std::ops::Range<usize>| tenths.map(tenth).fold(f64::MIN, f64::max);
        [loudest(21..40), loudest(30..40)].map(|level| level - tenth(19))
    };
    let (longer, shorter) = (levels_db(0.4, 6.0), levels_db(6.0, 0.4));
    println!(
        "the tail after a longer decay, and a second later: {longer:.0?} dB; after a shorter one: {shorter:.0?} dB"
    );
    assert!(longer[0] < -10.0 && shorter[1] < -50.0);
}

#[test]
fn channels_in_opposite_phase_fill_the_room_wherever_they_stand() {
    let burst = [noise(1, SECOND / 4), vec![0.0; 2 * SECOND]].concat();
    let tail_db = |scene: &Scene, signs: [f32; 2]| {
        let inputs = signs.map(|sign| scaled(&burst, sign));
        let ears = in_room(scene.clone(), Room::preset("hall").unwrap(), &inputs);
        db(ears.part(SECOND / 2..burst.len()).energy())
    };
    let mut two_points = scene_of(SourceKind::Point, 30.0, 1.0);
    let on_the_right = Place::Angles(Direction::new(-30.0, 0.0), 1.0);
    two_points.sources.push(Source::new(1, SourceKind::Point, on_the_right));
    let pair = |width, azimuth| scene_of(SourceKind::Pair(width), azimuth, 1.0);
    let bed = scene_of(SourceKind::Bed(Layout::named("5.1").unwrap()), 0.0, 1.0);
    for scene in [pair(60.0, 0.0), pair(60.0, 90.0), pair(180.0, -140.0), bed, two_points] {
        let loss = tail_db(&scene, [1.0, -1.0]) - tail_db(&scene, [1.0, 1.0]);
        println!("the tail in opposite phase, over that in phase: {loss:.1} dB");
        assert!((-3.6..0.0).contains(&loss), "{scene:?}");
    }
    let of_a_point = tail_db(&point(), [1.0, 0.0]);
    for (scene, signs, level) in [
        (scene_of(SourceKind::Point, -90.0, 1.0), [1.0, 0.0], 0.0),
        (pair(0.0, 20.0), [1.0, 1.0], 0.0),
        (pair(60.0, 20.0), [1.0, 1.0], -0.9),
        (pair(60.0, 20.0), [2.0, 0.0], 0.9),
    ] {
        assert!((tail_db(&scene, signs) - of_a_point - level).abs() < 0.3, "{scene:?}");
    }
}
