//! Direct Bass.

use earfield_dsp::{Head, Hrtf, Room, Scene, SourceKind};
use earfield_measure::{Ears, band, db, difference_db, drums, energy, gain_at, impulse, sine};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play_changing, play_scene, scene_of};

fn with_bass(azimuth: f32, metres: f32, cutoff_hz: Option<f32>) -> Scene {
    let mut scene = scene_of(SourceKind::Point, azimuth, metres);
    scene.sources[0].direct_bass_hz = cutoff_hz;
    scene
}

fn level_db(ears: &Ears, hz: f64) -> f64 {
    db(ears.both().map(|ear| gain_at(ear, hz, RATE)).iter().sum())
}

#[test]
fn the_two_bands_add_up_flat_with_every_engine_head_and_tone() {
    let listen = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    let others = [listen, kemar_at(RATE, None).with_tone(0.0).unwrap()];
    let heads = Variant::engines().map(|variant| (variant, kemar_at(RATE, variant.form)));
    for (variant, head) in heads.chain(others.map(|head| (Variant::convolution(), head))) {
        let (mut player, mut worst) = (variant.player(&head, 1, 256), 0.0_f64);
        for (azimuth, metres) in [(0.0, 1.0), (45.0, 0.3), (90.0, 1.0), (-120.0, 8.0), (180.0, 1.0)]
        {
            let mut response = |cutoff| {
                play_scene(&mut player, &with_bass(azimuth, metres, cutoff), &[impulse(6000)])
            };
            let whole = response(None);
            for split in [40.0, 120.0, 300.0].map(|hz| response(Some(hz))) {
                let frequencies = (0..20).map(|third| 25.0 * (f64::from(third) / 3.0).exp2());
                let changes = frequencies.map(|hz| level_db(&split, hz) - level_db(&whole, hz));
                worst = changes.map(f64::abs).fold(worst, f64::max);
            }
        }
        println!("{variant:?}: with Direct Bass, the ears' power changes by at most {worst:.2} dB");
        assert!(worst < 1.0, "{variant:?}");
    }
}

#[test]
fn a_kick_at_the_side_of_a_hall_is_the_same_in_both_ears_and_leaves_no_boom() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    let kick = [[drums(RATE, 11_025), vec![0.0; 44_100]].concat()];
    let [whole, split] = [None, Some(200.0)].map(|cutoff| {
        let mut scene = with_bass(90.0, 3.0, cutoff);
        scene.room = Room::preset("hall").ok();
        let ears = play_scene(&mut player, &scene, &kick);
        let [left, right] = ears.both().map(|ear| band(ear, 30.0, 70.0, RATE));
        (difference_db(&left, &right), db(energy(&left[15_000..])))
    });
    println!(
        "a kick's bass: the ears' difference and the boom in dB, whole {whole:.0?} and split {split:.0?}"
    );
    assert!(whole.0 > -15.0 && split.0 < -35.0 && split.1 < whole.1 - 30.0);
}

#[test]
fn drums_with_silence_between_them_sound_the_same_in_any_blocks_and_ring_out_in_time() {
    let (scene, hits) = (with_bass(30.0, 2.0, Some(40.0)), [drums(RATE, 44_100)]);
    let render = |block| {
        let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, block);
        play_changing(&mut player, &scene, &hits, block, |_, _| {})
    };
    for block in [1, 37, 5000] {
        assert!(render(block).difference_db(&render(256)) < -110.0, "{block}");
    }
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    let ears = play_scene(&mut player, &scene, &[impulse(10_000)]);
    let tail = player.renderer().tail_samples();
    assert!(
        db(ears.part(tail..10_000).energy() / ears.energy()) < -120.0
            && player.renderer().is_at_rest()
    );
}

#[test]
fn switching_it_and_moving_its_cutoff_do_not_click() {
    let (side, tone) = (with_bass(60.0, 1.0, None), [sine(220.0, RATE, 50_000)]);
    for block in [64, 1024] {
        let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, block);
        let change = |scene: &mut Scene, end: usize| {
            let cutoffs = [None, Some(300.0), Some(40.0), Some(250.0), None, None];
            scene.sources[0].direct_bass_hz = cutoffs[end / 10_000];
        };
        let click = play_changing(&mut player, &side, &tone, block, change)
            .part(5000..50_000)
            .click_db(RATE);
        println!("click, a change of Direct Bass, block {block}: {click:.1} dB");
        assert!(click <= guard_db(-64.0));
    }
}

#[test]
fn a_note_at_the_cutoff_does_not_drop_out_when_it_is_switched() {
    let mut player = Variant::convolution().player(&kemar_at(RATE, None), 1, 256);
    let switch = |scene: &mut Scene, end: usize| {
        scene.sources[0].direct_bass_hz = (10_000..30_000).contains(&end).then_some(110.25);
    };
    let ears = play_changing(
        &mut player,
        &with_bass(0.0, 1.0, None),
        &[sine(110.25, RATE, 50_000)],
        256,
        switch,
    );
    let cycle = |start: usize| db(ears.part(start..start + 400).energy());
    let dip = (5000..49_000).step_by(50).map(cycle).fold(f64::MAX, f64::min) - cycle(4000);
    let click = ears.part(5000..50_000).click_db(RATE);
    println!(
        "switching Direct Bass: a note at the cutoff dips by {dip:.1} dB, and clicks at {click:.1} dB"
    );
    assert!(dip > -4.0 && click <= guard_db(-64.0));
}
