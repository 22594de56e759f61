//! What the host tells of the song and of the plugin's track.

use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;
use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListenerTrait, kChannelColorKey, kChannelNameKey};
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    IAttributeList, IAttributeListTrait, IProcessContextRequirementsTrait, ProcessContext,
};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

use super::Component;
use super::text::from_wide;

/// The flags are signed on Windows.
pub fn has_state(context: &ProcessContext, flag: StatesAndFlags) -> bool {
    i64::from(context.state) & i64::from(flag) != 0
}

/// The song's position as the framework takes it. Both formats count in quarter notes.
pub fn transport(context: &ProcessContext) -> clap_event_transport {
    let has = |flag| has_state(context, flag);
    let flags = [
        (kPlaying, CLAP_TRANSPORT_IS_PLAYING),
        (kTempoValid, CLAP_TRANSPORT_HAS_TEMPO),
        (kTimeSigValid, CLAP_TRANSPORT_HAS_TIME_SIGNATURE),
        (kProjectTimeMusicValid, CLAP_TRANSPORT_HAS_BEATS_TIMELINE),
    ];
    let fixed = |beats: f64| (beats * CLAP_BEATTIME_FACTOR as f64) as i64;
    clap_event_transport {
        flags: flags.into_iter().filter(|flag| has(flag.0)).map(|flag| flag.1).sum(),
        song_pos_beats: fixed(context.projectTimeMusic),
        bar_start: if has(kBarPositionValid) { fixed(context.barPositionMusic) } else { 0 },
        tempo: context.tempo,
        tsig_num: context.timeSigNumerator as u16,
        tsig_denom: context.timeSigDenominator as u16,
        // SAFETY: zeros are valid for this plain structure.
        ..unsafe { std::mem::zeroed() }
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        (kNeedTransportState
            | kNeedTempo
            | kNeedTimeSignature
            | kNeedProjectTimeMusic
            | kNeedBarPositionMusic) as _
    }
}

impl IInfoListenerTrait for Component {
    /// A host may tell only what has changed.
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // SAFETY: the host's object is good for this call. The name has room for twice the units that
        // its size in bytes allows, since some hosts count in units, and it ends in a zero.
        let (name, colour) = unsafe {
            let Some(list) = ComRef::from_raw(list) else { return kInvalidArgument };
            let (mut units, mut colour) = ([0; 257], 0);
            let has_name = list.getString(kChannelNameKey, units.as_mut_ptr(), 256) == kResultOk;
            let has_colour = list.getInt(kChannelColorKey, &mut colour) == kResultOk;
            let [_, rgb @ ..] = (colour as u32).to_be_bytes();
            (from_wide(units.as_mut_ptr()).filter(|_| has_name), has_colour.then_some(rgb))
        };
        self.instance().link.change_track_info(|info| {
            info.name = name.unwrap_or_else(|| info.name.clone());
            info.colour = colour.or(info.colour);
        });
        kResultOk
    }
}
