//! `Earfield`, `Earfield Track` and `Earfield Monitor`, as CLAP and VST3 plugins. This crate has only the adapters
//! between a host and a user's project: the formats, the window systems, and all of the plugins' `unsafe`.
//!
//! Both formats drive an [`instance::Instance`]. The [`framework`] describes a plugin and its buses to a host, and
//! opens its window. The adapters handle audio, parameters, state and notifications to the host.

#![expect(unsafe_code, reason = "plugin formats are C interfaces")]

/// Calls a function in a CLAP function table. Gives `None` if the function is missing.
macro_rules! call {
    ($table:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: each use passes what CLAP asks for, on a thread that CLAP allows.
        $table.$function.map(|function| unsafe { function($($argument),*) })
    };
}

mod automation;
mod buffers;
mod clap;
mod class;
mod effect;
mod framework;
mod instance;
mod plugins;
mod pointers;
mod reaper;
mod stream;
mod system;
#[cfg(test)]
mod tests;
mod text;
#[cfg_attr(windows, expect(clippy::unnecessary_cast, reason = "its constants are signed there"))]
mod vst3;

/// The entry point for CLAP hosts.
#[unsafe(export_name = "clap_entry")]
static CLAP_ENTRY: clap_sys::entry::clap_plugin_entry = clap::factory::ENTRY;

/// The entry point for VST3 hosts.
#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn vst3_factory() -> *mut std::ffi::c_void {
    vst3::factory::create(class::all())
}

/// Settings for a property test that runs the same `cases` every time.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
