//! `Earfield` and `Earfield Track`, as CLAP and VST3 plugins.

mod audition;
mod builder;
mod buses;
mod bypass;
mod downmix;
mod editor;
mod head;
mod host;
mod listener;
mod meters;
mod mixer;
mod params;
mod playback;
mod plugins;
mod remote;
mod routing;
mod scene;
mod shared;
#[doc(hidden)]
pub mod standalone;
mod state;
mod status;
mod sync;
mod text;
mod track_mixer;
mod worker;

#[cfg(feature = "benchmark")]
pub use crate::editor::headless::frame_milliseconds as editor_frame_milliseconds;

/// Settings for a property test that runs the same `cases` every time.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

host::export!(crate::plugins::Earfield, crate::plugins::EarfieldTrack);
