//! The room, measured as an acoustician would.

use earfield_dsp::{Direction, Room};
use earfield_measure::{
    Ears, band, db, decay_seconds, echo_density, impulse, mean, noise, sine, sphere,
};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play, response};

/// The response of the room alone, and that of the direct sound.
fn room_and_direct(
    variant: Variant,
    rate: f64,
    room: Room,
    azimuth: f32,
    metres: f32,
) -> (Ears, Ears) {
    let mut renderer = variant.renderer(&kemar_at(rate, variant.form), 1, 256);
    renderer.set_distance(0, metres);
    let direct = response(&mut renderer, azimuth, 0.0);
    renderer.set_room(Some(room));
    let mut all = response(&mut renderer, azimuth, 0.0);
    for (ear, direct) in [(&mut all.left, &direct.left), (&mut all.right, &direct.right)] {
        ear.iter_mut().zip(direct).for_each(|(sample, direct)| *sample -= direct);
    }
    (all, direct)
}

fn room_alone(rate: f64, room: Room) -> Ears {
    room_and_direct(Variant::convolution(), rate, room, 30.0, 1.0).0
}

#[test]
fn the_decay_time_is_the_setting() {
    for (rate, size, decay) in [
        (RATE, 3.5, 0.2),
        (RATE, 7.0, 0.4),
        (48_000.0, 12.0, 1.0),
        (96_000.0, 24.0, 2.0),
        (22_050.0, 5.0, 3.0),
        (RATE, 30.0, 6.0),
    ] {
        let left = room_alone(rate, Room::new(0.0, size, decay)).left;
        let measured = [
            decay_seconds(&band(&left, 350.0, 1400.0, rate), rate),
            decay_seconds(&band(&left, 20.0, 4000.0, rate), rate),
        ];
        println!(
            "decay {decay} s: {:.3} s in the middle octaves, {:.3} s up to 4 kHz",
            measured[0], measured[1]
        );
        assert!(measured.iter().all(|seconds| (seconds / f64::from(decay) - 1.0).abs() <= 0.1));
    }
}

#[test]
fn the_highest_octave_dies_sooner() {
    let left = room_alone(RATE, Room::new(0.0, 12.0, 1.0)).left;
    let seconds = decay_seconds(&band(&left, 10_000.0, 20_000.0, RATE), RATE);
    // At 10 kHz the walls add 21 dB a second to the 60, and the air 55.
    assert!((0.37..0.55).contains(&seconds), "{seconds} s");
}

#[test]
fn the_presets_are_those_in_the_manual() {
    let published = [
        (-18.0, 3.5, 0.2),
        (-14.0, 7.0, 0.4),
        (-12.0, 12.0, 1.0),
        (-12.0, 24.0, 2.0),
        (-10.0, 30.0, 4.5),
    ];
    let rooms = Room::preset_names().map(|name| Room::preset(name).unwrap());
    assert!(rooms.map(|room| (room.level_db, room.size, room.decay)).eq(published));
}

#[test]
fn the_tail_is_dense_and_has_no_ringing_tone() {
    let measure = |name| {
        let room = Room::preset(name).unwrap();
        let left = room_alone(RATE, room).left;
        let density = |ms: usize| echo_density(&left[ms * 441 / 10..][..882]);
        let later = mean((120..260).step_by(20).map(density));
        // Noise with the same decay is the measure of how even the spectrum can be.
        let envelope =
            |(n, x): (usize, &f32)| x * 0.001_f32.powf(n as f32 / RATE as f32 / room.decay);
        let ideal: Vec<f32> = noise(1, left.len()).iter().enumerate().map(envelope).collect();
        let [peak, ideal_peak] =
            [&left, &ideal].map(|tail| earfield_measure::highest_peak_db(&tail[5000..], RATE));
        println!(
            "{name}: echo density {:.2} at 80 ms, {later:.3} later; highest peak {peak:.1} dB, of noise {ideal_peak:.1} dB",
            density(80)
        );
        (density(80), later, peak - ideal_peak)
    };
    for (early, later, excess_db) in Room::preset_names().map(measure).collect::<Vec<_>>() {
        assert!((0.87..1.1).contains(&early) && (0.91..1.02).contains(&later) && excess_db < 3.0);
    }
}

