//! Seven loudspeakers with responses of 1 s, against the `fft-convolver` crate's two-stage convolver.

use std::time::Instant;

use anyhow::Result;
use earfield_dsp::{Direction, Head, MeasuredRoom, Renderer, Settings, percentile};
use earfield_measure::{Ears, Sofa, noise};
use fft_convolver::TwoStageFFTConvolver;

use crate::RATE;

const AZIMUTHS: [f64; 7] = [30.0, -30.0, 0.0, 135.0, -135.0, 90.0, -90.0];
/// The two take turns of this many samples, which hold whole periods of either's longest partitions.
const TURN: usize = 16_384;
const TURNS: usize = 60;

pub fn against_two_stages() -> Result<()> {
    let file = Sofa::room(&AZIMUTHS, RATE as usize);
    let head = Head::from_room(&MeasuredRoom::from_bytes(&file.to_bytes())?, RATE)?;
    for block in [64, 256, 1024] {
        let mut renderer = Renderer::new(&head, &Settings::new(AZIMUTHS.len(), block))?;
        let mut peers = Vec::new();
        for (speaker, ears) in file.responses.iter().enumerate() {
            renderer.set_direction(speaker, Direction::new(AZIMUTHS[speaker] as f32, 0.0));
            for response in ears.both() {
                peers.push(TwoStageFFTConvolver::default());
                peers.last_mut().map(|peer| peer.init_default(block, response)).transpose()?;
            }
        }
        let (inputs, mut ears): (Vec<_>, _) =
            ((0..7).map(|seed| noise(seed, block)).collect(), Ears::silence(block));
        let mut microseconds = [Vec::new(), Vec::new()];
        for turn in 0..2 * TURNS {
            // Each turn starts with as many blocks again, in which the caches forget the other's.
            for number in 0..2 * TURN / block {
                let start = Instant::now();
                if turn % 2 == 0 {
                    renderer.process(&inputs, &mut ears.left, &mut ears.right);
                } else {
                    for (number, peer) in peers.iter_mut().enumerate() {
                        peer.process(&inputs[number / 2], &mut ears.left)?;
                    }
                }
                microseconds[turn % 2]
                    .extend((number >= TURN / block).then(|| 1e6 * start.elapsed().as_secs_f64()));
            }
        }
        // The first turns fill the histories.
        let [ours, theirs] = microseconds.map(|mut times| {
            let times = &mut times[4 * TURN / block..];
            let mut turns: Vec<f64> = times
                .chunks(TURN / block)
                .map(|turn| turn.iter().sum::<f64>() / turn.len() as f64)
                .collect();
            // Every turn has the same work in the same blocks. What does not repeat is the machine's.
            let usual = |place| {
                percentile(
                    &mut times
                        .iter()
                        .copied()
                        .skip(place)
                        .step_by(TURN / block)
                        .collect::<Vec<_>>(),
                    50.0,
                )
            };
            let (dearest, median) =
                ((0..TURN / block).map(usual).fold(0.0, f64::max), percentile(times, 50.0));
            (percentile(&mut turns, 50.0), percentile(times, 99.9) / median, dearest / median)
        });
        println!(
            "block {block}: {:.1} µs against {:.1}, {:.2} of the cost; the worst block in a thousand is {:.1} times the median, against {:.0}; the dearest that repeats {:.1}, against {:.0}",
            ours.0,
            theirs.0,
            ours.0 / theirs.0,
            ours.1,
            theirs.1,
            ours.2,
            theirs.2
        );
    }
    Ok(())
}
