//! The host's transport: song position and tempo, the same for CLAP and VST3.

#[derive(Clone, Copy, Default)]
pub struct Transport {
    pub is_playing: bool,
    /// Counted from the start of the song. `None` if the host does not say.
    pub bars: Option<f64>,
    /// Zero while the transport is stopped.
    bars_a_second: f64,
}

/// The transport as a host reports it. CLAP and VST3 both count in quarter notes.
pub struct Song {
    pub is_playing: bool,
    pub quarters: Option<f64>,
    /// The start of the current bar, in quarter notes.
    pub bar_start: f64,
    /// Zero if the host does not report it, as in VST3.
    pub bar_number: i32,
    pub quarters_a_minute: Option<f64>,
    /// The upper and the lower number of the time signature.
    pub signature: Option<(f64, f64)>,
}

impl From<Song> for Transport {
    fn from(song: Song) -> Self {
        let quarters_a_bar = song.signature.map_or(4.0, |(beats, unit)| 4.0 * beats / unit);
        // A guessed bar number is still whole at each bar line, after a change of metre too.
        let bar = match song.bar_number {
            0 => (song.bar_start / quarters_a_bar).round(),
            number => number.into(),
        };
        let tempo = song.quarters_a_minute.filter(|_| song.is_playing).unwrap_or(0.0);
        Self {
            is_playing: song.is_playing,
            bars: song.quarters.map(|quarters| bar + (quarters - song.bar_start) / quarters_a_bar),
            bars_a_second: tempo / 60.0 / quarters_a_bar,
        }
    }
}

impl Transport {
    /// Where the song will be after `seconds`.
    pub fn after(self, seconds: f64) -> Self {
        let bars = self.bars.map(|bars| bars + seconds * self.bars_a_second);
        Self { bars: bars.filter(|bars| bars.is_finite()), ..self }
    }
}
