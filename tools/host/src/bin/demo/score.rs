//! The demo's piece: sixteen bars in D major, and where each part goes.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::instruments::{self, RATE};

pub const BEAT_SECONDS: f32 = 0.6;
const BARS: usize = 16;
const RING_OUT_SECONDS: f32 = 3.5;

/// The bass note and the voicing of each bar, round and round: Bm7, Gmaj7, Dmaj9, A6sus.
const CHORDS: [(i32, [i32; 4]); 4] = [
    (35, [57, 62, 66, 71]),
    (31, [59, 62, 66, 67]),
    (38, [57, 61, 64, 66]),
    (33, [57, 62, 64, 66]),
];
/// The closing chord, in the bar after the last.
const HOME: (i32, [i32; 4]) = (38, [57, 62, 66, 69]);
/// Beats from the start of a four-bar phrase, and notes.
#[rustfmt::skip]
const MELODY: [[(f32, i32); 9]; 2] = [
    [(0.0, 78), (1.5, 81), (3.0, 83), (4.0, 86), (6.5, 83), (8.0, 81), (9.5, 78), (11.0, 81), (12.0, 76)],
    [(0.0, 78), (1.5, 81), (3.0, 83), (4.0, 78), (6.5, 74), (8.0, 76), (9.5, 78), (11.0, 73), (12.0, 76)],
];

pub struct Part {
    pub name: &'static str,
    pub description: &'static str,
    pub channels: [Vec<f32>; 2],
    /// Parameter names and values, at a time in bars.
    pub automation: fn(f32) -> Vec<(&'static str, f32)>,
    pub path: Option<Path>,
}

/// A path that the plugin follows by itself.
pub struct Path {
    /// Parameter names and values, as a user would type them.
    pub settings: &'static [(&'static str, &'static str)],
    /// In percent.
    pub doppler: f32,
    /// Where the settings put the part at a time in bars, as x, y and z. A scene file has only points.
    pub place: fn(f32) -> [f32; 3],
}

pub fn bars_at(sample: usize) -> f32 {
    sample as f32 / RATE / (4.0 * BEAT_SECONDS)
}

struct Track(Vec<f32>);

impl Track {
    fn new() -> Self {
        Self(vec![0.0; ((BARS as f32 * 4.0 * BEAT_SECONDS + RING_OUT_SECONDS) * RATE) as usize])
    }

    fn play(&mut self, bar: usize, beat: f32, level: f32, note: &[f32]) {
        let start = ((bar as f32 * 4.0 + beat) * BEAT_SECONDS * RATE) as usize;
        self.0[start..].iter_mut().zip(note).for_each(|(sum, sample)| *sum += level * sample);
    }

