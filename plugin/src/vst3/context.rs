//! Reads the host's transport, and the name, colour and place of the plugin's track.

use earfield_project::playing::{Song, Transport};
use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{
    IInfoListenerTrait, kChannelColorKey, kChannelIndexKey, kChannelIndexNamespaceOrderKey,
    kChannelNameKey,
};
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    IAttributeList, IAttributeListTrait, IProcessContextRequirementsTrait, ProcessContext,
};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

use super::Component;
use crate::text::attribute;

/// A host may count each kind of channel, such as tracks and buses, from 1 in a *namespace* of its own. Each namespace
/// gets this many places in the order of tracks.
const PLACES_A_NAMESPACE: usize = 1 << 16;

pub fn transport(context: &ProcessContext, is_in_ardour: bool) -> Transport {
    // The flags are signed on Windows.
    let has = |flag| i64::from(context.state) & i64::from(flag) != 0;
    // Ardour gives four times the bar's number as the bar's start, in any metre.
    let has_bar_start = has(kBarPositionValid) && !is_in_ardour;
    Transport::from(Song {
        is_playing: has(kPlaying),
        quarters: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        bar_start: if has_bar_start { context.barPositionMusic } else { 0.0 },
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
        let (name, [colour, namespace, channel]) = unsafe {
            let Some(list) = ComRef::from_raw(list) else { return kInvalidArgument };
            let number = |key| {
                let mut number = 0;
                (list.getInt(key, &mut number) == kResultOk).then_some(number)
            };
            let keys = [kChannelColorKey, kChannelIndexNamespaceOrderKey, kChannelIndexKey];
            (attribute(list, kChannelNameKey), keys.map(number))
        };
        let colour = colour.map(|argb| {
            let [_, rgb @ ..] = (argb as u32).to_be_bytes();
            rgb
        });
        self.instance().link.change_track_info(|info| {
            info.name = name.unwrap_or_else(|| info.name.clone());
            info.colour = colour.or(info.colour);
            info.index = track_index(info.index, namespace, channel);
        });
        kResultOk
    }
}

/// The place in the order of tracks. The host counts `namespace` and `channel` from 1, and one that it has left out
/// stays as in the place `before`.
fn track_index(
    before: Option<usize>,
    namespace: Option<i64>,
    channel: Option<i64>,
) -> Option<usize> {
    let from_zero = |number: i64| number.clamp(1, PLACES_A_NAMESPACE as i64) as usize - 1;
    let channel = channel.map(from_zero).or(before.map(|index| index % PLACES_A_NAMESPACE))?;
    let namespace = namespace.map(from_zero).or(before.map(|index| index / PLACES_A_NAMESPACE));
    Some(namespace.unwrap_or(0) * PLACES_A_NAMESPACE + channel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namespaces_come_in_their_order_and_what_a_host_leaves_out_stays() {
        let told = |namespace, channel| track_index(None, Some(namespace), Some(channel));
        assert_eq!(
            [track_index(None, None, None), track_index(None, None, Some(1))],
            [None, Some(0)]
        );
        assert!(
            [told(1, 2), told(1, 900), told(2, 1), told(i64::MAX, i64::MAX)]
                .is_sorted_by(|a, b| a < b)
        );
        assert_eq!(track_index(told(2, 5), None, None), told(2, 5));
        assert_eq!(track_index(told(2, 5), None, Some(7)), told(2, 7));
        assert_eq!(track_index(told(2, 5), Some(3), None), told(3, 5));
        assert_eq!(told(i64::MIN, 0), Some(0));
    }
}
