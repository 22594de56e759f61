//! What a bypassed bed, sound field or loose channel sounds like.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::io::Write;
use std::process::{Command, Stdio};

use earfield_measure::{Ears, ambix_gains, encoded, fuma_gains, noise, sine};

use crate::rig::*;

const MINUS_3_DB: f32 = FRAC_1_SQRT_2;

fn bypassed(settings: &[(&str, &str)], channels: &[Vec<f32>]) -> Ears {
    play(&mut start(&[settings, &[("Bypass", "On")]].concat()), channels)
}

fn noises(count: usize) -> Vec<Vec<f32>> {
    (1..=count as u64).map(|seed| noise(seed, LEN)).collect()
}

fn mixed(channels: &[Vec<f32>], gains: &[[f32; 2]]) -> Ears {
    let side = |side: usize| {
        let sample = |index| channels.iter().zip(gains).map(move |(c, g)| c[index] * g[side]);
        (0..LEN).map(|index: usize| sample(index).sum()).collect()
    };
    Ears { left: side(0), right: side(1) }
}

/// ffmpeg's stereo downmix of `channels`, which are in its `layout`.
fn downmixed_by_ffmpeg(layout: &str, channels: &[Vec<f32>]) -> Ears {
    let arguments = format!(
        "-v error -f f32le -ar 44100 -channel_layout {layout} -i - \
         -af aresample=lfe_mix_level=1,aformat=flt:channel_layouts=stereo -f f32le -"
    );
    let mut ffmpeg = Command::new("ffmpeg")
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let frames = (0..LEN).flat_map(|index| channels.iter().map(move |channel| channel[index]));
    let bytes: Vec<u8> = frames.flat_map(f32::to_le_bytes).collect();
    // The answer is short enough to wait in its pipe meanwhile.
    ffmpeg.stdin.take().unwrap().write_all(&bytes).unwrap();
    let output = ffmpeg.wait_with_output().unwrap().stdout;
    let samples: Vec<f32> = output.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    assert_eq!(samples.len(), 2 * LEN);
    let side = |side: usize| samples.iter().skip(side).step_by(2).copied().collect();
    Ears { left: side(0), right: side(1) }
}

#[test]
fn a_bed_is_downmixed_as_ffmpeg_does_it_in_every_channel_order() {
    // The last is where each of the plugin's channels is in a WAV file.
    let beds: [(&str, &str, &str, &[usize]); 10] = [
        ("Layout", "Stereo", "WAV", &[0, 1]),
        ("Layout", "Quad", "WAV", &[0, 1, 2, 3]),
        ("Layout", "5.1", "WAV", &[0, 1, 2, 3, 4, 5]),
        ("Layout", "5.1", "Film", &[0, 2, 1, 4, 5, 3]),
        ("Layout", "7.1", "WAV", &[0, 1, 2, 3, 4, 5, 6, 7]),
        ("Layout", "7.1", "Film", &[0, 2, 1, 6, 7, 4, 5, 3]),
        ("Layout", "7.1", "BS.2051", &[0, 1, 2, 3, 6, 7, 4, 5]),
        ("Other Layout", "5.0", "WAV", &[0, 1, 2, 3, 4]),
        ("Other Layout", "5.0", "Film", &[0, 2, 1, 3, 4]),
        ("Other Layout", "7.0", "WAV", &[0, 1, 2, 3, 4, 5, 6]),
    ];
    for (parameter, layout, order, places) in beds {
        let in_wav_order = noises(places.len());
        let channels: Vec<_> = places.iter().map(|&place| in_wav_order[place].clone()).collect();
        let heard = bypassed(&[(parameter, layout), ("Channel Order", order)], &channels);
        let reference = downmixed_by_ffmpeg(&layout.to_lowercase(), &in_wav_order);
        let difference = heard.difference_db(&reference);
        println!("bypassed {layout} in {order} order against ffmpeg: {difference:.1} dB");
        assert!(difference < -120.0);
    }
}

