//! The audio format that an instance is given: channels, sample rate and buffer size.

use earfield_dsp::Settings;

pub const MOST_CHANNELS: usize = 64;

/// Fixed by the host until the next activation, except for `is_offline`.
#[derive(Clone, Copy)]
pub struct Stream {
    /// The total over all input buses.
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
