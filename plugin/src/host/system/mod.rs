//! All of the plugin that differs from one operating system to another. Each arm has the same items.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub use self::linux::*;
#[cfg(windows)]
pub use self::windows::*;

/// Where a user's files of a kind are kept.
#[derive(Clone, Copy)]
pub enum UserFolder {
    /// What the user has chosen.
    Settings,
    /// What can be made again.
    Cache,
}
