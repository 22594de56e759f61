//! Keeps the plugin's code in memory after a host has unloaded it.
//!
//! Rust registers a destructor with every thread that has called into the library. A host thread
//! that ended after the unloading would jump into unmapped memory.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
}