#[test]
fn heights_and_loose_channels_have_the_gains_of_the_manual() {
    // A letter for each channel. Capitals are 3 dB louder, and `m` is the middle.
    let beds = [
        (("Other Layout", "5.1.2"), "LRMMlrlr"),
        (("Layout", "5.1.4"), "LRMMlrlrlr"),
        (("Other Layout", "7.1.2"), "LRMMlrlrlr"),
        (("Layout", "7.1.4"), "LRMMlrlrlrlr"),
        (("Other Layout", "9.1.6"), "LRMMlrlrLRlrlrlr"),
        (("Layout", "22.2"), "LRMMlrLRmMlrlrmmlrlrmmlr"),
        (("Input Mode", "Channels"), ""),
    ];
    let gains_of = |letter: char| {
        let level = if letter.is_uppercase() { 1.0 } else { MINUS_3_DB };
        match letter.to_ascii_lowercase() {
            'l' => [level, 0.0],
            'r' => [0.0, level],
            _ => [level * MINUS_3_DB; 2],
        }
    };
    let channels = noises(64);
    for (layout, letters) in beds {
        let gains: Vec<_> = format!("{letters:M<64}").chars().map(gains_of).collect();
        let ignored = [("Source 3 Mute", "On"), ("Source 30 Azimuth", "90"), ("Yaw", "40")];
        let heard = bypassed(&[&[layout][..], &ignored].concat(), &channels);
        assert_same(&heard, &mixed(&channels, &gains));
    }
}

#[test]
fn a_stereo_layout_passes_untouched() {
    let channels = noises(2);
    let heard = bypassed(&[("Layout", "Stereo")], &channels);
    assert_eq!([heard.left, heard.right], channels[..]);
}

#[test]
fn a_sound_field_is_heard_through_two_cardioids_and_the_next_channel_in_the_middle() {
    let sounds = noises(2);
    for (azimuth, elevation) in [(0.0_f32, 0.0_f32), (90.0, 0.0), (-130.0, 25.0)] {
        let leftness = azimuth.to_radians().sin() * elevation.to_radians().cos();
        let cardioids = [0.5 + 0.5 * leftness, 0.5 - 0.5 * leftness];
        for (order, is_fuma, gains) in [
            ("Order 1", "Off", ambix_gains(1, azimuth, elevation).to_vec()),
            ("Order 6", "Off", ambix_gains(6, azimuth, elevation).to_vec()),
            ("Order 3", "On", fuma_gains(azimuth, elevation).to_vec()),
        ] {
            let mut channels = encoded(&sounds[0], &gains);
            channels.push(sounds[1].clone());
            let heard = bypassed(&[("Ambisonics", order), ("FuMa", is_fuma)], &channels);
            assert_same(&heard, &mixed(&sounds, &[cardioids, [MINUS_3_DB; 2]]));
        }
    }
}

#[test]
fn a_change_of_layout_in_bypass_does_not_click() {
    let fade = |index: usize| (index.min(1024) as f32 * FRAC_PI_2 / 1024.0).sin().powi(2);
    let tone = |hz| (0..).zip(sine(hz, RATE, 16_384)).map(|(at, it)| it * fade(at)).collect();
    let tones = [440.0, 330.0, 392.0, 262.0, 294.0, 349.0].map(tone);
    for (usual, changed) in [
        (("Layout", "None"), ("Layout", "5.1")),
        (("Layout", "5.1"), ("Channel Order", "Film")),
        (("Layout", "5.1"), ("Ambisonics", "Order 1")),
        (("Ambisonics", "Order 1"), ("FuMa", "On")),
        (("Input Mode", "Buses"), ("Input Mode", "Channels")),
    ] {
        for block in [16, 512] {
            let mut playback = start_with_block(block, &[("Bypass", "On"), usual]);
            let ears = automate(&mut playback, &tones, |plugin, sample| {
                if sample == 4096 {
                    set(plugin, &[changed]);
                }
            });
            let click = ears.part(2048..16_384).click_db(RATE);
            println!("click in bypass, {changed:?}, block {block}: {click:.1} dB");
            assert!(click < -60.0);
            let settled = bypassed(&[usual, changed], &tones);
            assert_eq!(ears.part(6144..16_384), settled.part(6144..16_384));
        }
    }
}
