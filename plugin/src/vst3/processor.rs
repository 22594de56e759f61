//! VST3's `IAudioProcessor`: bus layouts, processing setup and the audio callback.

use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::audio_ports_config::*;
use vst3::ComRef;
use vst3::Steinberg::Vst::BusDirections_::{kInput, kOutput};
use vst3::Steinberg::Vst::ProcessModes_::kOffline;
use vst3::Steinberg::Vst::SymbolicSampleSizes_::kSample32;
use vst3::Steinberg::Vst::ePrefetchableSupport_::{kIsNotYetPrefetchable, kIsYetPrefetchable};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{TBool, kInvalidArgument, kNotInitialized, kResultOk, tresult};

use super::context::transport;
use super::{Component, result};
use crate::automation::{Point, PointKind};
use crate::buffers::{Bus, HostBuffers};
use crate::pointers::{answer, items};

fn arrangement(channels: u32) -> SpeakerArrangement {
    if channels == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo }
}

impl Bus for AudioBusBuffers {
    fn channels(&self) -> (*mut *mut f32, usize) {
        // SAFETY: both fields of the union are pointers.
        (unsafe { self.__field0.channelBuffers32 }, self.numChannels.max(0) as usize)
    }
}

impl Component {
    /// Selects a layout with this many `channels` in its main input and the current number of buses. VST3 can change a
    /// bus's width, but not the number of buses.
    fn select_layout(&self, channels: u32) -> Option<bool> {
        let (instance, plugin) = (self.instance(), &self.instance().plugin);
        // SAFETY: the type matches the extension's id, and zeros are a valid layout for the framework to fill.
        unsafe {
            let layouts: &clap_plugin_audio_ports_config =
                instance.extension(CLAP_EXT_AUDIO_PORTS_CONFIG)?;
            let layout = |index| {
                let mut layout = std::mem::zeroed();
                layouts.get?(plugin, index, &mut layout).then_some(layout)
            };
            let wanted = (instance.buses(true).count() as u32, channels);
            let found = (0..)
                .map_while(layout)
                .find(|each| (each.input_port_count, each.main_input_channel_count) == wanted)?;
            Some(!instance.is_active() && layouts.select?(plugin, found.id))
        }
    }

    /// The host's changes to parameters.
    fn points(&self, changes: ComRef<IParameterChanges>) -> impl Iterator<Item = Point> {
        // SAFETY: the host's objects are valid for this block.
        unsafe {
            let queue = move |index| ComRef::from_raw(changes.getParameterData(index));
            (0..changes.getParameterCount()).filter_map(queue).flat_map(move |queue| {
                let id = queue.getParameterId();
                (0..queue.getPointCount()).filter_map(move |index| {
                    let (mut sample, mut value) = (0, 0.0);
                    (queue.getPoint(index, &mut sample, &mut value) == kResultOk).then_some(())?;
                    self.instance().point(id, PointKind::Line, sample.max(0) as usize, value)
                })
            })
        }
    }

    /// Requests a main-thread callback by outputting a parameter's unchanged value, which the host passes to the
    /// controller.
    fn call_controller(&self, changes: ComRef<IParameterChanges>) -> Option<tresult> {
        self.output_value(changes, self.echoed?)
    }

    /// Outputs the value of the parameter at `index`.
    fn output_value(&self, changes: ComRef<IParameterChanges>, index: usize) -> Option<tresult> {
        let instance = self.instance();
        let (id, parameter) = (&instance.ids[index], &instance.link.parameters.all()[index]);
        // SAFETY: the host's objects are valid for this block.
        unsafe {
            let queue = ComRef::from_raw(changes.addParameterData(id, &mut 0))?;
            Some(queue.addPoint(0, parameter.normalised().into(), &mut 0))
        }
    }
}

/// Reaper renders tracks 200 ms ahead, which would delay head tracking by as much.
impl IPrefetchableSupportTrait for Component {
    unsafe fn getPrefetchableSupport(&self, out: *mut PrefetchableSupport) -> tresult {
        let support =
            if self.notices.read_is_tracked() { kIsNotYetPrefetchable } else { kIsYetPrefetchable };
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, Some(support as PrefetchableSupport)) })
    }
}

impl IAudioProcessorTrait for Component {
    /// Only the plugin's own layouts are accepted. After a refusal a host asks for the current layout.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: the host's arrays have the lengths that the host gives.
        let (inputs, outputs) =
            unsafe { (items(inputs, input_count), items(outputs, output_count)) };
        if let Some(main) = inputs.first() {
            self.select_layout(main.count_ones());
        }
        if let Some(output) = outputs.first() {
            self.instance().link.set_mono_output(output.count_ones() == 1);
        }
        let own =
            |direction| self.buses(direction as i32).map(|bus| arrangement(bus.channel_count));
        result(own(kInput).eq(inputs.iter().copied()) && own(kOutput).eq(outputs.iter().copied()))
    }

    unsafe fn getBusArrangement(
        &self,
        direction: i32,
        index: i32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        let bus = self.bus(direction, index);
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, bus.map(|bus| arrangement(bus.channel_count))) })
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        result(size == kSample32 as i32)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.notices.read_latency()
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.notices.read_tail()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's settings are valid for this call.
        let setup = unsafe { setup.as_ref() };
        let Some(setup) = setup.filter(|setup| setup.symbolicSampleSize == kSample32 as i32) else {
            return kInvalidArgument;
        };
        let instance = self.instance();
        instance.sample_rate.store(setup.sampleRate, SeqCst);
        self.longest_block.store(setup.maxSamplesPerBlock.max(0) as u32, SeqCst);
        instance.set_offline(setup.processMode == kOffline as i32);
        kResultOk
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        let is_on = is_on != 0;
        if self.is_processing.swap(is_on, SeqCst) != is_on {
            self.notices.is_playing.store(false, SeqCst);
            self.instance().reset();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the data and all that it points at are valid for this call.
        unsafe {
            let Some(data) =
                data.as_ref().filter(|data| data.symbolicSampleSize == kSample32 as i32)
            else {
                return kInvalidArgument;
            };

            let is_in_ardour = self.notices.is_in_ardour.load(SeqCst);
            let transport = data
                .processContext
                .as_ref()
                .map(|it| transport(it, is_in_ardour))
                .unwrap_or_default();
            self.notices.is_playing.store(transport.is_playing, SeqCst);

            let is_offline = data.processMode == kOffline as i32;
            self.instance().link.is_block_offline.store(is_offline, SeqCst);
            let frames = data.numSamples.max(0) as usize;
            let buses = [items(data.inputs, data.numInputs), items(data.outputs, data.numOutputs)];
            let buffers = HostBuffers::new(frames, buses, self.inactive_inputs.load(SeqCst));
            let changes = ComRef::from_raw(data.inputParameterChanges);
            let points = changes.into_iter().flat_map(|changes| self.points(changes));
            let is_active =
                self.instance().process(&buffers, points, transport, std::iter::empty());
            self.notices.shown.expire();
            // A block of no samples brings only parameters, and may come at any time.
            if !is_active && frames > 0 {
                return kNotInitialized;
            }
            if data.numOutputs > 0 && !data.outputs.is_null() {
                (*data.outputs).silenceFlags = 0;
            }
            if let Some(changes) = ComRef::from_raw(data.outputParameterChanges)
                && self.notices.needs_values_output()
            {
                (0..self.instance().ids.len())
                    .for_each(|index| _ = self.output_value(changes, index));
            }
            if self.notices.needs_echo() {
                ComRef::from_raw(data.outputParameterChanges)
                    .and_then(|to| self.call_controller(to));
            }
        }
        kResultOk
    }
}
