//! A VST3 plugin's buses, its activation and its blocks.

use std::mem::zeroed;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::Vst3;
use super::com::lend;
use crate::calls::HostCall;
use crate::profile::Prefetch;
use crate::{Bus, buses};

impl Vst3 {
    /// Activates the plugin and starts it processing.
    pub fn start(&self, sample_rate: f64, block: usize) -> Result<()> {
        let mut setup = ProcessSetup {
            processMode: self.process_mode(),
            symbolicSampleSize: 0,
            maxSamplesPerBlock: block as i32,
            sampleRate: sample_rate,
        };
        checked!(self.processor.setupProcessing(&mut setup));
        checked!(self.component.setActive(1));
        self.set_processing(true)
    }

    /// Stops processing and deactivates the plugin.
    pub fn stop(&self) -> Result<()> {
        self.set_processing(false)?;
        checked!(self.component.setActive(0));
        Ok(())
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

    /// Asks for a mono output, as Ardour does on a mono track with Strict I/O. Like Ardour it ignores the answer,
    /// and goes on giving two channels.
    pub fn select_mono_output(&self) {
        let (mut input, mut output) = (SpeakerArr::kStereo, SpeakerArr::kMono);
        // SAFETY: both are good for the call.
        let arrange =
            || unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) };
        HostCall::Other("setBusArrangements").make(arrange);
    }

    /// Switches an input bus on or off.
    pub fn activate_input(&self, bus: usize, is_on: bool) -> Result<()> {
        checked!(self.component.activateBus(0, 0, bus as i32, is_on.into()));
        Ok(())
    }

    /// The latency and the tail, in samples.
    pub fn latency_and_tail(&self) -> (u32, u32) {
        // SAFETY: these only ask.
        let ask =
            || unsafe { (self.processor.getLatencySamples(), self.processor.getTailSamples()) };
        HostCall::Other("getLatencySamples or getTailSamples").make(ask)
    }

    /// The plugin's answer to whether it may be rendered ahead: 0 for never, 1 for now, and 2 for not now.
    pub fn prefetchable_support(&self) -> Result<u32> {
        let support = self.processor.cast::<IPrefetchableSupport>();
        let (support, mut answer) = (support.context("it lacks IPrefetchableSupport")?, 0);
        checked!(support.getPrefetchableSupport(&mut answer));
        Ok(answer)
    }

    /// A plugin that has no answer may be rendered ahead.
    pub(super) fn read_prefetchable_support(&self) {
        self.is_prefetchable.set(self.prefetchable_support().unwrap_or(1) == 1);
    }

    /// Whether the next block is marked `kPrefetch`. That changes with no new setup.
    pub fn is_prefetching(&self) -> bool {
        let is_wanted = match self.tab.profile.prefetch {
            Prefetch::Never => false,
            Prefetch::IfSupported => self.is_prefetchable.get(),
            Prefetch::Always => true,
        };
        is_wanted && !self.is_monitoring_input && !self.is_offline
    }

    fn process_mode(&self) -> i32 {
        let mode = match (self.is_offline, self.is_prefetching()) {
            (true, _) => ProcessModes_::kOffline,
            (false, true) => ProcessModes_::kPrefetch,
            (false, false) => ProcessModes_::kRealtime,
        };
        mode as i32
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
        self.song.inspect(|song| song.for_vst3(&mut context, self.tab.profile));
        let mut data = ProcessData {
            processMode: self.process_mode(),
            numSamples: len as i32,
            numInputs: inputs.len() as i32,
            numOutputs: 1,
            inputs: if inputs.is_empty() { null_mut() } else { inputs.as_mut_ptr() },
            outputs: &mut output,
            inputParameterChanges: lend(&self.input_changes),
            outputParameterChanges: lend(&self.output_changes),
            processContext: &mut context,
            ..empty
        };
        let mut result = kResultFalse;
        // SAFETY: the data and all that it points at are good for the call.
        let mut process = || result = unsafe { self.processor.process(&mut data) };
        HostCall::Other("process").make(|| (self.watch)(&mut process));
        ensure!(result == kResultOk, "process gave {result}");
        self.input_changes.take();
        Ok(())
    }
}
