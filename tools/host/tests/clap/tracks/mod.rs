//! `Earfield Track` in both formats. A scene spans its process, so each test has one to itself.

mod editor;
mod list;
mod projects;
mod scenes;
mod solo;
mod sound;

use earfield_host::{Format, Instance, Plugin, Product, Profile, Song, edited_listener};
use earfield_measure::{Ears, impulse};
use serde_json::Value;

use crate::probe::*;
use crate::rig::*;

fn in_both_formats(test: impl Fn(Format)) {
    alone_with_each(Format::ALL, test);
}

/// A track that is processing, in a host that says nothing of projects or loads.
fn new_track(format: Format, settings: &[(&str, &str)]) -> Plugin {
    let mut track = Plugin::create(Product::Track, Profile::plain(format));
    track.start(RATE, BLOCK);
    settings.iter().for_each(|(name, text)| track.set(name, text));
    track
}

/// A point at `azimuth`.
fn track_at(format: Format, azimuth: f32) -> Plugin {
    let mut track = new_track(format, &[]);
    track.place(azimuth);
    track
}

fn loaded_track(format: Format, state: &[u8]) -> Plugin {
    let mut track = new_track(format, &[]);
    track.load(state);
    track
}
