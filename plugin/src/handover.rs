//! Changes renderers in mid-play.
//!
//! The input fades from the old renderer to the new, and the old one then rings out. Neither is
//! cut off nor started with a jolt, whatever their heads, engines and latencies.

use std::mem;

use earfield_dsp::Renderer;

use crate::routing;
use crate::workshop::{Stream, Workshop};

/// Twice what a renderer takes to glide a gain.
const FADE_SECONDS: f64 = 0.04;

pub struct Handover {
    pub current: Box<Renderer>,
    /// The renderer before, and for how many more samples it can be heard.
    leaving: Option<(Box<Renderer>, usize)>,
    leaving_ears: [Vec<f32>; 2],
    stream: Stream,
}

impl Handover {
    pub fn new(current: Box<Renderer>, stream: Stream) -> Self {
        Self {
            current,
            leaving: None,
            leaving_ears: [0, 1].map(|_| vec![0.0; stream.longest_block]),
            stream,
        }
    }

    pub fn reset(&mut self) {
        self.current.reset();
        if let Some((_, samples)) = &mut self.leaving {
            *samples = 0;
        }
    }

    /// Takes a renderer that `workshop` has delivered, and applies the parameters.
    pub fn prepare_block(&mut self, workshop: &Workshop) {
        if let Some((done, _)) = self.leaving.take_if(|(_, samples)| *samples == 0) {
            // If the last one has not been collected yet, that one waits here in its place.
            self.leaving = workshop.retired.swap(Some(done)).map(|uncollected| (uncollected, 0));
            workshop.wake();
        }
        let apply = |renderer: &mut Renderer, gain| {
            routing::apply(&workshop.params, self.stream.channels, gain, renderer)
        };
        if self.leaving.is_none()
            && let Some(new) = workshop.delivery.take()
        {
            let old = mem::replace(&mut self.current, new);
            let mut samples = 0;
            if !old.is_at_rest() {
                samples = old.tail_samples()
                    + old.latency_samples()
                    + self.stream.longest_block
                    + (FADE_SECONDS * self.stream.sample_rate) as usize;
                apply(&mut self.current, 0.0);
                self.current.process(&[[]; 0], &mut [], &mut []);
            }
            self.leaving = Some((old, samples));
        }
        apply(&mut self.current, 1.0);
        if let Some((leaving, _)) = &mut self.leaving {
            apply(leaving, 0.0);
        }
    }

    /// Renders up to the stream's longest block.
    pub fn process(&mut self, inputs: &[&[f32]], left: &mut [f32], right: &mut [f32]) {
        self.current.process(inputs, left, right);
        if let Some((leaving, samples @ 1..)) = &mut self.leaving {
            let [old_left, old_right] =
                self.leaving_ears.each_mut().map(|ear| &mut ear[..left.len()]);
            leaving.process(inputs, old_left, old_right);
            *samples = samples.saturating_sub(left.len());
            for (ear, old) in [(left, old_left), (right, old_right)] {
                ear.iter_mut().zip(old).for_each(|(sample, old)| *sample += *old);
            }
        }
    }
}
