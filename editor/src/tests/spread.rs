//! Spread out, with tracks that are mostly bass.

use earfield_measure::{noise, sine, voice};
use earfield_project::mix::MixProcessor;
use earfield_project::playing::{Processor, Transport};

use super::crowds::{open, scene};
use super::*;
use crate::Editor;

const RATE: f64 = 48_000.0;
const LEN: usize = 24_000;
const STREAM: Stream =
    Stream { channels: 2, sample_rate: RATE, longest_block: 500, is_offline: false };

/// A kick drum: a tone that falls from 150 to 50 Hz, and the beater's click.
fn kick() -> Vec<f32> {
    let sample = |(index, click): (usize, f32)| {
        let seconds = index as f32 / RATE as f32;
        let turns = 50.0 * seconds + 3.0 * (1.0 - (-seconds / 0.03).exp());
        (std::f32::consts::TAU * turns).sin() * (-seconds / 0.12).exp()
            + click * (-seconds / 0.003).exp()
    };
    noise(1, LEN).into_iter().enumerate().map(sample).collect()
}

fn play(processor: &mut dyn Processor, channels: &[Vec<f32>]) {
    for start in (0..LEN).step_by(500) {
        let block = Vec::from_iter(channels.iter().map(|channel| &channel[start..][..500]));
        processor.process(&block, [&mut [0.0; 500], &mut [0.0; 500]], Transport::default());
    }
}

#[test]
fn tracks_that_sounded_as_bass_with_no_editor_open_or_are_named_so_stay_in_front() {
    let parts = [
        ("Audio 1", Some(kick())),
        ("Bass Voice", Some(voice(RATE, LEN))),
        ("Bass", None),
        ("Guitar", None),
        ("Synth", Some(sine(82.0, RATE, LEN))),
        ("Kick Bleed", Some(noise(2, LEN))),
        ("Keys", None),
    ];
    let tracks = scene(parts.len());
    for (instance, (name, sound)) in tracks.iter().zip(parts) {
        instance.track.host.change_track_info(|info| info.name = name.into());
        if let Some(sound) = sound {
            play(&mut *instance.activate(STREAM), &[sound.clone(), sound]);
        }
    }
    open(&tracks[0], Editor::USUAL_SIZE).click("Spread out");
    let azimuths = tracks.iter().map(|each| each.track.source[SourceControl::Azimuth].value());
    assert_eq!(Vec::from_iter(azimuths), [0.0, 67.5, 0.0, 22.5, 0.0, -22.5, -67.5]);
}

#[test]
fn in_a_mix_the_bus_with_the_kick_stays_in_front_though_only_one_side_sounds() {
    let mut user = User::new(&[0.0; 3]);
    let (mix, silence) = (user.0.state().mix.clone(), vec![0.0; LEN]);
    let channels =
        [noise(1, LEN), noise(2, LEN), silence, kick(), voice(RATE, LEN), voice(RATE, LEN)];
    play(&mut MixProcessor::new(&mix, Stream { channels: 6, ..STREAM }), &channels);
    user.click("Spread out");
    assert_eq!(
        [1, 2, 3].map(|number| user.source(number)[SourceControl::Azimuth].value()),
        [22.5, 0.0, -22.5]
    );
}
