//! Reads the host's transport, and the name and colour of the plugin's track.

use earfield_project::playing::{Song, Transport};
use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListenerTrait, kChannelColorKey, kChannelNameKey};
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    IAttributeList, IAttributeListTrait, IProcessContextRequirementsTrait, ProcessContext,
};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

use super::Component;
use crate::text::attribute;

pub fn transport(context: &ProcessContext) -> Transport {
    // The flags are signed on Windows.
    let has = |flag| i64::from(context.state) & i64::from(flag) != 0;
    Transport::from(Song {
        is_playing: has(kPlaying),
        quarters: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        bar_start: if has(kBarPositionValid) { context.barPositionMusic } else { 0.0 },
        bar_number: 0,
        quarters_a_minute: has(kTempoValid).then_some(context.tempo),
        tempo_slope: 0.0,
        signature: has(kTimeSigValid)
            .then(|| (context.timeSigNumerator.into(), context.timeSigDenominator.into())),
    })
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
    /// A host may send only what has changed.
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // SAFETY: the host's object is valid for this call, and the keys are C strings.
        let (name, colour) = unsafe {
            let Some(list) = ComRef::from_raw(list) else { return kInvalidArgument };
            let mut colour = 0;
            let has_colour = list.getInt(kChannelColorKey, &mut colour) == kResultOk;
            let [_, rgb @ ..] = (colour as u32).to_be_bytes();
            (attribute(list, kChannelNameKey), has_colour.then_some(rgb))
        };
        self.instance().link.change_track_info(|info| {
            info.name = name.unwrap_or_else(|| info.name.clone());
            info.colour = colour.or(info.colour);
        });
        kResultOk
    }
}
