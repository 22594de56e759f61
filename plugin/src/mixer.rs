//! The audio thread's side of the plugin: buses and parameters in, two ears out.

use std::sync::Arc;
use std::time::Instant;

use earfield_dsp::Error;
use nice_plug::prelude::Buffer;

use crate::buses::MOST_CHANNELS;
use crate::bypass::Bypass;
use crate::handover::Handover;
use crate::remote::Remote;
use crate::routing::{self, Routing};
use crate::workshop::{Stream, Workshop};

pub struct Mixer {
    workshop: Arc<Workshop>,
    stream: Stream,
    renderers: Handover,
    remote: triple_buffer::Output<Remote>,
    bypass: Bypass,
    /// The main bus arrives in the buffer that the output is written to.
    main_input: [Vec<f32>; 2],
}

impl Mixer {
    pub fn new(workshop: &Arc<Workshop>, stream: Stream) -> Result<Self, Error> {
        routing::prepare();
        Ok(Self {
            renderers: Handover::new(workshop.open(stream)?, stream),
            workshop: Arc::clone(workshop),
            stream,
            remote: workshop.remote.subscribe(),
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
        let Workshop { params, meters, window, repaint, .. } = &*self.workshop;
        if self.stream.is_offline {
            self.workshop.finish();
        }
        let started = window.is_open().then(Instant::now);
        let seconds = main[0].len() as f32 / self.stream.sample_rate as f32;
        let routing = Routing::new(params, self.remote.read(), self.stream.channels);
        self.renderers.prepare_block(&self.workshop, &routing);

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
            if started.is_some() {
                repaint.request_repaint_with(meters.publish_levels(
                    &routing,
                    inputs,
                    [left, right],
                ));
            }
        }
        started.inspect(|started| meters.publish_load(started.elapsed().as_secs_f32(), seconds));
    }
}
