//! The audio thread's side of a plugin.

use std::ops::{Deref, DerefMut};

use anyhow::{Context, Result};
use clack_extensions::params::PluginParams;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clap_sys::audio_buffer::clap_audio_buffer;

use crate::calls::HostCall;
use crate::requests::{Handler, Host};
use crate::{Bus, Instance, Song, buses};

/// An active [`Instance`], with the buffers of its ports.
pub struct Playback {
    // Dropped in this order: the plugin deactivates once its processor is gone.
    processor: PluginAudioProcessor<Host>,
    instance: Instance,
    block: usize,
    /// A block for each channel of each input bus.
    buses: Vec<Vec<Vec<f32>>>,
    ears: [Vec<f32>; 2],
    input_ports: AudioPorts,
    output_ports: AudioPorts,
    /// Without one, the plugin is told nothing of a transport.
    pub song: Option<Song>,
    /// Makes each call of `process`, so that a test can watch the plugin without the host.
    pub watch: fn(&mut dyn FnMut()),
}

impl Instance {
    /// Activates the plugin and starts it processing.
    pub fn start(self, sample_rate: f64, block: usize) -> Result<Playback> {
        Playback::new(self, sample_rate, block)
    }
}

impl Playback {
    fn new(mut instance: Instance, sample_rate: f64, block: usize) -> Result<Self> {
        let channels = instance.input_buses()?;
        let configuration = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: block as u32,
        };
        let activate = || instance.plugin.activate(|requests, _| Handler(requests), configuration);
        let mut processor: PluginAudioProcessor<Host> = HostCall::Activate.make(activate)?.into();
        HostCall::AudioThread.make(|| processor.start_processing().map(drop))?;
        Ok(Self {
            processor,
            instance,
            block,
            buses: channels.iter().map(|&count| vec![vec![0.0; block]; count]).collect(),
            ears: [vec![0.0; block], vec![0.0; block]],
            input_ports: AudioPorts::with_capacity(channels.iter().sum(), channels.len()),
            output_ports: AudioPorts::with_capacity(2, 1),
            song: None,
            watch: |process| process(),
        })
    }

    /// Deactivates the plugin.
    pub fn stop(mut self) -> Instance {
        let stopped = HostCall::AudioThread.make(|| self.processor.into_stopped());
        HostCall::Other("deactivate").make(|| self.instance.plugin.deactivate(stopped));
        self.instance
    }

    /// Stops processing and starts it again, as a host does with its transport.
    pub fn pause(&mut self) -> Result<()> {
        self.set_processing(false)?;
        self.set_processing(true)
    }

    /// Starts or stops processing.
    pub fn set_processing(&mut self, is_on: bool) -> Result<()> {
        Ok(HostCall::AudioThread.make(|| match is_on {
            true => self.processor.start_processing().map(drop),
            false => self.processor.stop_processing().map(drop),
        })?)
    }

    /// Exchanges parameter changes without playing.
    pub fn flush(&mut self) -> Result<()> {
        let params: PluginParams = self.instance.extension()?;
        let (events_in, mut events_out) =
            (self.instance.events.as_input(), self.instance.events_out.as_output());
        let mut handle = self.processor.plugin_handle();
        HostCall::AudioThread
            .make(|| params.flush_active(&mut handle, &events_in, &mut events_out));
        self.instance.events.clear();
        Ok(())
    }

    /// Plays all of `channels` as one block, with each input bus handed over as `shapes` say and any
    /// further ones left out. The ears overwrite the bus `output`, which comes as `output_shape`.
    pub fn process_in_place(
        &mut self,
        channels: &mut [Vec<f32>],
        shapes: &[Bus],
        (output, output_shape): (usize, Bus),
    ) -> Result<()> {
        let (len, mut pointers) = (channels[0].len() as u32, buses::pointers(channels));
        let mut ears = pointers[output];
        let describe = |(shape, channels): (&Bus, _)| {
            let (channel_count, data32) = shape.describe(channels);
            clap_audio_buffer {
                data32,
                data64: std::ptr::null_mut(),
                channel_count,
                latency: 0,
                constant_mask: 0,
            }
        };
        let mut outputs = [describe((&output_shape, &mut ears))];
        let inputs: Vec<_> = shapes.iter().zip(&mut pointers).map(describe).collect();
        #[expect(unsafe_code, reason = "the safe way makes only whole buses")]
        // SAFETY: every pointer is null or good for `len` samples, and only the plugin uses them.
        let (inputs, mut outputs) = unsafe {
            (
                InputAudioBuffers::from_raw_buffers(&inputs, len),
                OutputAudioBuffers::from_raw_buffers(&mut outputs, len),
            )
        };
        process_block(
            &mut self.processor,
            &mut self.instance,
            (&inputs, &mut outputs),
            self.song,
            self.watch,
        )
    }

    /// The tail that the plugin reports, in samples.
    pub fn tail(&mut self) -> Result<usize> {
        let tail = self.instance.extension::<PluginTail>()?.get(&self.processor.plugin_handle());
        Ok(if let TailLength::Finite(samples) = tail { samples as usize } else { usize::MAX })
    }

    /// Copies up to a block of each of `channels`, from `start`, to the input ports. They are counted
    /// through all buses, and those that are missing or have ended are silent.
    pub fn feed(&mut self, channels: &[Vec<f32>], start: usize) {
        for (index, buffer) in self.buses.iter_mut().flatten().enumerate() {
            let rest =
                channels.get(index).and_then(|channel| channel.get(start..)).unwrap_or_default();
            let len = rest.len().min(buffer.len());
            buffer[..len].copy_from_slice(&rest[..len]);
            buffer[len..].fill(0.0);
        }
    }

    /// Has the plugin process `len` samples of what was fed. This does not allocate.
    pub fn process(&mut self, len: usize) -> Result<[&[f32]; 2]> {
        let inputs = self.input_ports.with_input_buffers(self.buses.iter_mut().map(|bus| {
            let channels =
                bus.iter_mut().map(|channel| InputChannel::variable(&mut channel[..len]));
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_input_only(channels) }
        }));
        let ears = self.ears.iter_mut().map(|ear| &mut ear[..len]);
        let mut outputs = self.output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(ears),
        }]);
        process_block(
            &mut self.processor,
            &mut self.instance,
            (&inputs, &mut outputs),
            self.song,
            self.watch,
        )?;
        Ok(self.ears.each_ref().map(|ear| &ear[..len]))
    }

    /// Plays `channels` to the end of the longest, and returns the two ears. Before each block,
    /// `automate` is told at which sample the block starts.
    pub fn play(
        &mut self,
        channels: &[Vec<f32>],
        mut automate: impl FnMut(&mut Instance, usize) -> Result<()>,
    ) -> Result<[Vec<f32>; 2]> {
        let len = channels.iter().map(Vec::len).max().context("there is nothing to play")?;
        let mut ears = [Vec::with_capacity(len), Vec::with_capacity(len)];
        for start in (0..len).step_by(self.block) {
            automate(&mut self.instance, start)?;
            self.feed(channels, start);
            let heard = self.process(self.block.min(len - start))?;
            ears.iter_mut().zip(heard).for_each(|(ear, heard)| ear.extend(heard));
        }
        Ok(ears)
    }
}

/// Calls `process` with the events that `instance` has waiting.
fn process_block(
    processor: &mut PluginAudioProcessor<Host>,
    instance: &mut Instance,
    (inputs, outputs): (&InputAudioBuffers, &mut OutputAudioBuffers),
    song: Option<Song>,
    watch: fn(&mut dyn FnMut()),
) -> Result<()> {
    let (events_in, mut events_out) = (instance.events.as_input(), instance.events_out.as_output());
    let (processor, transport) = (processor.as_started_mut()?, song.map(Song::for_clap));
    let mut result = Ok(ProcessStatus::Continue);
    HostCall::AudioThread.make(|| {
        watch(&mut || {
            result = processor.process(
                inputs,
                outputs,
                &events_in,
                &mut events_out,
                None,
                transport.as_ref(),
            );
        })
    });
    instance.events.clear();
    Ok(result.map(drop)?)
}

impl Deref for Playback {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.instance
    }
}

impl DerefMut for Playback {
    fn deref_mut(&mut self) -> &mut Instance {
        &mut self.instance
    }
}
