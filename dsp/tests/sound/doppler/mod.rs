//! The Doppler effect, against the closed form for a moving source.

mod changes;
mod physics;

use earfield_dsp::{Place, Player, Scene, SourceKind};
use earfield_measure::{Ears, ExpectedTone, sine};

use crate::rig::{RATE, Variant, kemar_at, play_changing, scene_of};

fn player(channels: usize, block: usize) -> Player {
    let mut settings = Variant::convolution().settings(channels, block);
    (settings.plays_centre, settings.plays_source_tone) = (false, false);
    Player::new(&kemar_at(RATE, None), &settings).unwrap().0
}

fn samples(seconds: f64) -> usize {
    (seconds * RATE) as usize
}

/// A point ahead, with this share of the effect.
fn scene(doppler: f32, metres: f32) -> Scene {
    let mut scene = scene_of(SourceKind::Point, 0.0, metres);
    scene.sources[0].doppler = doppler;
    scene
}

/// Plays `input` from the point, in metres ahead and to the left, that `point_at` gives for the end of each block.
fn play_moving(
    scene: &Scene,
    input: Vec<f32>,
    block: usize,
    mut point_at: impl FnMut(f64) -> [f64; 2],
) -> Ears {
    play_changing(&mut player(1, block), scene, &[input], block, |scene, end| {
        let [x, y] = point_at(end as f64 / RATE);
        scene.sources[0].place = Place::Position([x as f32, y as f32, 0.0]);
    })
}

/// A moving tone as it is rendered, and as the same renderer plays what the physics says should reach the listener.
struct MovingTone {
    expected: ExpectedTone,
    rendered: Ears,
    reference: Ears,
}

impl MovingTone {
    fn new(
        scene: &Scene,
        (hz, seconds): (f64, f64),
        block: usize,
        point_at: impl Fn(f64) -> [f64; 2] + Copy,
    ) -> Self {
        let (len, share) = (samples(seconds), f64::from(scene.sources[0].doppler));
        let expected = ExpectedTone::new(hz, RATE, len, |seconds| {
            let [x, y] = point_at(seconds);
            share * x.hypot(y)
        });
        let mut without = scene.clone();
        without.sources[0].doppler = 0.0;
        Self {
            rendered: play_moving(scene, sine(hz, RATE, len), block, point_at),
            reference: play_moving(&without, expected.samples(), block, point_at),
            expected,
        }
    }

    /// The greatest error of pitch from `seconds` on.
    fn worst_cents(&self, seconds: f64) -> f64 {
        largest(self.expected.cents_above(&self.rendered.left, &self.reference.left, seconds))
    }
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}
