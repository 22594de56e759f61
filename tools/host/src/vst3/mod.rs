//! A VST3 host that can be as unkind as real ones. The thread that makes it is its main thread.

#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

mod objects;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::mem::zeroed;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Linux::ITimerHandlerTrait;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

pub use self::objects::Call;
use self::objects::{Changes, Frame, Handler, Stream, TrackName, lend};
use crate::{Bus, EditorWindow, Song, WINDOW_TYPES, buses};

/// One instance of the plugin in the built `Earfield.vst3`.
pub struct Vst3 {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    view: Option<ComPtr<IPlugView>>,
    handler: ComWrapper<Handler>,
    frame: ComWrapper<Frame>,
    /// For the next block, and from the plugin's blocks.
    changes: [ComWrapper<Changes>; 2],
    /// The plugin's class id, in hexadecimal.
    pub class_id: String,
    /// Each parameter's id, by its name.
    pub ids: BTreeMap<String, u32>,
    /// Whether the transport runs.
    pub is_playing: bool,
    /// Whether blocks are marked as part of a bounce.
    pub is_offline: bool,
    /// With one, it runs in any case.
    pub song: Option<Song>,
    /// Makes each call of `process`, so that a test can watch the plugin without the host.
    pub watch: fn(&mut dyn FnMut()),
}

/// Calls the plugin, and fails unless it answers that all is well.
macro_rules! checked {
    ($call:expr) => {
        // SAFETY: every pointer passed is good for the call, and the plugin counts what it keeps.
        let result = unsafe { $call };
        ensure!(result == kResultOk, "{} gave {result}", stringify!($call));
    };
}

fn text(units: &[u16]) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap_or_default())
}

fn factory() -> Result<ComPtr<IPluginFactory>> {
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
        ComPtr::from_raw(factory).context("there is no factory")
    }
}

impl Vst3 {
    /// An `Earfield`. Unless it `has_run_loop`, the host offers one only with an editor.
    pub fn new(has_run_loop: bool) -> Result<Self> {
        Self::of(0, has_run_loop)
    }

    /// An `Earfield Track`, in a host whose run loop comes only with an editor.
    pub fn track() -> Result<Self> {
        Self::of(1, false)
    }

    fn of(class_index: i32, has_run_loop: bool) -> Result<Self> {
        // SAFETY: zeros are valid for these plain structures.
        let (mut class, mut info): (PClassInfo, ParameterInfo) = unsafe { (zeroed(), zeroed()) };
        let (factory, mut object) = (factory()?, null_mut());
        checked!(factory.getClassInfo(class_index, &mut class));
        checked!(factory.createInstance(
            class.cid.as_ptr(),
            IComponent::IID.as_ptr().cast(),
            &mut object
        ));
        // SAFETY: it is the interface that was asked for, and counted.
        let component =
            unsafe { ComPtr::<IComponent>::from_raw(object.cast()) }.context("no component")?;
        let main_thread = std::thread::current().id();
        let mut host = Self {
            processor: component.cast().context("no processor")?,
            controller: component.cast().context("no controller")?,
            component,
            view: None,
            handler: ComWrapper::new(Handler { calls: Default::default(), main_thread }),
            frame: ComWrapper::new(Frame::default()),
            changes: [0, 1].map(|_| ComWrapper::new(Changes::default())),
            class_id: class.cid.iter().map(|&byte| format!("{:02X}", byte as u8)).collect(),
            ids: BTreeMap::new(),
            is_playing: false,
            is_offline: false,
            song: None,
            watch: |process| process(),
        };
        checked!(host.component.initialize(if has_run_loop {
            lend(&host.frame)
        } else {
            lend(&host.handler)
        }));
        host.connect(true)?;
        // SAFETY: this only asks.
        for index in 0..unsafe { host.controller.getParameterCount() } {
            checked!(host.controller.getParameterInfo(index, &mut info));
            host.ids.insert(text(&info.title), info.id);
        }
        Ok(host)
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

    /// Activates the plugin and starts it processing.
    pub fn start(&self, sample_rate: f64, block: usize) -> Result<()> {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: block as i32,
            sampleRate: sample_rate,
        };
        checked!(self.processor.setupProcessing(&mut setup));
        checked!(self.component.setActive(1));
        self.set_processing(true)
    }

    /// Starts or stops processing.
    pub fn set_processing(&self, is_on: bool) -> Result<()> {
        checked!(self.processor.setProcessing(is_on.into()));
        Ok(())
    }

    /// Asks for one mono input and a stereo output.
    pub fn select_mono(&self) -> Result<()> {
        let (mut input, mut output) = (SpeakerArr::kMono, SpeakerArr::kStereo);
        checked!(self.processor.setBusArrangements(&mut input, 1, &mut output, 1));
        Ok(())
    }

    /// Tells the plugin the name of its track.
    pub fn name_track(&self, name: &str) -> Result<()> {
        let listener = self.controller.cast::<IInfoListener>().context("it does not listen")?;
        let list = ComWrapper::new(TrackName(name.encode_utf16().chain([0]).collect()));
        checked!(listener.setChannelContextInfos(lend(&list)));
        Ok(())
    }

    /// Switches an input bus on or off.
    pub fn activate_input(&self, bus: usize, is_on: bool) -> Result<()> {
        checked!(self.component.activateBus(0, 0, bus as i32, is_on.into()));
        Ok(())
    }

    fn id(&self, name: &str) -> Result<u32> {
        self.ids.get(name).copied().with_context(|| format!("there is no parameter '{name}'"))
    }

