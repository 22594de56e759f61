//! Listening to a [`Plugin`] of either kind, and reading a track's scene from its state.

use std::path::PathBuf;

use earfield_host::{Format, Plugin, Product, Profile, Project, edited_listener};
use earfield_measure::{Ears, impulse};
use serde_json::Value;

use crate::rig::*;

pub const BLOCK: usize = 256;

pub trait Probe {
    /// The name of a parameter of the first or only source.
    fn source(&self, parameter: &str) -> String;
    /// Makes that source a point at `azimuth`, and plays it.
    fn place(&mut self, azimuth: f32);
    fn hear(&mut self, samples: &[f32]) -> Ears;
    fn hear_block(&mut self, channels: [Vec<f32>; 2]) -> Ears;
    /// The response to an impulse on both channels, at once.
    fn first_click(&mut self) -> Ears;
    /// The same once changes have settled.
    fn click(&mut self) -> Ears;
    #[track_caller]
    fn assert_at(&mut self, azimuth: f32);

    /// What a track would save of its scene.
    fn scene(&mut self) -> Value;
    fn number(&mut self) -> u64;
    fn is_in_a_scene_with(&mut self, other: &mut Self) -> bool;
    /// Changes the scene's listener, which has no parameters for a host to set.
    fn change_listener(&mut self, edit: impl FnOnce(&mut Value));
    fn set_scene_yaw(&mut self, yaw: f32);
}

impl Probe for Plugin {
    fn source(&self, parameter: &str) -> String {
        match self.product {
            Product::Earfield => format!("Source 1 {parameter}"),
            Product::Track | Product::Monitor => parameter.into(),
        }
    }

    fn place(&mut self, azimuth: f32) {
        self.set(&self.source("Azimuth"), azimuth);
        self.set(&self.source("Width"), 0);
        self.click();
    }

    fn hear(&mut self, samples: &[f32]) -> Ears {
        let [left, right] = self.play(samples);
        Ears { left, right }
    }

    fn hear_block(&mut self, channels: [Vec<f32>; 2]) -> Ears {
        let [left, right] = self.play_block(channels);
        Ears { left, right }
    }

    fn first_click(&mut self) -> Ears {
        self.hear_block([impulse(LEN), impulse(LEN)])
    }

    fn click(&mut self) -> Ears {
        self.play_block([vec![0.0; 8 * LEN], vec![0.0; 8 * LEN]]);
        self.first_click()
    }

    fn assert_at(&mut self, azimuth: f32) {
        assert_same(&self.click(), &expected(&[(azimuth, 0.0, 1.0)]));
    }

    fn scene(&mut self) -> Value {
        let state: Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        serde_json::from_str(state["fields"]["scene"].as_str().unwrap()).unwrap()
    }

    fn number(&mut self) -> u64 {
        self.scene()["number"].as_u64().unwrap()
    }

    fn is_in_a_scene_with(&mut self, other: &mut Self) -> bool {
        self.scene()["id"].as_u64().unwrap() == other.scene()["id"].as_u64().unwrap()
    }

    fn change_listener(&mut self, edit: impl FnOnce(&mut Value)) {
        let state = edited_listener(&self.save(), edit).unwrap();
        self.load(&state);
    }

    fn set_scene_yaw(&mut self, yaw: f32) {
        self.change_listener(|listener| listener["settings"]["yaw"] = yaw.into());
    }
}

/// A new project with a point at each of `azimuths`.
pub fn project_of(profile: Profile, product: Product, azimuths: &[f32]) -> Project {
    let mut project = Project::new(profile, RATE, BLOCK);
    azimuths.iter().for_each(|&azimuth| project.insert(product).place(azimuth));
    project
}

#[track_caller]
pub fn assert_all_at(project: &mut Project, azimuths: &[f32]) {
    assert_eq!(project.plugins.len(), azimuths.len());
    for (plugin, &azimuth) in project.plugins.iter_mut().zip(azimuths) {
        plugin.assert_at(azimuth);
    }
}

fn cache_folder() -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR"))
        .join(std::thread::current().name().unwrap().replace(':', "-"))
}

pub fn clear_cache() {
    _ = std::fs::remove_dir_all(cache_folder());
}

/// A bundle prepares its head again whenever all instances have gone, which would take most of a test's time.
pub fn keep_head_prepared() -> [Project; 2] {
    Format::ALL.map(|format| project_of(Profile::plain(format), Product::Earfield, &[0.0]))
}

/// Runs `test` on each of `cases`. A scene spans its process, so they get a process and a cache of their own.
pub fn alone_with_each<T: std::fmt::Debug>(cases: impl IntoIterator<Item = T>, test: impl Fn(T)) {
    if is_alone(&[("XDG_CACHE_HOME", cache_folder().to_str().unwrap())]) {
        let _prepared = keep_head_prepared();
        for case in cases {
            println!("{case:?}");
            clear_cache();
            test(case);
        }
    }
}

/// Each of `profiles` with each plugin.
pub fn with_both_plugins(
    profiles: impl IntoIterator<Item = Profile>,
) -> impl Iterator<Item = (Profile, Product)> {
    profiles.into_iter().flat_map(|profile| Product::ALL.map(|product| (profile, product)))
}
