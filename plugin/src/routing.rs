//! From parameters to a renderer: which source's parameters each input channel follows.
//!
//! The renderer has a source for every input channel in both input modes. Switching modes only
//! changes where they are sent, and so glides like any other move.

use earfield_dsp::{Direction, Renderer};
use nice_plug::util::db_to_gain_fast;

use crate::params::{InputMode, Parameters};

/// Sets everything in `renderer` as the parameters have it, with all gains times `fade`.
pub fn apply(params: &Parameters, channels: usize, fade: f32, renderer: &mut Renderer) {
    renderer.set_head_size(params.head_size_percent.value() / 100.0);
    renderer.set_diffuse_field_eq(params.diffuse_field_eq.value());
    for (channel, (direction, gain)) in placements(params, channels).enumerate() {
        renderer.set_direction(channel, direction);
        renderer.set_gain(channel, gain * fade);
    }
}

/// The direction and the gain of each of `channels` input channels.
fn placements(params: &Parameters, channels: usize) -> impl Iterator<Item = (Direction, f32)> {
    // How far to the left of its source each of the source's channels sits, in widths.
    let offsets: &[f32] = match params.input_mode.value() {
        InputMode::Buses if channels > 1 => &[0.5, -0.5],
        _ => &[0.0],
    };
    let sources = &params.sources[..channels / offsets.len()];
    // Only sources that have a channel count: a solo left on elsewhere must not silence the mix.
    let any_solo = sources.iter().any(|source| source.solo.value());
    let output_gain_db = params.output_gain_db.value();

    sources.iter().flat_map(move |source| {
        let is_heard = !source.mute.value() && (source.solo.value() || !any_solo);
        let gain = f32::from(is_heard) * db_to_gain_fast(source.gain_db.value() + output_gain_db);
        offsets.iter().map(move |offset| {
            let azimuth = source.azimuth.value() + offset * source.width.value();
            (Direction::new(azimuth, source.elevation.value()), gain / offsets.len() as f32)
        })
    })
}
