//! Keeps the plugin's code in memory after a host has unloaded it.
//!
//! Rust registers a destructor with every thread that has called into the library. A host thread
//! that ended after the unloading would jump into unmapped memory.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
