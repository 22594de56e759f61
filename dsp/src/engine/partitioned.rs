//! Convolves several inputs with long responses into two ears, with no latency and an even load.
//!
//! A response is cut into short partitions at its start and longer ones later. Each input is
//! transformed once for each length, and the ears are summed as spectra.
//!
//! The first partition takes the unfinished period of input in every call. A later stage starts two of
//! its periods into the response, so it has one whole period for its work, and does an even share of that
//! in each call.

use std::sync::Arc;

use super::convolution::Transform;
use crate::simd::{Aligned, Bins, Level, Simd, dispatch, filled};

/// The length of each stage's partitions. Each but the first starts at twice its length.
const PERIODS: [usize; 3] = [128, 512, 4096];

/// For each stage that is needed, each input and each ear, the spectra of the partitions in turn.
pub(crate) struct Partitions {
    stages: Vec<Vec<[Vec<Bins>; 2]>>,
    pub taps: usize,
}

impl Partitions {
    /// There is at least one pair of `responses`, for the left and the right ear. One may be empty.
    pub fn new(responses: &[[&[f32]; 2]]) -> Self {
        let taps = responses.as_flattened().iter().map(|ear| ear.len()).max().unwrap_or(0);
        let start = |stage: usize| {
            if stage == 0 { 0 } else { PERIODS.get(stage).map_or(taps, |period| 2 * period) }
        };
        let stage = |stage: usize| {
            let mut transform = Transform::new(2 * PERIODS[stage]);
            let mut spectra = |ear: &[f32]| {
                let own =
                    ear.get(start(stage)..ear.len().min(start(stage + 1))).unwrap_or_default();
                own.chunks(PERIODS[stage]).flat_map(|part| transform.spectrum(0, part)).collect()
            };
            responses.iter().map(|pair| pair.map(&mut spectra)).collect()
        };
        Self {
            stages: (0..PERIODS.len())
                .filter(|&number| number == 0 || start(number) < taps)
                .map(stage)
                .collect(),
            taps,
        }
    }

    pub fn inputs(&self) -> usize {
        self.stages[0].len()
    }
}

pub(crate) struct Convolver {
    partitions: Arc<Partitions>,
    inputs: Vec<Input>,
    stages: Vec<Stage>,
    /// Samples since the start, modulo the length of a ring.
    time: usize,
    /// Since any input last had sound.
    silent_samples: usize,
}

struct Input {
    /// Four of the longest periods.
    ring: Aligned,
    silent_samples: usize,
}

struct Stage {
    period: usize,
    transform: Transform,
    window: Aligned,
    /// For each input, the spectra of its last windows, round and round, and whether each has sound.
    history: Vec<Vec<(bool, Vec<Bins>)>>,
    newest: usize,
    /// For each ear, and whether anything has been added to them.
    sums: [Vec<Bins>; 2],
    has_sums: bool,
    /// In the first stage: the sums with the newest window's share.
    totals: [Vec<Bins>; 2],
    /// In a later one: each ear in this period, and in the next.
    playing: [Aligned; 2],
    next: [Aligned; 2],
    jobs_done: usize,
}

impl Convolver {
    pub fn new(partitions: &Arc<Partitions>) -> Self {
        let stage = |(filters, period): (&Vec<[Vec<Bins>; 2]>, usize)| {
            let transform = Transform::new(2 * period);
            let silence = || filled(Bins::default(), transform.vectors());
            let parts =
                filters.iter().flatten().map(Vec::len).max().unwrap_or(0) / transform.vectors();
            let [playing, next] = [0, 1].map(|_| [0, 1].map(|_| Aligned::zeroed(period)));
            Stage {
                period,
                window: Aligned::zeroed(2 * period),
                history: filled(filled((false, silence()), parts.max(1)), filters.len()),
                newest: 0,
                sums: [silence(), silence()],
                has_sums: false,
                totals: [silence(), silence()],
                playing,
                next,
                jobs_done: 0,
                transform,
            }
        };
        let ring_len = 4 * PERIODS[partitions.stages.len() - 1];
        let input = |_| Input { ring: Aligned::zeroed(ring_len), silent_samples: usize::MAX };
        Self {
            inputs: (0..partitions.inputs()).map(input).collect(),
            stages: partitions.stages.iter().zip(PERIODS).map(stage).collect(),
            partitions: Arc::clone(partitions),
            time: 0,
            silent_samples: usize::MAX,
        }
    }

