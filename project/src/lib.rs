//! The user's project: parameters, heads, remote control and saved state, with no window and no plugin format. This
//! crate is for Earfield's own programs, and is not a public API.
//!
//! A project is either a [`mix::Mix`], which has all its sources in one instance, or a [`scene::Scene`] of tracks.
//! Both have a [`listener`], and [`parameters`] made from the table of [`controls`]. On the audio thread,
//! [`playing::fill_scene`] turns either into an [`earfield_dsp::Scene`].

#![expect(missing_docs, reason = "only Earfield's own crates use it")]

pub mod controls;
pub mod folders;
pub mod frontal_room;
pub mod head;
pub mod hidden_snapshot;
pub mod link;
pub mod listener;
pub mod mix;
pub mod parameters;
pub mod path;
pub mod playing;
pub mod presets;
pub mod remote;
pub mod saved_files;
pub mod scene;
pub mod snapshots;
pub mod sounds;
pub mod state;
pub mod status;
pub mod sync;
mod worker;

/// Settings for a property test that runs the same `cases` every time.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
