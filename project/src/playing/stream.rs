//! The shape of the audio that an instance is given.

use earfield_dsp::Settings;

pub const MOST_CHANNELS: usize = 64;

/// What the host has fixed until the next activation. Only `is_offline` can change before that.
#[derive(Clone, Copy)]
pub struct Stream {
    /// Of all input buses together.
    pub channels: usize,
    pub sample_rate: f64,
    pub longest_block: usize,
    pub is_offline: bool,
}

impl Stream {
    pub fn settings(self) -> Settings {
        let mut settings = Settings::new(self.channels, self.longest_block);
        settings.is_offline = self.is_offline;
        settings
    }
}