#[test]
fn the_two_ears_are_as_alike_as_in_a_diffuse_field() {
    let tail = room_alone(RATE, Room::new(0.0, 10.0, 6.0)).part(8000..200_000);
    let mut renderer = Variant::convolution().kemar(1, 256);
    let mut field = Ears::default();
    sphere(300).for_each(|(a, e)| field.append(&response(&mut renderer, a, e)));
    for hz in [100.0, 200.0, 400.0, 800.0, 1600.0, 3200.0] {
        let (heard, diffuse) = (tail.coherence(hz, RATE), field.coherence(hz, RATE));
        println!(
            "coherence at {hz} Hz: {heard:.2}, and of the head in a diffuse field {diffuse:.2}"
        );
        assert!((heard - diffuse).abs() < 0.15);
    }
}

#[test]
fn the_direct_sound_gives_way_to_the_room_with_distance_in_every_engine() {
    for variant in Variant::engines() {
        let ratios = [0.5, 1.0, 2.0, 4.0, 16.0].map(|metres| {
            let (room, direct) =
                room_and_direct(variant, RATE, Room::new(0.0, 12.0, 0.3), 30.0, metres);
            let middle = |ears: &Ears| {
                ears.both()
                    .map(|ear| earfield_measure::energy(&band(ear, 250.0, 4000.0, RATE)))
                    .iter()
                    .sum::<f64>()
            };
            db(middle(&direct) / middle(&room))
        });
        println!("direct to room, {variant:?}: {ratios:.1?} dB");
        let published = [6.0, 0.0, -6.0, -12.0, -24.0];
        assert!(ratios.iter().zip(published).all(|(ratio, figure)| (ratio - figure).abs() <= 0.5));
    }
}

#[test]
fn a_reflection_follows_its_source() {
    // 3 m to the left in a room of 10 m, the wall is 0.666 m beyond: the first reflection of all.
    for (azimuth, detour_metres) in [(90.0, 1.332), (-90.0, 2.268)] {
        let (room, direct) =
            room_and_direct(Variant::convolution(), RATE, Room::new(0.0, 10.0, 1.0), azimuth, 3.0);
        let near_ear =
            |ears: &Ears| if azimuth > 0.0 { ears.left.clone() } else { ears.right.clone() };
        let peak = |samples: &[f32]| {
            (0..samples.len()).max_by(|&a, &b| samples[a].total_cmp(&samples[b])).unwrap()
        };
        let (expected, arrival) =
            ((detour_metres / 343.0 * RATE) as usize, peak(&near_ear(&direct)));
        let around = arrival + expected - 20..arrival + expected + 20;
        assert!(peak(&near_ear(&room)[around.clone()]).abs_diff(20) <= 1);
        assert!(room.part(around).ild_db() * f64::from(azimuth.signum()) > 6.0);
    }
}

#[test]
fn the_reported_tail_holds_the_room_and_then_all_is_silent() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    let dry_tail = renderer.tail_samples();
    renderer.set_room(Some(Room::new(0.0, 30.0, 1.0)));
    let tail = renderer.tail_samples();
    let ears = play(&mut renderer, &[impulse(tail + 10_000)], 256, |_, _| {});
    assert!(db(ears.part(tail..tail + 10_000).energy() / ears.energy()) < -80.0);
    assert!(ears.part(tail + 2000..tail + 10_000).peak() == 0.0 && renderer.is_at_rest());
    renderer.set_room(None);
    assert_eq!(renderer.tail_samples(), dry_tail);
}

#[test]
fn a_room_does_not_depend_on_the_block_length_nor_click_when_it_changes() {
    let render = |input: Vec<f32>, block: usize, later: Room| {
        play(&mut Variant::convolution().kemar(1, block), &[input], block, |renderer, end| {
            renderer.set_direction(0, Direction::new(40.0, 10.0));
            renderer.set_distance(0, 2.0);
            renderer.set_room(Some(if end > 20_000 { later } else { Room::new(0.0, 5.0, 0.2) }));
        })
    };
    let still = |block| render(noise(1, 20_000), block, Room::default());
    for block in [1, 37, 5000] {
        assert!(still(block).difference_db(&still(256)) < -90.0, "{block}");
    }
    for block in [64, 1024] {
        let click = render(sine(440.0, RATE, 30_000), block, Room::new(6.0, 30.0, 6.0))
            .part(15_000..30_000)
            .click_db(RATE);
        println!("click, a change of room, block {block}: {click:.1} dB");
        assert!(click <= guard_db(-64.0));
    }
}
