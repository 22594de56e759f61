//! Changes renderers in mid-play.
//!
//! The input fades from the old renderer to the new, and the old one then rings out. Neither is
//! cut off nor started with a jolt, whatever their heads, engines and latencies.

use std::mem;

use earfield_dsp::Renderer;

use crate::routing::Routing;
use crate::workshop::{Stream, Workshop};

/// Twice what a renderer takes to glide a gain.
const FADE_SECONDS: f64 = 0.04;
/// A room can ring for longer than the next change should wait. It is faded out over this time.
const LONGEST_RING_SECONDS: f64 = 0.5;

pub struct Handover {
    /// `None` if none could be built.
    pub current: Option<Box<Renderer>>,
    /// The renderer before, and for how many more samples it can be heard.
    leaving: Option<(Box<Renderer>, usize)>,
    /// Over how many of its last samples it fades.
    fade_out: usize,
    leaving_ears: [Vec<f32>; 2],
    stream: Stream,
}

impl Handover {
    pub fn new(current: Option<Box<Renderer>>, stream: Stream) -> Self {
        Self {
            current,
            leaving: None,
            fade_out: 1,
            leaving_ears: [0, 1].map(|_| vec![0.0; stream.longest_block]),
            stream,
        }
    }

    pub fn reset(&mut self) {
        self.current.iter_mut().for_each(|current| current.reset());
        if let Some((_, samples)) = &mut self.leaving {
            *samples = 0;
        }
    }

    /// Takes a renderer that `workshop` has delivered, and applies `routing`.
    pub fn prepare_block(&mut self, workshop: &Workshop, routing: &Routing) {
        if let Some((done, _)) = self.leaving.take_if(|(_, samples)| *samples == 0) {
            // If the last one has not been collected yet, that one waits here in its place.
            self.leaving = workshop.retired.swap(Some(done)).map(|uncollected| (uncollected, 0));
            workshop.params.bell.ring();
        }
        if self.leaving.is_none()
            && let Some(new) = workshop.delivery.take()
            && let (Some(old), Some(current)) = (self.current.replace(new), &mut self.current)
        {
            let mut samples = 0;
            if !old.is_at_rest() {
                let longest = (LONGEST_RING_SECONDS * self.stream.sample_rate) as usize;
                self.fade_out = if old.tail_samples() > longest { longest } else { 1 };
                samples = old.tail_samples().min(longest)
                    + old.latency_samples()
                    + self.stream.longest_block
                    + (FADE_SECONDS * self.stream.sample_rate) as usize;
                routing.apply(0.0, current);
                current.process(&[[]; 0], &mut [], &mut []);
            }
            self.leaving = Some((old, samples));
        }
        self.current.iter_mut().for_each(|current| routing.apply(1.0, current));
        if let Some((leaving, _)) = &mut self.leaving {
            routing.apply(0.0, leaving);
        }
    }

    /// Renders up to the stream's longest block.
    pub fn process(&mut self, inputs: &[&[f32]], left: &mut [f32], right: &mut [f32]) {
        let Some(current) = &mut self.current else {
            return [left, right].into_iter().for_each(|ear| ear.fill(0.0));
        };
        current.process(inputs, left, right);
        if let Some((leaving, samples @ 1..)) = &mut self.leaving {
            let [old_left, old_right] =
                self.leaving_ears.each_mut().map(|ear| &mut ear[..left.len()]);
            leaving.process(inputs, old_left, old_right);
            let remaining = mem::replace(samples, samples.saturating_sub(left.len()));
            let gain = |index: usize| {
                (remaining.saturating_sub(index) as f32 / self.fade_out as f32).min(1.0)
            };
            for (ear, old) in [(left, old_left), (right, old_right)] {
                for (index, (sample, old)) in ear.iter_mut().zip(old).enumerate() {
                    *sample += *old * gain(index);
                }
            }
        }
    }
}
