//! The audio thread's side of the plugin: buses and parameters in, two ears out.

use std::sync::Arc;

use earfield_dsp::{Error, Head, Renderer, Settings};
use nice_plug::prelude::Buffer;

use crate::buses::MOST_CHANNELS;
use crate::bypass::Bypass;
use crate::params::Parameters;
use crate::{heads, routing};

pub struct Mixer {
    /// Held so that other instances can share it.
    _head: Arc<Head>,
    renderer: Renderer,
    bypass: Bypass,
    channels: usize,
    /// The main bus arrives in the buffer that the output is written to.
    main_input: [Vec<f32>; 2],
}

impl Mixer {
    pub fn new(channels: usize, sample_rate: f32, longest_block: usize) -> Result<Self, Error> {
        let head = heads::shared(sample_rate.into())?;
        Ok(Self {
            renderer: Renderer::new(&head, &Settings::new(channels, longest_block))?,
            _head: head,
            bypass: Bypass::new(sample_rate),
            channels,
            main_input: [0, 1].map(|_| vec![0.0; longest_block.max(1)]),
        })
    }

    pub fn tail_samples(&self) -> usize {
        self.renderer.tail_samples()
    }

    pub fn reset(&mut self) {
        self.renderer.reset();
        self.bypass.reset();
    }

    pub fn process(&mut self, params: &Parameters, main: [&mut [f32]; 2], auxiliary: &[Buffer]) {
        self.renderer.set_head_size(params.head_size_percent.value() / 100.0);
        self.renderer.set_diffuse_field_eq(params.diffuse_field_eq.value());
        for (channel, (direction, gain)) in routing::placements(params, self.channels).enumerate() {
            self.renderer.set_direction(channel, direction);
            self.renderer.set_gain(channel, gain);
        }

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
            let inputs = &inputs[..self.channels];
            self.renderer.process(inputs, left, right);
            self.bypass.apply(params.bypass.value(), inputs, [left, right]);
        }
    }
}
