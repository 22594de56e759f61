//! The VST3 factory, which lists and creates plugins.

use std::ffi::{c_char, c_void};
use std::ptr::null_mut;
use std::sync::Mutex;

use earfield_project::sync::locked;
use vst3::Steinberg::PClassInfo_::ClassCardinality_::kManyInstances;
use vst3::Steinberg::PFactoryInfo_::FactoryFlags_::kUnicode;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef, ComWrapper};

use super::{Component, result};
use crate::class::Class;
use crate::framework::{VENDOR, VERSION};
use crate::pointers::answer;
use crate::text::{narrow, wide};

const CATEGORY: &str = "Audio Module Class";
const SUBCATEGORIES: &str = "Fx|Spatial";
const SDK_VERSION: &str = "VST 3.8.0";

struct Factory {
    classes: &'static [Class],
    context: Mutex<Option<ComPtr<FUnknown>>>,
}

impl vst3::Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// A factory of `classes`, with one reference, which the host owns.
pub fn create(classes: &'static [Class]) -> *mut c_void {
    let factory = ComWrapper::new(Factory { classes, context: Mutex::default() });
    factory.to_com_ptr::<IPluginFactory>().map_or(null_mut(), |factory| factory.into_raw().cast())
}

impl Factory {
    fn class(&self, index: i32) -> Option<&Class> {
        self.classes.get(usize::try_from(index).ok()?)
    }

    fn describe(&self, index: i32) -> Option<PClassInfo2> {
        self.class(index).map(|class| PClassInfo2 {
            cid: class.vst3_id,
            cardinality: kManyInstances as _,
            category: narrow(CATEGORY),
            name: narrow(class.name),
            classFlags: 0,
            subCategories: narrow(SUBCATEGORIES),
            vendor: narrow(VENDOR),
            version: narrow(VERSION),
            sdkVersion: narrow(SDK_VERSION),
        })
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, out: *mut PFactoryInfo) -> tresult {
        let info = PFactoryInfo {
            vendor: narrow(VENDOR),
            url: narrow(""),
            email: narrow(""),
            flags: kUnicode as _,
        };
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, Some(info)) })
    }

    unsafe fn countClasses(&self) -> i32 {
        self.classes.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, out: *mut PClassInfo) -> tresult {
        let info =
            self.describe(index).map(|PClassInfo2 { cid, cardinality, category, name, .. }| {
                PClassInfo { cid, cardinality, category, name }
            });
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, info) })
    }

    unsafe fn createInstance(
        &self,
        class: *const c_char,
        interface: *const c_char,
        out: *mut *mut c_void,
    ) -> tresult {
        if class.is_null() || interface.is_null() || out.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: both ids are 16 bytes, and the host passes a writable pointer or null.
        unsafe {
            out.write(null_mut());
            let class = self.classes.iter().find(|known| known.vst3_id == *class.cast::<TUID>());
            let context = locked(&self.context).clone();
            let component = class.and_then(|class| Component::new(class, context));
            let object = component.and_then(|new| ComWrapper::new(new).to_com_ptr::<FUnknown>());
            object.map_or(kNoInterface, |object| {
                let unknown = object.as_ptr();
                ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), out)
            })
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, out: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, self.describe(index)) })
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, out: *mut PClassInfoW) -> tresult {
        let info = self.class(index).zip(self.describe(index)).map(|(class, info)| PClassInfoW {
            cid: info.cid,
            cardinality: info.cardinality,
            category: info.category,
            name: wide(class.name),
            classFlags: info.classFlags,
            subCategories: info.subCategories,
            vendor: wide(VENDOR),
            version: wide(VERSION),
            sdkVersion: wide(SDK_VERSION),
        });
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, info) })
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's object is valid for this call, and we take a reference to it.
        *locked(&self.context) = unsafe { ComRef::from_raw(context) }.map(|c| c.to_com_ptr());
        kResultOk
    }
}
