//! A VST3 host that can be as unkind as real ones. The thread that makes it is its main thread.

#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

#[macro_use]
mod com;

mod application;
mod attribute;
mod changes;
mod handler;
mod processing;
mod stream;
mod view;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::Cursor;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Linux::ITimerHandlerTrait;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsList, kIsWrapAround};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use self::application::{Frame, Timers, host_context};
use self::attribute::Attribute;
use self::changes::Changes;
use self::com::{from_utf16, lend, to_utf16};
use self::handler::Handler;
use self::stream::{Bytes, stream};
use crate::calls::{Call, CallLog, HostCall, RuleCheck};
use crate::catalog::{Parameter, Product};
use crate::profile::{Format, Profile, Tab};
use crate::reaper::MediaTrack;
use crate::reason::Reason;
use crate::{Song, reaper};

/// One instance of the plugin in the built `Earfield.vst3`. Dropping it panics if the plugin has ever called
/// the host where it must not.
pub struct Vst3 {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    pub(crate) controller: ComPtr<IEditController>,
    view: Option<ComPtr<IPlugView>>,
    handler: ComWrapper<Handler>,
    frame: ComWrapper<Frame>,
    context: ComPtr<FUnknown>,
    timers: Timers,
    tab: Tab,
    track: Rc<MediaTrack>,
    /// For the next block.
    input_changes: ComWrapper<Changes>,
    /// From the plugin's blocks.
    output_changes: ComWrapper<Changes>,
    /// How many of the plugin's calls [`Self::idle`] has given.
    seen_calls: Cell<usize>,
    /// What the plugin answered when the host last had cause to ask.
    is_prefetchable: Cell<bool>,
    pub(crate) categories: String,
    /// The plugin's class id, in hexadecimal.
    pub class_id: String,
    /// Each parameter's id, by its name.
    pub ids: BTreeMap<String, u32>,
    /// Whether the transport runs.
    pub is_playing: bool,
    /// Whether blocks are marked as part of a bounce.
    pub is_offline: bool,
    /// Whether the track monitors its input, and so is never rendered ahead.
    pub is_monitoring_input: bool,
    /// With one, the transport runs in any case.
    pub song: Option<Song>,
    /// Makes each call of `process`, so that a test can watch the plugin without the host.
    pub watch: fn(&mut dyn FnMut()),
    _rule_check: RuleCheck,
}

fn factory() -> Result<ComPtr<IPluginFactory2>> {
    let (ending, entry) = if cfg!(windows) {
        ("win/Earfield.vst3", "InitDll")
    } else {
        ("linux/Earfield.so", "ModuleEntry")
    };
    let inside = format!("Earfield.vst3/Contents/{}-{ending}", std::env::consts::ARCH);
    // SAFETY: the library is this project's own plugin, which is never unloaded.
    unsafe {
        let library = libloading::Library::new(crate::bundle().with_file_name(inside))?;
        ensure!(library.get::<extern "C" fn(usize) -> bool>(entry.as_bytes())?(0));
        let factory = library.get::<extern "C" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?();
        ComPtr::from_raw(factory).and_then(|factory| factory.cast()).context("there is no factory")
    }
}

impl Vst3 {
    /// An `Earfield`. Unless it `has_run_loop`, the host offers one only with an editor.
    pub fn new(has_run_loop: bool) -> Result<Self> {
        Self::of(Product::Earfield, Profile { has_run_loop, ..Profile::plain(Format::Vst3) }.into())
    }

    /// An `Earfield Track`, in a host whose run loop comes only with an editor.
    pub fn track() -> Result<Self> {
        Self::of(
            Product::Track,
            Profile { has_run_loop: false, ..Profile::plain(Format::Vst3) }.into(),
        )
    }