    fn on_both_channels(self) -> [Vec<f32>; 2] {
        [self.0.clone(), self.0]
    }
}

fn chord(bar: usize) -> (i32, [i32; 4]) {
    if bar == BARS { HOME } else { CHORDS[bar % 4] }
}

pub fn parts() -> Vec<Part> {
    vec![harp(), pad(), rhythm(), shaker(), bells(), snaps(), gusts()]
}

fn harp() -> Part {
    let mut track = Track::new();
    for bar in 0..=BARS {
        let (notes, beats_apart) = if bar == BARS { (5, 0.12) } else { (8, 0.5) };
        for (step, place) in [0, 1, 2, 3, 5, 3, 2, 1].into_iter().take(notes).enumerate() {
            let note = chord(bar).1[place % 4] + 12 * (place / 4) as i32;
            let level = if step % 4 == 0 { 0.2 } else { 0.14 };
            track.play(bar, step as f32 * beats_apart, level, &instruments::harp(note));
        }
    }
    Part {
        name: "Harp",
        description: "a harp that comes in from afar, and circles the head every four bars",
        channels: track.on_both_channels(),
        automation: |bars| {
            vec![
                ("Azimuth", 90.0 * bars.min(BARS as f32)),
                ("Distance", 1.0 + (2.0 - bars).max(0.0).powi(2)),
            ]
        },
        path: None,
    }
}

fn pad() -> Part {
    let channels = [-6.0, 6.0].map(|cents| {
        let mut track = Track::new();
        for bar in 2..=BARS {
            for note in chord(bar).1 {
                track.play(bar, 0.0, 0.035, &instruments::pad(note, cents, 5.5 * BEAT_SECONDS));
            }
        }
        track.0
    });
    Part {
        name: "Pad",
        description: "a stereo pad that opens from the front to both sides",
        channels,
        automation: |bars| {
            vec![("Elevation", 20.0), ("Width", (bars * 20.0 - 20.0).clamp(0.0, 160.0))]
        },
        path: None,
    }
}

fn rhythm() -> Part {
    let mut track = Track::new();
    for bar in 4..BARS {
        for (beat, beats) in [(0.0, 1.4), (1.5, 0.9), (2.5, 1.4)] {
            track.play(bar, beat, 0.17, &instruments::bass(chord(bar).0, beats * BEAT_SECONDS));
        }
        for beat in [0.0, 2.5] {
            track.play(bar, beat, 0.2, &instruments::kick());
        }
    }
    track.play(BARS, 0.0, 0.17, &instruments::bass(HOME.0, 3.0));
    Part {
        name: "Bass",
        description: "bass and kick drum, ahead and low",
        channels: track.on_both_channels(),
        automation: |_| vec![("Elevation", -15.0)],
        path: None,
    }
}

fn shaker() -> Part {
    let (mut track, mut random) = (Track::new(), Rng::with_seed(1));
    for bar in 4..BARS {
        for (step, level) in [0.035, 0.014, 0.056, 0.021].into_iter().cycle().take(16).enumerate() {
            let swing = if step % 2 == 1 { 0.03 } else { 0.0 };
            track.play(bar, step as f32 / 4.0 + swing, level, &instruments::shaker(&mut random));
        }
    }
    Part {
        name: "Shaker",
        description: "a shaker that draws an eight from ear to ear, close behind the neck",
        channels: track.on_both_channels(),
        automation: |_| Vec::new(),
        path: Some(Path {
            settings: &[
                ("Azimuth", "180"),
                ("Distance", "0.3"),
                ("Path", "Eight"),
                ("Path Size", "0.45"),
                ("Path Length", "2"),
            ],
            doppler: 0.0,
            place: |bars| {
                let angle = TAU * bars / 2.0;
                [-0.3 - 0.15 * (2.0 * angle).sin(), -0.45 * angle.sin(), 0.0]
            },
        }),
    }
}

fn bells() -> Part {
    let mut track = Track::new();
    for (phrase, bar) in MELODY.into_iter().zip([8, 12]) {
        for (beat, note) in phrase {
            track.play(bar, beat, 0.11, &instruments::bell(note));
        }
    }
    track.play(BARS, 0.0, 0.11, &instruments::bell(74));
    Part {
        name: "Bells",
        description: "bells that arc over the head, from the right to the left and back",
        channels: track.on_both_channels(),
        automation: |bars| {
            let across = -(TAU * bars / 8.0).cos();
            vec![("Azimuth", 80.0 * across), ("Elevation", 65.0 * (1.0 - across * across))]
        },
        path: None,
    }
}

fn snaps() -> Part {
    let (mut track, mut random) = (Track::new(), Rng::with_seed(2));
    for bar in 6..BARS {
        for beat in [1.0, 3.0] {
            track.play(bar, beat, 0.4, &instruments::snap(&mut random));
        }
    }
    Part {
        name: "Snaps",
        description: "finger snaps, each from somewhere new across the room",
        channels: track.on_both_channels(),
        automation: |bars| {
            vec![("Azimuth", 70.0 + 137.5 * (bars * 2.0).floor()), ("Distance", 2.5)]
        },
        path: None,
    }
}

fn gusts() -> Part {
    let (mut track, mut random) = (Track::new(), Rng::with_seed(3));
    for bar in [4, 8, 12] {
        track.play(bar - 1, 0.5, 0.25, &instruments::gust(&mut random, 86, 7.0 * BEAT_SECONDS));
    }
    Part {
        name: "Gusts",
        description: "gusts that fly by from left to right at 17 m/s, with Doppler, as each new phrase starts",
        channels: track.on_both_channels(),
        automation: |_| Vec::new(),
        path: Some(Path {
            settings: &[
                ("Distance", "2"),
                ("Path", "Fly-by"),
                ("Path Size", "40"),
                ("Path Length", "2"),
                ("Path Phase", "180"),
            ],
            doppler: 100.0,
            place: |bars| [2.0, 40.0 - 80.0 * (bars / 2.0 + 0.5).fract(), 0.0],
        }),
    }
}
