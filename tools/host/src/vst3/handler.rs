//! The object to which a VST3 plugin reports edits and changes.

use std::sync::Arc;
use std::thread::{self, ThreadId};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use crate::calls::{Call, CallLog};

pub struct Handler {
    pub log: Arc<CallLog>,
    pub main_thread: ThreadId,
}

impl Handler {
    fn record(&self, call: Call) -> tresult {
        assert_eq!(thread::current().id(), self.main_thread, "{call:?} is for the main thread");
        self.log.record(call);
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: u32) -> tresult {
        self.record(Call::Begin(id))
    }

    unsafe fn performEdit(&self, id: u32, value: f64) -> tresult {
        self.record(Call::Value(id, value))
    }

    unsafe fn endEdit(&self, id: u32) -> tresult {
        self.record(Call::End(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let known = [
            (RestartFlags_::kParamValuesChanged, Call::ValuesChanged),
            (RestartFlags_::kLatencyChanged, Call::LatencyChanged),
            (RestartFlags_::kPrefetchableSupportChanged, Call::PrefetchChanged),
        ];
        let others = known.iter().fold(flags, |others, (flag, _)| others & !flag);
        known
            .into_iter()
            .chain([(others, Call::OtherChange(others as u32))])
            .filter(|(flag, _)| flags & flag != 0)
            .for_each(|(_, call)| _ = self.record(call));
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.record(Call::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}
