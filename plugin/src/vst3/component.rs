//! VST3's `IComponent`: initialisation, activation, buses and state.

use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::audio_ports::{CLAP_AUDIO_PORT_IS_MAIN, clap_audio_port_info};
use earfield_project::sync::locked;
use vst3::Steinberg::Vst::BusDirections_::kInput;
use vst3::Steinberg::Vst::BusInfo_::BusFlags_::kDefaultActive;
use vst3::Steinberg::Vst::BusTypes_::{kAux, kMain};
use vst3::Steinberg::Vst::MediaTypes_::kAudio;
use vst3::Steinberg::Vst::{
    BusInfo, IComponentTrait, IHostApplication, IHostApplicationTrait, RoutingInfo,
};
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::notices::Timer;
use super::{Component, result};
use crate::pointers::answer;
use crate::reaper::Reaper;
use crate::text::{from_wide, wide};

/// Mixbus is built on Ardour.
fn is_ardour(host: &ComPtr<IHostApplication>) -> bool {
    let mut name = [0; 128];
    // SAFETY: we hold a reference to the host, and the name has 128 units.
    let name = unsafe {
        host.getName(&mut name);
        from_wide(name.as_ptr())
    };
    name.is_some_and(|name| ["Ardour", "Mixbus"].iter().any(|kind| name.starts_with(kind)))
}

impl Component {
    pub(super) fn buses(&self, direction: i32) -> impl Iterator<Item = clap_audio_port_info> {
        self.instance().buses(direction == kInput as i32)
    }

    pub(super) fn bus(&self, direction: i32, index: i32) -> Option<clap_audio_port_info> {
        self.buses(direction).nth(usize::try_from(index).ok()?)
    }
}

/// Hosts call these once or twice: for the component, and for the controller.
impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's object is valid for this call.
        let context = unsafe { ComRef::from_raw(context) };
        if let Some(host) = context.and_then(|context| context.cast()) {
            self.notices.is_in_ardour.store(is_ardour(&host), SeqCst);
        }
        self.instance().set_reaper(context.and_then(Reaper::of_vst3));
        let contexts = [context, self.factory_context.as_ref().map(|other| other.as_com_ref())];
        let timer =
            contexts.into_iter().flatten().find_map(|host| Timer::start(host, &self.notices));
        let _old = std::mem::replace(&mut *locked(&self.timer), timer);
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        let _timer = locked(&self.timer).take();
        self.notices.set_handler(None);
        self.instance().set_reaper(None);
        self.instance().deactivate();
        kResultOk
    }
}

impl IComponentTrait for Component {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNotImplemented
    }

    unsafe fn setIoMode(&self, _: i32) -> tresult {
        kNotImplemented
    }

    unsafe fn getBusCount(&self, media: i32, direction: i32) -> i32 {
        if media == kAudio as i32 { self.buses(direction).count() as i32 } else { 0 }
    }

    unsafe fn getBusInfo(
        &self,
        media: i32,
        direction: i32,
        index: i32,
        out: *mut BusInfo,
    ) -> tresult {
        let info = self.bus(direction, index).filter(|_| media == kAudio as i32).map(|bus| {
            let name = bus.name.map(|unit| unit as u8);
            BusInfo {
                mediaType: media,
                direction,
                channelCount: bus.channel_count as i32,
                name: wide(&String::from_utf8_lossy(&name)),
                busType: if bus.flags & CLAP_AUDIO_PORT_IS_MAIN != 0 { kMain } else { kAux } as _,
                flags: kDefaultActive as _,
            }
        });
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, info) })
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(&self, media: i32, direction: i32, index: i32, is_on: TBool) -> tresult {
        if media != kAudio as i32 || self.bus(direction, index).is_none() {
            return kInvalidArgument;
        }
        match (direction == kInput as i32, is_on != 0) {
            (true, true) => _ = self.inactive_inputs.fetch_and(!(1 << index), SeqCst),
            (true, false) => _ = self.inactive_inputs.fetch_or(1 << index, SeqCst),
            (false, _) => {}
        }
        kResultOk
    }

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        let instance = self.instance();
        if is_on == 0 {
            self.is_processing.store(false, SeqCst);
            self.notices.is_playing.store(false, SeqCst);
            instance.deactivate();
            return kResultOk;
        }
        instance.activate(instance.sample_rate.load(SeqCst), self.longest_block.load(SeqCst));
        kResultOk
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's object is valid for this call.
        let stream = unsafe { ComRef::from_raw(stream) };
        let has_loaded = stream.is_some_and(|stream| self.load(stream));
        if has_loaded {
            self.notices.shown.expire();
            self.notices.cancel_echo();
        }
        result(has_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's object is valid for this call.
        let stream = unsafe { ComRef::from_raw(stream) };
        result(stream.is_some_and(|stream| self.save(stream)))
    }
}
