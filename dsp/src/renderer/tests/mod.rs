//! Tests that need both a head and the inside of an engine.

mod device_faults;
mod parametric_reference;
mod shortcuts;