    pub fn tail(&self) -> usize {
        self.partitions.taps
    }

    pub fn is_sounding(&self) -> bool {
        self.silent_samples < self.tail()
    }

    /// Whether all that it keeps is zero.
    fn is_empty(&self) -> bool {
        self.silent_samples > self.tail() + 2 * self.inputs[0].ring.len()
    }

    pub fn reset(&mut self) {
        if !self.is_empty() {
            for input in &mut self.inputs {
                input.ring.fill(0.0);
                input.silent_samples = usize::MAX;
            }
            for stage in &mut self.stages {
                stage.history.iter_mut().flatten().for_each(|window| window.0 = false);
                stage.playing.iter_mut().chain(&mut stage.next).for_each(|ear| ear.fill(0.0));
                stage.clear_sums();
            }
        }
        self.stages.iter_mut().for_each(|stage| stage.jobs_done = 0);
        (self.time, self.silent_samples) = (0, usize::MAX);
    }

    /// Adds to `ears`. Each `input` is at least as long as they are, or `None` for silence.
    pub fn process<'a>(
        &mut self,
        level: Level,
        input: &dyn Fn(usize) -> Option<&'a [f32]>,
        ears: &mut [&mut [f32]; 2],
    ) {
        if !self.is_empty() || (0..self.inputs.len()).any(|number| input(number).is_some()) {
            dispatch!(level, simd => self.process_with(simd, input, ears));
        }
    }

    #[inline(always)]
    fn process_with<'a, S: Simd>(
        &mut self,
        simd: S,
        input: &dyn Fn(usize) -> Option<&'a [f32]>,
        ears: &mut [&mut [f32]; 2],
    ) {
        let mut start = 0;
        while start < ears[0].len() {
            let (time, len) =
                (self.time, (ears[0].len() - start).min(PERIODS[0] - self.time % PERIODS[0]));
            for (number, own) in self.inputs.iter_mut().enumerate() {
                own.push(time, input(number).map(|samples| &samples[start..]), len);
            }
            self.silent_samples =
                self.inputs.iter().map(|input| input.silent_samples).min().unwrap_or(0);
            let mut part = ears.each_mut().map(|ear| &mut ear[start..][..len]);
            for (number, (stage, filters)) in
                self.stages.iter_mut().zip(&self.partitions.stages).enumerate()
            {
                match number {
                    0 => stage.play_now(simd, (&self.inputs, filters), time, &mut part),
                    _ => stage.play_and_work_ahead(simd, (&self.inputs, filters), time, &mut part),
                }
            }
            (start, self.time) = (start + len, (time + len) % self.inputs[0].ring.len());
        }
    }
}

impl Input {
    #[inline(always)]
    fn push(&mut self, time: usize, samples: Option<&[f32]>, len: usize) {
        match samples {
            Some(samples) => self.ring[time..][..len].copy_from_slice(&samples[..len]),
            None if self.silent_samples < self.ring.len() => self.ring[time..][..len].fill(0.0),
            None => {}
        }
        self.silent_samples = samples.map_or(self.silent_samples.saturating_add(len), |_| 0);
    }
}

/// The inputs, and one stage's spectra for each.
type Sources<'a> = (&'a [Input], &'a [[Vec<Bins>; 2]]);

