//! Convolves sound fields with a head's filters for them, a step at a time and with no delay.
//!
//! Fields of one order are summed before that. The ears are summed as spectra, once for each head
//! size that has a share in the step.

use std::sync::Arc;

use super::design::{FieldFilters, SIZES, Table};
use super::harmonics::channels_of;
use crate::engine::convolution::Transform;
use crate::engine::delay::HEAD_SIZES;
use crate::simd::{Aligned, Bins, Simd, add_faded, filled};

pub(crate) struct Decoder {
    filters: Arc<Table<Bins>>,
    transform: Transform,
    /// One for each order, from 1.
    buses: Vec<Bus>,
    /// For each head size and ear.
    sums: Vec<[Vec<Bins>; 2]>,
    pub tail: usize,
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
        let bus = |order| Bus {
            windows: (0..channels_of(order)).map(|_| Aligned::zeroed(window)).collect(),
            remaining_samples: 0,
        };
        Self {
            filters: filters.spectra(window),
            buses: (1..=order).map(bus).collect(),
            sums: filled([0, 1].map(|_| filled(Bins::default(), transform.vectors())), SIZES),
            transform,
            tail: taps,
        }
    }

    pub fn highest_order(&self) -> usize {
        self.buses.len()
    }

    pub fn is_sounding(&self) -> bool {
        self.buses.iter().any(|bus| bus.remaining_samples > 0)
    }

    pub fn reset(&mut self) {
        self.buses.iter_mut().for_each(Bus::silence);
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
        bus.remaining_samples = samples.len() + self.tail;
    }

    /// Adds the step to `ears`, as the head goes from one of `sizes` to the other.
    #[inline(always)]
    pub fn finish_step<S: Simd>(&mut self, simd: S, sizes: (f32, f32), mut ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        let shares =
            (0..SIZES).map(|place| (place, (share(place, sizes.0), share(place, sizes.1))));
        let shares = shares.filter(|(_, shares)| *shares != (0.0, 0.0));
        for (place, _) in shares.clone() {
            self.sums[place].iter_mut().for_each(|sum| sum.fill(Bins::default()));
        }
        for (bus, filters) in self.buses.iter_mut().zip(&*self.filters) {
            if bus.remaining_samples == 0 {
                continue;
            }
            for (acn, window) in bus.windows.iter().enumerate() {
                let input = self.transform.forward(simd, window);
                for (place, _) in shares.clone() {
                    for (filter, sums) in filters[place][acn].iter().zip(&mut self.sums[place]) {
                        for ((input, filter), sum) in input.iter().zip(filter).zip(sums) {
                            input.load(simd).multiply_into(filter.load(simd), sum);
                        }
                    }
                }
            }
            match bus.remaining_samples > len {
                true => bus.remaining_samples -= len,
                false => bus.silence(),
            }
        }
        for (place, shares) in shares {
            for (ear, sum) in ears.iter_mut().zip(&self.sums[place]) {
                add_faded(simd, ear, self.transform.inverse(simd, sum, len), shares);
            }
        }
    }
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
