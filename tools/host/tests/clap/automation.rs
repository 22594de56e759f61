//! Parameters that change while sound plays.

use std::f32::consts::FRAC_PI_2;

use earfield_measure::{motion_noise_db, sine};

use crate::rig::{RATE, assert_smooth, automate, play, set, start, start_with_block};

#[test]
fn a_tone_circling_under_automation_moves_and_stays_pure() {
    let tone = sine(1000.0, RATE, 200_000);
    for block in [64, 100, 128, 256, 441, 512, 1024] {
        let ears = automate(
            &mut start_with_block(block, &[]),
            &[tone.clone(), tone.clone()],
            |plugin, sample| {
                plugin.set("Source 1 Azimuth", 90.0 * sample as f64 / RATE).unwrap();
            },
        );
        let ild_at = |seconds: f64| {
            ears.part((seconds * RATE) as usize..(seconds * RATE) as usize + 441).ild_db()
        };
        assert!(ild_at(0.5) > 5.0 && ild_at(2.0).abs() < 1.0 && ild_at(3.5) < -5.0);
        let noise = motion_noise_db(&ears.left, 1000.0, RATE);
        println!("motion noise through CLAP, block {block}: {noise:.1} dB");
        assert!(noise <= -72.0);
    }
}

#[test]
fn automation_that_comes_less_often_than_blocks_moves_as_cleanly() {
    for name in ["Source 1 Azimuth", "Yaw", "Source 1 Distance"] {
        for updates_a_second in [30.0, 60.0, 100.0] {
            let mut playback = start(&[("Source 1 Azimuth", "10")]);
            assert_smooth(&mut playback, updates_a_second, name, |plugin, seconds| {
                let metres = (0.5 + 1.5 * (2.0 * seconds).sin()).exp2();
                plugin
                    .set(name, if name.ends_with("Distance") { metres } else { 90.0 * seconds })
                    .unwrap();
            });
        }
    }
}

#[test]
fn no_parameter_change_clicks() {
    let changes = [
        ("Source 1 Azimuth", "90", "-90"),
        ("Source 1 Elevation", "-90", "90"),
        ("Source 1 Distance", "0.15", "50"),
        ("Source 1 Width", "0", "180"),
        ("Source 1 Gain", "-60", "12"),
        ("Source 1 Mute", "Off", "On"),
        ("Source 2 Solo", "Off", "On"),
        ("Input Mode", "Buses", "Channels"),
        ("Layout", "None", "5.1"),
        ("Yaw", "0", "180"),
        ("Pitch", "-90", "90"),
        ("Roll", "0", "180"),
        ("Room Level", "Off", "0"),
        ("Room Size", "3", "30"),
        ("Room Decay", "0.2", "6"),
        ("Head Size", "70", "130"),
        ("Diffuse-Field EQ", "On", "Off"),
        ("Output Gain", "12", "-60"),
        ("Bypass", "Off", "On"),
    ];
    // They fade in, or the room would go on ringing with their start.
    let tones = [440.0, 330.0].map(|hz| {
        let fade = |index: usize| (index.min(1024) as f32 * FRAC_PI_2 / 1024.0).sin().powi(2);
        sine(hz, RATE, 16_384)
            .iter()
            .enumerate()
            .map(|(index, sample)| sample * fade(index))
            .collect()
    });
    for (name, usual, changed) in changes {
        for block in [16, 512] {
            let room = ("Room Level", if name.starts_with("Room") { "-6" } else { "Off" });
            let mut playback =
                start_with_block(block, &[("Source 1 Azimuth", "60"), room, (name, usual)]);
            let ears = automate(&mut playback, &tones, |plugin, sample| match sample {
                4096 => set(plugin, &[(name, changed)]),
                10_240 => set(plugin, &[(name, usual)]),
                _ => {}
            });
            let click = ears.part(2048..16_384).click_db(RATE);
            println!("click through CLAP, {name}, block {block}: {click:.1} dB");
            assert!(click < -60.0);
        }
    }
}

#[test]
fn values_are_typed_and_shown_with_units() {
    let mut playback = start(&[]);
    for (name, typed, shown) in [
        ("Source 7 Azimuth", "R30", "-30.0°"),
        ("Source 7 Azimuth", "270 deg", "-90.0°"),
        ("Source 64 Elevation", "30,5", "30.5°"),
        ("Source 1 Width", "999", "180.0°"),
        ("Source 1 Gain", "-6dB", "-6.0 dB"),
        ("Output Gain", "-inf", "-60.0 dB"),
        ("Head Size", "110%", "110.0 %"),
    ] {
        for text in [typed, shown] {
            set(&mut playback, &[(name, text)]);
            play(&mut playback, &[vec![0.0]]);
            assert_eq!(playback.text(name).unwrap(), shown);
        }
    }
    assert!(playback.set("Source 1 Azimuth", "sideways").is_err());
}
