//! The host's transport: song position and tempo, the same for CLAP and VST3.

/// The live program has no song, and counts bars of 4/4 at 120 BPM.
const SECONDS_A_BAR_WITHOUT_SONG: f64 = 2.0;
/// Ardour rounds the song position to these.
const TICKS_A_QUARTER: f64 = 1920.0;

#[derive(Clone, Copy, Default)]
pub struct Transport {
    pub is_playing: bool,
    /// Counted from the start of the song. `None` if the host does not say.
    pub bars: Option<f64>,
    /// Zero while the transport is stopped.
    bars_a_second: f64,
    /// How much `bars_a_second` grows in a second.
    acceleration: f64,
    /// By how much the host may have rounded `bars`.
    rounding_bars: f64,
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
    /// How much the tempo grows in a second, during a ramp. Only CLAP reports it.
    pub tempo_slope: f64,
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
        let tempo = song.quarters_a_minute.filter(|_| song.is_playing);
        let (tempo, slope) = tempo.map_or((0.0, 0.0), |tempo| (tempo, song.tempo_slope));
        let is_on_a_tick = song
            .quarters
            .map(|quarters| quarters * TICKS_A_QUARTER)
            .is_some_and(|ticks| (ticks - ticks.round()).abs() < 1e-5);
        Self {
            is_playing: song.is_playing,
            bars: song.quarters.map(|quarters| bar + (quarters - song.bar_start) / quarters_a_bar),
            bars_a_second: tempo / 60.0 / quarters_a_bar,
            acceleration: slope / 60.0 / quarters_a_bar,
            rounding_bars: f64::from(is_on_a_tick && song.is_playing)
                / TICKS_A_QUARTER
                / quarters_a_bar,
        }
    }
}

impl Transport {
    /// For a program with no song, whose block ends `seconds` into a file or after its start.
    pub fn without_song(seconds: f64) -> Self {
        Self { bars: Some(seconds / SECONDS_A_BAR_WITHOUT_SONG), ..Self::default() }
    }

    /// Takes the position that the last block has led to, `expected`, if the host's differs only by its rounding. At
    /// 20 m/s a tick is 5 mm, which Doppler would turn into pitch.
    pub fn without_rounding(self, expected: Self) -> Self {
        let is_rounded = self
            .bars
            .zip(expected.bars)
            .is_some_and(|(given, expected)| (given - expected).abs() < self.rounding_bars);
        if is_rounded && expected.is_playing { Self { bars: expected.bars, ..self } } else { self }
    }

    /// Where the song will be after `seconds`.
    pub fn after(self, seconds: f64) -> Self {
        let bars_a_second = self.bars_a_second + seconds * self.acceleration;
        let bars =
            self.bars.map(|bars| bars + seconds * (self.bars_a_second + bars_a_second) / 2.0);
        Self { bars: bars.filter(|bars| bars.is_finite()), bars_a_second, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_change_of_metre_bars_count_on_if_the_host_numbers_them_and_stay_whole_if_not() {
        // Eight bars of 4/4, then 3/4.
        let bars = |quarters: f64, bar_start, bar_number| {
            let (quarters, signature) = (Some(quarters), Some((3.0, 4.0)));
            let song = Song {
                is_playing: true,
                quarters,
                bar_start,
                bar_number,
                quarters_a_minute: Some(90.0),
                tempo_slope: 0.0,
                signature,
            };
            Transport::from(song).after(0.5).bars.unwrap()
        };
        assert_eq!([bars(32.0, 32.0, 8), bars(36.5, 35.0, 9)], [8.25, 9.75]);
        assert_eq!([bars(32.0, 32.0, 0), bars(36.5, 35.0, 0)], [11.25, 12.75]);
    }
}
