//! Presets in a CLAP host's browser, and the buttons above the list in a real window.

mod browser;
mod window;
