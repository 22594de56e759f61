//! A host's transport, in both formats.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};
use vst3::Steinberg::Vst::ProcessContext;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;

use crate::profile::Profile;

/// Where a playing song is at the start of the next block.
#[derive(Clone, Copy)]
pub struct Song {
    /// From its start.
    pub quarters: f64,
    /// In quarters a minute.
    pub tempo: f64,
    /// The upper and the lower number.
    pub signature: (u16, u16),
}

impl Song {
    /// The bar's number, and the quarter at which it starts.
    fn bar(self) -> (f64, f64) {
        let length = 4.0 * f64::from(self.signature.0) / f64::from(self.signature.1);
        let number = (self.quarters / length).floor();
        (number, number * length)
    }

    pub(crate) fn for_clap(self) -> TransportEvent {
        let (no_beats, no_seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags: TransportFlags::IS_PLAYING
                | TransportFlags::HAS_TEMPO
                | TransportFlags::HAS_BEATS_TIMELINE
                | TransportFlags::HAS_TIME_SIGNATURE,
            song_pos_beats: BeatTime::from_float(self.quarters),
            song_pos_seconds: no_seconds,
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: no_beats,
            loop_end_beats: no_beats,
            loop_start_seconds: no_seconds,
            loop_end_seconds: no_seconds,
            bar_start: BeatTime::from_float(self.bar().1),
            bar_number: self.bar().0 as i32,
            time_signature_numerator: self.signature.0,
            time_signature_denominator: self.signature.1,
        }
    }

    pub(crate) fn for_vst3(self, context: &mut ProcessContext, profile: Profile) {
        context.state =
            (kPlaying | kTempoValid | kTimeSigValid | kProjectTimeMusicValid | kBarPositionValid)
                as _;
        (context.projectTimeMusic, context.barPositionMusic, context.tempo) =
            (self.quarters, self.bar().1, self.tempo);
        if profile.has_rough_song_position {
            context.projectTimeMusic = (self.quarters * 1920.0).floor() / 1920.0;
            context.barPositionMusic = 4.0 * (self.bar().0 + 1.0);
        }
        (context.timeSigNumerator, context.timeSigDenominator) =
            (self.signature.0.into(), self.signature.1.into());
    }
}