    /// Sets a parameter to what `text` says: in the controller now, and with the next block.
    pub fn set(&self, name: &str, text: impl ToString) -> Result<()> {
        let (id, mut value) = (self.id(name)?, 0.0);
        let mut text: Vec<u16> = text.to_string().encode_utf16().chain([0]).collect();
        checked!(self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut value));
        checked!(self.controller.setParamNormalized(id, value));
        self.changes[0].push(id, value);
        Ok(())
    }

    /// Tells only the controller of a normalised value, as a host does some time after automating it.
    pub fn show(&self, name: &str, value: f64) -> Result<()> {
        let id = self.id(name)?;
        checked!(self.controller.setParamNormalized(id, value));
        Ok(())
    }

    /// A parameter's value as the host would show it.
    pub fn text(&self, name: &str) -> Result<String> {
        let (id, mut units) = (self.id(name)?, [0; 128]);
        checked!(self.controller.getParamStringByValue(
            id,
            self.controller.getParamNormalized(id),
            &mut units
        ));
        Ok(text(&units))
    }

    /// The latency and the tail, in samples.
    pub fn latency_and_tail(&self) -> (u32, u32) {
        // SAFETY: these only ask.
        unsafe { (self.processor.getLatencySamples(), self.processor.getTailSamples()) }
    }

    /// As [`Playback::process_in_place`](crate::Playback::process_in_place).
    pub fn process_in_place(
        &self,
        channels: &mut [Vec<f32>],
        shapes: &[Bus],
        (output, output_shape): (usize, Bus),
    ) -> Result<()> {
        let (len, mut pointers) = (channels[0].len(), buses::pointers(channels));
        let mut ears = pointers[output];
        let describe = |(shape, channels): (&Bus, _)| {
            let (count, channels) = shape.describe(channels);
            let samples = AudioBusBuffers__type0 { channelBuffers32: channels };
            AudioBusBuffers { numChannels: count as i32, silenceFlags: 0, __field0: samples }
        };
        let mut output = describe((&output_shape, &mut ears));
        let mut inputs: Vec<_> = shapes.iter().zip(&mut pointers).map(describe).collect();
        // SAFETY: zeros are valid for these plain structures.
        let (mut context, empty): (ProcessContext, ProcessData) = unsafe { (zeroed(), zeroed()) };
        context.state =
            if self.is_playing { ProcessContext_::StatesAndFlags_::kPlaying as _ } else { 0 };
        self.song.inspect(|song| song.for_vst3(&mut context));
        let mut data = ProcessData {
            processMode: if self.is_offline { ProcessModes_::kOffline as i32 } else { 0 },
            numSamples: len as i32,
            numInputs: inputs.len() as i32,
            numOutputs: 1,
            inputs: if inputs.is_empty() { null_mut() } else { inputs.as_mut_ptr() },
            outputs: &mut output,
            inputParameterChanges: lend(&self.changes[0]),
            outputParameterChanges: lend(&self.changes[1]),
            processContext: &mut context,
            ..empty
        };
        let mut result = kResultFalse;
        // SAFETY: the data and all that it points at are good for the call.
        (self.watch)(&mut || result = unsafe { self.processor.process(&mut data) });
        ensure!(result == kResultOk, "process gave {result}");
        self.changes[0].0.borrow_mut().clear();
        Ok(())
    }

    /// A turn of the main thread: passes the processor's values to the controller, and fires the
    /// timers. Gives all that the plugin has said since the last turn.
    pub fn idle(&self) -> Result<Vec<Call>> {
        for (id, value) in self.changes[1].0.take().iter().map(|change| change.0.get()) {
            checked!(self.controller.setParamNormalized(id, value));
        }
        let timers = self.frame.timers.borrow().clone();
        // SAFETY: they are counted.
        timers.iter().for_each(|timer| unsafe { timer.onTimer() });
        Ok(self.handler.calls.take())
    }

    /// What a project file would hold.
    pub fn save(&self) -> Result<Vec<u8>> {
        let stream = ComWrapper::new(Stream(Default::default()));
        checked!(self.component.getState(lend(&stream)));
        Ok(stream.0.take().into_inner())
    }

    /// Takes what [`Self::save`] gave.
    pub fn load(&self, state: &[u8]) -> Result<()> {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        checked!(self.component.setState(lend(&stream)));
        Ok(())
    }

    /// Opens the editor at its own size for `scale`. A view that `is_reused` is the last one; otherwise
    /// that is asked for its size, and lives until the new one is open.
    pub fn open_editor(&mut self, scale: f32, is_reused: bool) -> Result<EditorWindow> {
        // SAFETY: a new view is counted.
        let create = || unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) };
        let view = self
            .view
            .clone()
            .filter(|_| is_reused)
            .or_else(create)
            .context("there is no editor")?;
        let scaling = view.cast::<IPlugViewContentScaleSupport>().context("it cannot be scaled")?;
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        if let Some(last) = &self.view {
            checked!(last.getSize(&mut size));
        }
        checked!(view.setFrame(lend(&self.frame)));
        checked!(scaling.setContentScaleFactor(scale));
        checked!(view.getSize(&mut size));
        let window = EditorWindow::new((size.right as u16, size.bottom as u16))?;
        checked!(view.attached(window.id as usize as *mut _, WINDOW_TYPES.1));
        self.view = Some(view);
        Ok(window)
    }

    /// Takes the editor out of its window, and keeps the view.
    pub fn close_editor(&self, _window: EditorWindow) -> Result<()> {
        let view = self.view.as_ref().context("there is no editor")?;
        checked!(view.removed());
        checked!(view.setFrame(null_mut()));
        Ok(())
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.view = None;
        // SAFETY: nothing else uses the plugin.
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
        assert!(self.frame.timers.borrow().is_empty(), "a timer outlives the plugin");
    }
}
