//! VST3's `IEditController` and `IUnitInfo`: parameters and their groups. Runs on the host's main thread.

use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use earfield_project::controls::Control;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kCanAutomate, kIsBypass, kIsList, kIsWrapAround,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComRef, ComWrapper};

use super::view::View;
use super::{Component, result};
use crate::automation::PointKind;
use crate::pointers::answer;
use crate::text::{from_wide, is_named, wide};

impl Component {
    fn describe(&self, index: i32) -> Option<ParameterInfo> {
        let index = usize::try_from(index).ok()?;
        let parameter = self.instance().link.parameters.all().get(index)?;
        Some(ParameterInfo {
            id: self.instance().ids[index],
            title: wide(&parameter.name()),
            shortTitle: wide(&parameter.name()),
            // The value's text has the unit.
            units: wide(""),
            stepCount: parameter.row.steps().unwrap_or(0) as i32,
            defaultNormalizedValue: parameter.row.to_normalised(parameter.default).into(),
            unitId: self.units.iter().position(|unit| *unit == parameter.group())? as UnitID,
            flags: if parameter.row.is_automatable { kCanAutomate } else { 0 }
                | if parameter.row.id == Control::Bypass.row().id { kIsBypass } else { 0 }
                | if !parameter.row.entries().is_empty() { kIsList } else { 0 }
                | if parameter.row.is_periodic() { kIsWrapAround } else { 0 },
        })
    }
}

impl IEditControllerTrait for Component {
    /// This method and the next two do nothing, since the controller shares the component's state.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.instance().ids.len() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, out: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, self.describe(index)) })
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        value: f64,
        out: *mut String128,
    ) -> tresult {
        let text = self.instance().text(id, value as f32).map(|text| wide(&text));
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, text) })
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        out: *mut f64,
    ) -> tresult {
        // SAFETY: the host passes a string and a writable pointer, or nulls.
        result(unsafe {
            let value = from_wide(text).and_then(|text| self.instance().parse(id, &text));
            answer(out, value.map(f64::from))
        })
    }

    /// Ardour saves automation in plain values, so both conversions must stay the identity, as first released.
    unsafe fn normalizedParamToPlain(&self, _: ParamID, value: f64) -> f64 {
        value
    }

    unsafe fn plainParamToNormalized(&self, _: ParamID, value: f64) -> f64 {
        value
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        let instance = self.instance();
        let Some(index) = instance.index(id) else { return 0.0 };
        let parameter = &instance.link.parameters.all()[index];
        self.notices.shown.get(index, parameter).unwrap_or(parameter.normalised().into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
        let Some(point) = self.instance().point(id, PointKind::Step, 0, value) else {
            return kResultFalse;
        };
        let is_processing = self.is_processing.load(SeqCst);
        self.notices.shown.set(point.parameter, is_processing.then_some(value.clamp(0.0, 1.0)));
        if !is_processing {
            self.instance().automate(point);
        }
        if Some(point.parameter) == self.echoed {
            self.notices.take_echo();
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's object is valid for this call, and we take a reference to it.
        self.notices.set_handler(unsafe { ComRef::from_raw(handler) }.map(|new| new.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the name is a C string.
        let is_editor = unsafe { is_named(name, ViewType::kEditor) };
        let view =
            is_editor.then(|| View::create(Arc::clone(&self.notices), Arc::clone(&self.window)));
        view.as_ref().and_then(ComWrapper::to_com_ptr).map_or(null_mut(), vst3::ComPtr::into_raw)
    }
}

/// A unit for each group of parameters, and no programs.
impl IUnitInfoTrait for Component {
    unsafe fn getUnitCount(&self) -> i32 {
        self.units.len() as i32
    }

    unsafe fn getUnitInfo(&self, id: i32, out: *mut UnitInfo) -> tresult {
        let name = usize::try_from(id).ok().and_then(|index| self.units.get(index));
        let info = name.map(|name| UnitInfo {
            id,
            parentUnitId: if id == kRootUnitId { kNoParentUnitId } else { kRootUnitId },
            name: wide(if id == kRootUnitId { "Root" } else { name }),
            programListId: kNoProgramListId,
        });
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, info) })
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        0
    }

    unsafe fn getProgramListInfo(&self, _: i32, _: *mut ProgramListInfo) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramName(&self, _: i32, _: i32, _: *mut String128) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramInfo(&self, _: i32, _: i32, _: Vst::CString, _: *mut String128) -> tresult {
        kResultFalse
    }

    unsafe fn hasProgramPitchNames(&self, _: i32, _: i32) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramPitchName(&self, _: i32, _: i32, _: i16, _: *mut String128) -> tresult {
        kResultFalse
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kResultOk
    }

    unsafe fn getUnitByBus(&self, _: i32, _: i32, _: i32, _: i32, _: *mut UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kResultFalse
    }
}