impl Stage {
    #[inline(always)]
    fn play_now<S: Simd>(
        &mut self,
        simd: S,
        (inputs, filters): Sources,
        time: usize,
        ears: &mut [&mut [f32]; 2],
    ) {
        let (offset, len, parts) = (time % self.period, ears[0].len(), self.history[0].len());
        if offset == 0 {
            self.newest = (self.newest + 1) % parts;
            self.clear_sums();
            for (number, filters) in filters.iter().enumerate() {
                for part in 1..parts {
                    self.add_product(simd, number, filters, part);
                }
            }
        }
        let has_older = self.has_sums;
        self.totals.iter_mut().zip(&self.sums).for_each(|(total, sum)| total.copy_from_slice(sum));
        for (number, (input, filters)) in inputs.iter().zip(filters).enumerate() {
            self.take_window(simd, number, input, time - offset + self.period, offset + len);
            self.add_product(simd, number, filters, 0);
        }
        std::mem::swap(&mut self.sums, &mut self.totals);
        if std::mem::replace(&mut self.has_sums, has_older) {
            for (ear, total) in ears.iter_mut().zip(&self.totals) {
                add(ear, &self.transform.inverse(simd, total, self.period)[offset..]);
            }
        }
    }

    #[inline(always)]
    fn play_and_work_ahead<S: Simd>(
        &mut self,
        simd: S,
        (inputs, filters): Sources,
        time: usize,
        ears: &mut [&mut [f32]; 2],
    ) {
        let (offset, len, parts) = (time % self.period, ears[0].len(), self.history[0].len());
        if offset == 0 {
            std::mem::swap(&mut self.playing, &mut self.next);
            (self.newest, self.jobs_done) = ((self.newest + 1) % parts, 0);
            self.clear_sums();
        }
        ears.iter_mut().zip(&self.playing).for_each(|(ear, playing)| add(ear, &playing[offset..]));
        // For each input a transform and its products, and then a transform for each ear.
        let of_inputs = inputs.len() * (1 + parts);
        let due = ((of_inputs + 2) * (offset + len)).div_ceil(self.period);
        for job in std::mem::replace(&mut self.jobs_done, due)..due {
            let number = job / (1 + parts);
            match (job.checked_sub(of_inputs), job % (1 + parts)) {
                (Some(ear), _) if self.has_sums => {
                    self.next[ear].copy_from_slice(self.transform.inverse(
                        simd,
                        &self.sums[ear],
                        self.period,
                    ));
                }
                (Some(ear), _) => self.next[ear].fill(0.0),
                (None, 0) => {
                    self.take_window(simd, number, &inputs[number], time - offset, self.period)
                }
                (None, step) => self.add_product(simd, number, &filters[number], step - 1),
            }
        }
    }

    fn clear_sums(&mut self) {
        if std::mem::take(&mut self.has_sums) {
            self.sums.iter_mut().for_each(|sum| sum.fill(Bins::default()));
        }
    }

    /// Makes the newest spectrum that of the two periods before `end`. Of the second, `known` samples have come.
    #[inline(always)]
    fn take_window<S: Simd>(
        &mut self,
        simd: S,
        number: usize,
        input: &Input,
        end: usize,
        known: usize,
    ) {
        let (has_sound, spectrum) = &mut self.history[number][self.newest];
        *has_sound = input.silent_samples < 3 * self.period;
        if *has_sound {
            let back = |periods: usize| {
                &input.ring[(end + input.ring.len() - periods * self.period) % input.ring.len()..]
            };
            let (older, newer) = self.window.split_at_mut(self.period);
            older.copy_from_slice(&back(2)[..self.period]);
            newer[..known].copy_from_slice(&back(1)[..known]);
            newer[known..].fill(0.0);
            spectrum.copy_from_slice(self.transform.forward(simd, &self.window));
        }
    }

    #[inline(always)]
    fn add_product<S: Simd>(
        &mut self,
        simd: S,
        number: usize,
        filters: &[Vec<Bins>; 2],
        part: usize,
    ) {
        let history = &self.history[number];
        let (true, spectrum) = &history[(self.newest + history.len() - part) % history.len()]
        else {
            return;
        };
        self.has_sums = true;
        for (filter, sums) in filters.iter().zip(&mut self.sums) {
            let filter = filter.get(part * spectrum.len()..).unwrap_or_default();
            for ((input, filter), sum) in spectrum.iter().zip(filter).zip(sums) {
                input.load(simd).multiply_into(filter.load(simd), sum);
            }
        }
    }
}

#[inline(always)]
fn add(sums: &mut [f32], samples: &[f32]) {
    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
}