    pub(crate) fn of(product: Product, tab: Tab) -> Result<Self> {
        // SAFETY: zeros are valid for this plain structure.
        let mut class: PClassInfo2 = unsafe { zeroed() };
        let (factory, mut object) = (factory()?, null_mut());
        checked!(factory.getClassInfo2(product as i32, &mut class));
        checked!(factory.createInstance(
            class.cid.as_ptr(),
            IComponent::IID.as_ptr().cast(),
            &mut object
        ));
        // SAFETY: it is the interface that was asked for, and counted.
        let component =
            unsafe { ComPtr::<IComponent>::from_raw(object.cast()) }.context("no component")?;
        let (main_thread, timers) = (std::thread::current().id(), Timers::default());
        let (log, track) = (Arc::new(CallLog::new(Format::Vst3)), Rc::default());
        let categories = class.subCategories.iter().take_while(|&&byte| byte != 0);
        let mut host = Self {
            processor: component.cast().context("no processor")?,
            controller: component.cast().context("no controller")?,
            component,
            view: None,
            handler: ComWrapper::new(Handler { log: log.clone(), main_thread }),
            frame: Frame::wrapped(tab, &track, &timers),
            context: host_context(tab, &track, &timers).context("no host context")?,
            timers,
            tab,
            track,
            input_changes: ComWrapper::new(Changes::default()),
            output_changes: ComWrapper::new(Changes::default()),
            seen_calls: 0.into(),
            is_prefetchable: true.into(),
            categories: categories.map(|&byte| char::from(byte as u8)).collect(),
            class_id: class.cid.iter().map(|&byte| format!("{:02X}", byte as u8)).collect(),
            ids: BTreeMap::new(),
            is_playing: false,
            is_offline: false,
            is_monitoring_input: false,
            song: None,
            watch: |process| process(),
            _rule_check: RuleCheck(log),
        };
        checked!(host.component.initialize(host.context.as_ptr()));
        host.connect(true)?;
        host.read_prefetchable_support();
        let parameters = host.describe_parameters()?.into_iter();
        host.ids = parameters.map(|parameter| (parameter.name, parameter.id)).collect();
        Ok(host)
    }

    pub(crate) fn describe_parameters(&self) -> Result<Vec<Parameter>> {
        // SAFETY: zeros are valid for this plain structure, and the call only asks.
        let (mut info, count): (ParameterInfo, _) =
            unsafe { (zeroed(), self.controller.getParameterCount()) };
        let describe = |index| {
            checked!(self.controller.getParameterInfo(index, &mut info));
            Ok(Parameter {
                name: from_utf16(&info.title),
                id: info.id,
                is_automatable: info.flags & kCanAutomate != 0,
                is_list: info.flags & kIsList != 0,
                is_periodic: info.flags & kIsWrapAround != 0,
            })
        };
        (0..count).map(describe).collect()
    }

    pub(crate) fn log(&self) -> Arc<CallLog> {
        self.handler.log.clone()
    }

    /// Gives the plugin a handler to talk to, or takes it away.
    pub fn connect(&self, is_on: bool) -> Result<()> {
        checked!(self.controller.setComponentHandler(if is_on {
            lend(&self.handler)
        } else {
            null_mut()
        }));
        Ok(())
    }

    /// Tells the plugin the name of its track.
    pub fn name_track(&self, name: &str) -> Result<()> {
        self.tell_of_channel(&Attribute::list(c"channel name", name))
    }

    /// Makes the plugin's track the one with this `number`, from 1. Reaper answers when it is asked. Any other host
    /// tells the plugin, and counts each two tracks in a namespace of their own.
    pub fn move_track(&self, number: usize) -> Result<()> {
        self.track.number.store(number, SeqCst);
        if self.tab.profile.has_reaper_api {
            return Ok(());
        }
        let index = number as i64 - 1;
        let numbers =
            [(c"channel index namespace order", 1 + index / 2), (c"channel index", 1 + index % 2)];
        self.tell_of_channel(&ComWrapper::new(Attribute::Numbers(numbers.into())))
    }

    fn tell_of_channel(&self, list: &ComWrapper<Attribute>) -> Result<()> {
        let listener = self.controller.cast::<IInfoListener>().context("it does not listen")?;
        checked!(listener.setChannelContextInfos(lend(list)));
        Ok(())
    }

