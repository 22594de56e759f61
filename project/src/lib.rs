//! What a user has set up, with no window and no plugin format. It serves Earfield's own programs, and is no
//! interface for others.

#![expect(missing_docs, reason = "only Earfield's own crates use it")]

pub mod controls;
