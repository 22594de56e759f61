//! Takes sound fields to the ears, a step at a time and with no delay. Fields of one order are summed first.
//!
//! Through a head, the ears are summed as spectra, once for each head size that has a share in the step.
//! In a measured room, beams all round are panned between its loudspeakers.

use std::sync::Arc;

use super::design::{FieldFilters, SIZES, Table};
use super::harmonics::channels_of;
use crate::Ambisonics;
use crate::engine::convolution::Transform;
use crate::engine::delay::HEAD_SIZES;
use crate::engine::loudspeakers::{PreparedRoom, SpeakerBuses};
use crate::geometry::{Panning, even_directions};
use crate::simd::{Aligned, Bins, Simd, add_faded, filled};

/// How many beams feed a room's loudspeakers.
const BEAMS: usize = 240;

pub(crate) struct Decoder {
    /// One for each order, from 1.
    buses: Vec<Bus>,
    output: Output,
}

enum Output {
    Head {
        filters: Arc<Table<Bins>>,
        taps: usize,
        transform: Transform,
        /// For each head size and ear.
        sums: Vec<[Vec<Bins>; 2]>,
    },
    Room {
        /// For each order, harmonic and loudspeaker.
        gains: Vec<Vec<Vec<f32>>>,
        speakers: SpeakerBuses,
    },
}

struct Bus {
    /// For each harmonic, the latest input.
    windows: Vec<Aligned>,
    /// For how many more samples it can be heard. At zero, all windows are.
    remaining_samples: usize,
}

impl Decoder {
    /// `filters` have been designed up to `order`, and are `taps` long.
    pub fn new(filters: &FieldFilters, order: usize, taps: usize, longest_step: usize) -> Self {
        let window = (longest_step + taps).next_power_of_two().max(Transform::SHORTEST);
        let transform = Transform::new(window);
        let sums = filled([0, 1].map(|_| filled(Bins::default(), transform.vectors())), SIZES);
        Self::with_output(
            order,
            window,
            Output::Head { filters: filters.spectra(window), taps, transform, sums },
        )
    }

    pub fn in_room(room: &PreparedRoom, order: usize, longest_step: usize) -> Self {
        let gains = (1..=order)
            .filter_map(Ambisonics::ambix)
            .map(|format| speaker_gains(format, &room.panning));
        let output = Output::Room {
            gains: gains.collect(),
            speakers: SpeakerBuses::new(room, longest_step),
        };
        Self::with_output(order, longest_step, output)
    }

    fn with_output(order: usize, window: usize, output: Output) -> Self {
        let bus = |order| Bus {
            windows: (0..channels_of(order)).map(|_| Aligned::zeroed(window)).collect(),
            remaining_samples: 0,
        };
        Self { buses: (1..=order).map(bus).collect(), output }
    }

    pub fn tail(&self) -> usize {
        match &self.output {
            Output::Head { taps, .. } => *taps,
            Output::Room { speakers, .. } => speakers.convolver.tail(),
        }
    }

    pub fn highest_order(&self) -> usize {
        self.buses.len()
    }

    pub fn is_sounding(&self) -> bool {
        self.buses.iter().any(|bus| bus.remaining_samples > 0)
            || matches!(&self.output, Output::Room { speakers, .. } if speakers.convolver.is_sounding())
    }

    pub fn reset(&mut self) {
        self.buses.iter_mut().for_each(Bus::silence);
        if let Output::Room { speakers, .. } = &mut self.output {
            speakers.convolver.reset();
        }
    }

    /// Makes room for a step of `len` samples.
    pub fn start_step(&mut self, len: usize) {
        for bus in self.buses.iter_mut().filter(|bus| bus.remaining_samples > 0) {
            for window in &mut bus.windows {
                window.copy_within(len.., 0);
                let start = window.len() - len;
                window[start..].fill(0.0);
            }
        }
    }

