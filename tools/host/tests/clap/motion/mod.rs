//! Offsets and paths, in both plugins and both formats. The references are the library's renderer, at places that
//! are worked out here.

mod places;
mod song;
mod states;

use std::sync::LazyLock;

use earfield_dsp::{Direction, Head, Hrtf, Renderer, Settings};
use earfield_host::{Format, Plugin, Product, Profile, Song};
use earfield_measure::{Ears, impulse};
use serde_json::{Value, json};

use crate::probe::*;
use crate::rig::*;

type Case = (Profile, Product);

fn cases() -> impl Iterator<Item = Case> {
    with_both_plugins(Format::ALL.map(Profile::plain))
}

/// `state` with the first source's `values`, by their ids. `Earfield` has no host parameters for a path, so this is
/// the one way that suits both plugins. The id `drawn` is for drawn points.
fn with_values(state: &[u8], product: Product, values: &Value) -> Vec<u8> {
    let is_mix = product == Product::Earfield;
    edited(state, |state| {
        for (id, value) in values.as_object().unwrap() {
            let id = if is_mix && !["centre", "drawn"].contains(&&**id) {
                format!("{id}_1")
            } else {
                id.clone()
            };
            match value {
                Value::Array(_) if is_mix => {
                    state["fields"]["drawn_paths"] = json!({ "1": value }).to_string().into()
                }
                Value::Array(_) => state["fields"]["drawn_path"] = value.to_string().into(),
                Value::String(_) => state["params"][id] = json!({ "string": value }),
                Value::Bool(_) => state["params"][id] = json!({ "bool": value }),
                _ => state["params"][id] = json!({ "f32": value }),
            }
        }
    })
}

/// A point source with these `values`, at the start of a song at 120 BPM.
fn started((profile, product): Case, block: usize, values: &Value) -> Plugin {
    let mut plugin = Plugin::create(product, profile);
    let point = with_values(&plugin.save(), product, &json!({ "width": 0, "centre": 0 }));
    plugin.load(&with_values(&point, product, values));
    plugin.start(RATE, block);
    plugin.song = Some(song_at(0.0, 120.0));
    plugin
}

/// In 4/4.
fn song_at(bars: f64, tempo: f64) -> Song {
    Song { quarters: 4.0 * bars, tempo, signature: (4, 4) }
}

/// The response to an impulse, with the song standing at `bars`.
fn click_at(plugin: &mut Plugin, bars: f64) -> Ears {
    plugin.song = Some(song_at(bars, 0.0));
    plugin.play_block([vec![0.0; 2 * LEN], vec![0.0; 2 * LEN]]);
    plugin.first_click()
}

/// The library's sound for `samples`, whose source is at `place` (in metres) after so many seconds. The place is set
/// for the end of every 64 samples.
fn along(samples: &[f32], place: impl Fn(f64) -> [f64; 3]) -> Ears {
    static HEAD: LazyLock<Head> =
        LazyLock::new(|| Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap());
    let (mut renderer, mut ears) =
        (Renderer::new(&HEAD, &Settings::new(1, 64)).unwrap(), Ears::silence(0));
    for block in samples.chunks(64) {
        let [x, y, z] = place((ears.left.len() + block.len()) as f64 / RATE);
        let [azimuth, elevation] =
            [y.atan2(x), z.atan2(x.hypot(y))].map(|angle| angle.to_degrees() as f32);
        renderer.set_direction(0, Direction::new(azimuth, elevation));
        renderer.set_distance(0, x.hypot(y).hypot(z) as f32);
        let mut heard = Ears::silence(block.len());
        renderer.process(&[block], &mut heard.left, &mut heard.right);
        ears.append(&heard);
    }
    ears
}

fn click_from(place: [f64; 3]) -> Ears {
    along(&impulse(LEN), |_| place)
}