    fn id(&self, name: &str) -> Result<u32> {
        self.ids.get(name).copied().with_context(|| format!("there is no parameter '{name}'"))
    }

    pub(crate) fn parse(&self, name: &str, text: &str) -> Result<f64> {
        let (id, mut text, mut value) = (self.id(name)?, to_utf16(text), 0.0);
        checked!(self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut value));
        Ok(value)
    }

    /// Sets a parameter to what `text` says: in the controller now, and with the next block.
    pub fn set(&self, name: &str, text: impl ToString) -> Result<()> {
        let value = self.parse(name, &text.to_string())?;
        self.stamp(self.id(name)?, 0, value);
        self.show(name, value)
    }

    /// Tells only the processor of a normalised value, at `offset` in the next block.
    pub(crate) fn stamp(&self, id: u32, offset: usize, value: f64) {
        self.input_changes.insert(id, offset, value);
    }

    /// Tells only the controller of a normalised value, as a host does some time after automating it.
    pub fn show(&self, name: &str, value: f64) -> Result<()> {
        let id = self.id(name)?;
        checked!(self.controller.setParamNormalized(id, value));
        Ok(())
    }

    pub(crate) fn value(&self, id: u32) -> f64 {
        // SAFETY: this only asks.
        HostCall::Other("getParamNormalized")
            .make(|| unsafe { self.controller.getParamNormalized(id) })
    }

    /// A parameter's value as the host would show it.
    pub fn text(&self, name: &str) -> Result<String> {
        let (id, mut units) = (self.id(name)?, [0; 128]);
        checked!(self.controller.getParamStringByValue(id, self.value(id), &mut units));
        Ok(from_utf16(&units))
    }

    /// A turn of the main thread: passes the processor's values to the controller, and fires the
    /// timers. Gives all that the plugin has said since the last turn.
    pub fn idle(&self) -> Result<Vec<Call>> {
        let timers = self.timers.borrow().clone();
        let echo = match timers.is_empty() {
            true => HostCall::EchoWithoutTimer,
            false => HostCall::Other("setParamNormalized"),
        };
        for (id, value) in self.output_changes.take() {
            checked!(echo, self.controller.setParamNormalized(id, value));
        }
        // SAFETY: they are counted.
        HostCall::Timer.make(|| timers.iter().for_each(|timer| unsafe { timer.onTimer() }));
        let calls = self.handler.log.calls_after(&self.seen_calls);
        if calls.contains(&Call::PrefetchChanged) {
            self.read_prefetchable_support();
        }
        Ok(calls)
    }

    /// What a project file would hold.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.save_for(Reason::Project)
    }

    /// Takes what [`Self::save`] gave.
    pub fn load(&self, state: &[u8]) -> Result<()> {
        self.load_for(Reason::Project, state)
    }

    pub(crate) fn save_for(&self, reason: Reason) -> Result<Vec<u8>> {
        let bytes = Bytes::default();
        let stream = stream(&bytes, self.tab.profile, reason).context("no stream")?;
        checked!(self.component.getState(stream.as_ptr()));
        Ok(bytes.take().into_inner())
    }

    pub(crate) fn load_for(&self, reason: Reason, state: &[u8]) -> Result<()> {
        let bytes = Bytes::new(Cursor::new(state.to_vec()).into());
        let stream = stream(&bytes, self.tab.profile, reason).context("no stream")?;
        reaper::while_loading(self.tab, reason, || {
            checked!(self.component.setState(stream.as_ptr()));
            Ok(())
        })
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.view = None;
        // SAFETY: nothing else uses the plugin.
        HostCall::Other("setActive or terminate").make(|| unsafe {
            self.component.setActive(0);
            self.component.terminate();
        });
        assert!(
            self.timers.borrow().is_empty() || std::thread::panicking(),
            "a timer outlives the plugin"
        );
    }
}