    /// Adds the step's `samples` to harmonic `acn` of the fields of `order`.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        (order, acn): (usize, usize),
        samples: &[f32],
        gains: (f32, f32),
    ) {
        let bus = &mut self.buses[order - 1];
        let start = bus.windows[acn].len() - samples.len();
        add_faded(simd, &mut bus.windows[acn][start..], samples, gains);
        bus.remaining_samples =
            samples.len() + if let Output::Head { taps, .. } = self.output { taps } else { 0 };
    }

    /// Adds the step to `ears`, as the head goes from one of `sizes` to the other.
    #[inline(always)]
    pub fn finish_step<S: Simd>(&mut self, simd: S, sizes: (f32, f32), mut ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        let sounding = self.buses.iter().enumerate().filter(|(_, bus)| bus.remaining_samples > 0);
        let harmonics = sounding.flat_map(|(order, bus)| {
            bus.windows.iter().enumerate().map(move |(acn, window)| (order, acn, window))
        });
        match &mut self.output {
            Output::Head { filters, transform, sums, .. } => {
                let shares =
                    (0..SIZES).map(|place| (place, (share(place, sizes.0), share(place, sizes.1))));
                let shares = shares.filter(|(_, shares)| *shares != (0.0, 0.0));
                for (place, _) in shares.clone() {
                    sums[place].iter_mut().for_each(|sum| sum.fill(Bins::default()));
                }
                for (order, acn, window) in harmonics {
                    let input = transform.forward(simd, window);
                    for (place, _) in shares.clone() {
                        for (filter, sums) in
                            filters[order][place][acn].iter().zip(&mut sums[place])
                        {
                            for ((input, filter), sum) in input.iter().zip(filter).zip(sums) {
                                input.load(simd).multiply_into(filter.load(simd), sum);
                            }
                        }
                    }
                }
                for (place, shares) in shares {
                    for (ear, sum) in ears.iter_mut().zip(&sums[place]) {
                        add_faded(simd, ear, transform.inverse(simd, sum, len), shares);
                    }
                }
            }
            Output::Room { gains, speakers } => {
                for (order, acn, window) in harmonics {
                    for (speaker, &gain) in gains[order][acn].iter().enumerate() {
                        speakers.add(simd, speaker, &window[window.len() - len..], (gain, gain));
                    }
                }
                speakers.play(simd.level(), &mut ears);
            }
        }
        for bus in &mut self.buses {
            match bus.remaining_samples > len {
                true => bus.remaining_samples -= len,
                false => bus.silence(),
            }
        }
    }
}

/// For each harmonic and loudspeaker. A plane wave has, on average, the power of a source.
fn speaker_gains(format: Ambisonics, panning: &Panning) -> Vec<Vec<f32>> {
    let mut panned = vec![0.0; panning.speakers()];
    let mut gains = vec![panned.clone(); format.channels()];
    for direction in even_directions(BEAMS) {
        panning.pan(direction, &mut panned);
        for (gains, beam) in gains.iter_mut().zip(format.beam(direction)) {
            gains.iter_mut().zip(&panned).for_each(|(gain, panned)| *gain += beam * panned);
        }
    }
    let powers = gains
        .iter()
        .enumerate()
        .map(|(acn, gains)| panning.power(gains) / (2 * acn.isqrt() + 1) as f32);
    let level = powers.sum::<f32>().sqrt().recip();
    gains.iter_mut().flatten().for_each(|gain| *gain *= level);
    gains
}

impl Bus {
    fn silence(&mut self) {
        if std::mem::take(&mut self.remaining_samples) > 0 {
            self.windows.iter_mut().for_each(|window| window.fill(0.0));
        }
    }
}

/// The weight of the filters at `place` for a head of `size`.
fn share(place: usize, size: f32) -> f32 {
    let along = (size - HEAD_SIZES.start()) / (HEAD_SIZES.end() - HEAD_SIZES.start());
    let share = 1.0 - (along * (SIZES - 1) as f32 - place as f32).abs();
    if share > 1e-4 { share } else { 0.0 }
}
