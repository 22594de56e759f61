//! The audio thread's side of the plugin: buses and parameters in, two ears out.

use std::sync::Arc;

use earfield_dsp::Error;
use nice_plug::prelude::Buffer;

use crate::buses::MOST_CHANNELS;
use crate::bypass::Bypass;
use crate::handover::Handover;
use crate::params::{Engine, ModelForm};
use crate::workshop::{Stream, Workshop};

pub struct Mixer {
    workshop: Arc<Workshop>,
    stream: Stream,
    renderers: Handover,
    /// What the workshop was last told to look at.
    engine: Option<(Engine, ModelForm)>,
    bypass: Bypass,
    /// The main bus arrives in the buffer that the output is written to.
    main_input: [Vec<f32>; 2],
}

impl Mixer {
    pub fn new(workshop: &Arc<Workshop>, stream: Stream) -> Result<Self, Error> {
        Ok(Self {
            renderers: Handover::new(workshop.open(stream)?, stream),
            workshop: Arc::clone(workshop),
            stream,
            engine: None,
            bypass: Bypass::new(stream.sample_rate as f32, stream.longest_block),
            main_input: [0, 1].map(|_| vec![0.0; stream.longest_block]),
        })
    }

    pub fn latency_samples(&self) -> usize {
        self.renderers.current.latency_samples()
    }

    pub fn tail_samples(&self) -> usize {
        self.renderers.current.tail_samples()
    }

    pub fn reset(&mut self) {
        self.renderers.reset();
        self.bypass.reset();
    }

    pub fn process(&mut self, main: [&mut [f32]; 2], auxiliary: &[Buffer]) {
        let params = &self.workshop.params;
        let engine = Some((params.engine.value(), params.model_form.value()));
        if self.stream.is_offline {
            self.workshop.finish();
        } else if std::mem::replace(&mut self.engine, engine) != engine {
            self.workshop.wake();
        }
        self.renderers.prepare_block(&self.workshop);

        // One round, unless the host sends a longer block than it announced.
        let longest = self.main_input[0].len();
        let [left, right] = main.map(|channel| channel.chunks_mut(longest));
        for (round, (left, right)) in left.zip(right).enumerate() {
            let mut inputs = [&[][..]; MOST_CHANNELS];
            for ((input, copy), samples) in
                inputs.iter_mut().zip(&mut self.main_input).zip([&*left, &*right])
            {
                copy[..samples.len()].copy_from_slice(samples);
                *input = &copy[..samples.len()];
            }
            // An unconnected bus can be shorter than the block.
            let others = auxiliary.iter().flat_map(Buffer::as_slice_immutable);
            for (input, samples) in inputs[2..].iter_mut().zip(others) {
                *input = samples.get(round * longest..).unwrap_or_default();
            }
            let inputs = &inputs[..self.stream.channels];
            self.renderers.process(inputs, left, right);
            let latency = self.renderers.current.latency_samples();
            self.bypass.apply(params.bypass.value(), latency, inputs, [left, right]);
        }
    }
}
