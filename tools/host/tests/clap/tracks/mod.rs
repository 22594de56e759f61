//! `Earfield Track` in both formats. A scene spans its process, so each test has one to itself.

mod editor;
mod projects;
mod sound;

use std::path::PathBuf;

use earfield_host::{Bus, Instance, Playback, Song, Vst3, edited_listener};
use earfield_measure::{Ears, impulse};
use serde_json::Value;

use crate::rig::*;

const BLOCK: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Clap,
    Vst3,
}

fn cache_folder() -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR"))
        .join(std::thread::current().name().unwrap().replace(':', "-"))
}

fn clear_cache() {
    _ = std::fs::remove_dir_all(cache_folder());
}

fn in_both_formats(test: impl Fn(Format)) {
    if is_alone(&[("XDG_CACHE_HOME", cache_folder().to_str().unwrap())]) {
        for format in [Format::Clap, Format::Vst3] {
            clear_cache();
            test(format);
        }
    }
}

/// An instance that is processing.
enum Track {
    Clap(Box<Playback>),
    Vst3(Vst3),
}

impl Track {
    fn new(format: Format, settings: &[(&str, &str)]) -> Self {
        let mut track = match format {
            Format::Clap => {
                Self::Clap(Instance::track().unwrap().start(RATE, BLOCK).unwrap().into())
            }
            Format::Vst3 => Self::Vst3(
                Vst3::track().inspect(|plugin| plugin.start(RATE, BLOCK).unwrap()).unwrap(),
            ),
        };
        settings.iter().for_each(|(name, text)| track.set(name, text));
        track
    }

    /// A point at `azimuth`.
    fn at(format: Format, azimuth: f32) -> Self {
        let mut track = Self::new(format, &[("Azimuth", &azimuth.to_string()), ("Width", "0")]);
        track.click();
        track
    }

    fn loaded(format: Format, state: &[u8]) -> Self {
        let mut track = Self::new(format, &[]);
        track.load(state);
        track
    }

    fn set(&mut self, name: &str, text: impl ToString) {
        match self {
            Self::Clap(plugin) => plugin.set(name, text).unwrap(),
            Self::Vst3(plugin) => plugin.set(name, text).unwrap(),
        }
    }

    fn set_song(&mut self, song: Song) {
        match self {
            Self::Clap(plugin) => plugin.song = Some(song),
            Self::Vst3(plugin) => plugin.song = Some(song),
        }
    }

    fn name(&mut self, name: &str) {
        match self {
            Self::Clap(plugin) => plugin.name_track(name).unwrap(),
            Self::Vst3(plugin) => plugin.name_track(name).unwrap(),
        }
    }

    fn save(&mut self) -> Vec<u8> {
        match self {
            Self::Clap(plugin) => plugin.save().unwrap(),
            Self::Vst3(plugin) => plugin.save().unwrap(),
        }
    }

    fn load(&mut self, state: &[u8]) {
        match self {
            Self::Clap(plugin) => plugin.load(state).unwrap(),
            Self::Vst3(plugin) => plugin.load(state).unwrap(),
        }
    }

    /// What it would save of its scene.
    fn scene(&mut self) -> Value {
        let state: Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        serde_json::from_str(state["fields"]["scene"].as_str().unwrap()).unwrap()
    }

    fn number(&mut self) -> u64 {
        self.scene()["number"].as_u64().unwrap()
    }

    fn is_in_a_scene_with(&mut self, other: &mut Self) -> bool {
        self.scene()["opening"] == other.scene()["opening"]
    }

    /// Changes the scene's listener, which has no parameters for a host to set.
    fn change_listener(&mut self, edit: impl FnOnce(&mut Value)) {
        let state = edited_listener(&self.save(), edit).unwrap();
        self.load(&state);
    }

    fn play_block(&mut self, mut channels: [Vec<f32>; 2]) -> Ears {
        let (inputs, output) = ([Bus::Whole], (0, Bus::Whole));
        match self {
            Self::Clap(plugin) => plugin.process_in_place(&mut channels, &inputs, output).unwrap(),
            Self::Vst3(plugin) => plugin.process_in_place(&mut channels, &inputs, output).unwrap(),
        }
        let [left, right] = channels;
        Ears { left, right }
    }

    /// The response to an impulse on both channels, at once.
    fn first_click(&mut self) -> Ears {
        self.play_block([impulse(LEN), impulse(LEN)])
    }

    /// The same once changes have settled.
    fn click(&mut self) -> Ears {
        self.play_block([vec![0.0; 8 * LEN], vec![0.0; 8 * LEN]]);
        self.first_click()
    }
}
