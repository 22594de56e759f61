//! Earfield's transform against `realfft`, which picks its own instruction set.

use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use earfield_dsp::{Direction, InstructionSet, benchmark};
use earfield_workload::{Contender, Workload};
use realfft::RealFftPlanner;

use crate::RATE;

/// Does something with each input.
struct Each<F>(F);

impl<F: FnMut(&[f32])> Contender for Each<F> {
    fn render(&mut self, _: &[Direction], inputs: &[Vec<f32>], _: &mut [f32], _: &mut [f32]) {
        inputs.iter().for_each(|input| self.0(input));
    }
}

fn realfft(len: usize, returns: bool) -> impl FnMut(&[f32]) {
    let mut planner = RealFftPlanner::<f32>::new();
    let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
    let (mut samples, mut bins) = (forward.make_input_vec(), forward.make_output_vec());
    let mut scratch = [forward.make_scratch_vec(), inverse.make_scratch_vec()];
    move |input| {
        // It writes over its input, which a window of past samples must outlive.
        samples.copy_from_slice(input);
        _ = black_box(forward.process_with_scratch(&mut samples, &mut bins, &mut scratch[0]));
        if returns {
            _ = black_box(inverse.process_with_scratch(&mut bins, &mut samples, &mut scratch[1]));
        }
    }
}

pub fn against_realfft() -> Result<()> {
    let sets: Vec<_> = InstructionSet::available().collect();
    println!("Speed over realfft, by medians, with {sets:?}");
    for (name, returns) in [("forward", false), ("there and back", true)] {
        for len in [256, 512, 2048, 8192] {
            let own = sets.iter().map(|&set| Ok(Each(benchmark::transform(len, set, returns)?)));
            let (mut own, mut peer) =
                (own.collect::<Result<Vec<_>>>()?, Each(realfft(len, returns)));
            let mut all: Vec<&mut dyn Contender> = vec![&mut peer];
            all.extend(own.iter_mut().map(|each| each as &mut dyn Contender));
            let timings = Workload::new(8, len, RATE).race(&mut all, Duration::from_millis(500));
            let speeds: Vec<_> =
                timings[1..].iter().map(|it| timings[0].median_ns / it.median_ns).collect();
            println!("{name:<15}{len:5}: {speeds:.2?}");
        }
    }
    Ok(())
}
