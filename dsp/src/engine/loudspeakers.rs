//! Plays a measured room: voices are panned between the room's loudspeakers, and each loudspeaker's feed
//! is convolved with the whole measured response.

use std::sync::Arc;

use super::partitioned::{Convolver, Partitions};
use super::{Engine, FilterSpec, Shape, Voice};
use crate::geometry::Panning;
use crate::hrtf::RoomResponses;
use crate::simd::{Aligned, LANES, Level, Simd, add_faded, copy_faded, dispatch, filled};

/// A measured room at one sample rate.
pub(crate) struct PreparedRoom {
    pub panning: Panning,
    partitions: Arc<Partitions>,
}

impl PreparedRoom {
    pub fn new(room: &RoomResponses) -> Self {
        let partitions = Arc::new(Partitions::new(&room.responses.pairs().collect::<Vec<_>>()));
        Self { panning: Panning::new(&room.directions, room.likeness.clone()), partitions }
    }
}

/// The feeds of a room's loudspeakers in one step, and the convolver that plays the feeds.
pub(crate) struct SpeakerBuses {
    /// For each loudspeaker: whether the feed has been written in this step, and the feed.
    buses: Vec<(bool, Aligned)>,
    pub convolver: Convolver,
}

impl SpeakerBuses {
    pub fn new(room: &PreparedRoom, longest_step: usize) -> Self {
        let buses = (0..room.panning.speakers()).map(|_| (false, Aligned::zeroed(longest_step)));
        Self { buses: buses.collect(), convolver: Convolver::new(&room.partitions) }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, speaker: usize, samples: &[f32], gains: (f32, f32)) {
        let (is_used, bus) = &mut self.buses[speaker];
        match std::mem::replace(is_used, true) {
            true => add_faded(simd, bus, samples, gains),
            false => copy_faded(simd, bus, samples, gains),
        }
    }

    /// Adds this step's sound to `ears`, and empties the feeds for the next step.
    pub fn play(&mut self, level: Level, ears: &mut [&mut [f32]; 2]) {
        let buses = &self.buses;
        self.convolver.process(
            level,
            &|speaker| buses[speaker].0.then(|| &buses[speaker].1[..]),
            ears,
        );
        self.buses.iter_mut().for_each(|bus| bus.0 = false);
    }
}

pub(crate) struct Loudspeakers {
    room: Arc<PreparedRoom>,
    level: Level,
    shape: Shape,
    /// For each voice: where the last step ended, and the loudspeakers' gains there.
    last: Vec<(Option<FilterSpec>, Vec<f32>)>,
    /// Scratch: the loudspeakers' gains for the current voice at the start of the step.
    before: Vec<f32>,
    buses: SpeakerBuses,
}

impl Loudspeakers {
    pub fn new(room: &Arc<PreparedRoom>, voices: usize, longest_step: usize, level: Level) -> Self {
        let (buses, gains) =
            (SpeakerBuses::new(room, longest_step), filled(0.0, room.panning.speakers()));
        let window = longest_step.next_multiple_of(LANES);
        Self {
            room: Arc::clone(room),
            level,
            shape: Shape {
                longest_step,
                window,
                tail: 0,
                ring: buses.convolver.tail(),
                latency: 0,
            },
            last: filled((None, gains.clone()), voices),
            before: gains,
            buses,
        }
    }

    #[inline(always)]
    fn pan<S: Simd>(&mut self, simd: S, voices: &[Voice], len: usize) {
        for (voice, (spec, gains)) in
            voices.iter().zip(&mut self.last).filter(|(voice, _)| voice.is_sounding)
        {
            if spec.replace(voice.to) != Some(voice.from) {
                self.room.panning.pan(voice.from.directions[0], gains);
            }
            self.before.copy_from_slice(gains);
            if voice.to.directions != voice.from.directions {
                self.room.panning.pan(voice.to.directions[0], gains);
            }
            let samples = &voice.window[voice.window.len() - len..];
            for (speaker, (from, to)) in self.before.iter().zip(&*gains).enumerate() {
                if (*from, *to) != (0.0, 0.0) {
                    self.buses.add(
                        simd,
                        speaker,
                        samples,
                        (from * voice.from.gains[0], to * voice.to.gains[0]),
                    );
                }
            }
        }
    }
}

impl Engine for Loudspeakers {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn render(&mut self, voices: &[Voice], mut ears: [&mut [f32]; 2]) {
        dispatch!(self.level, simd => self.pan(simd, voices, ears[0].len()));
        ears.iter_mut().for_each(|ear| ear.fill(0.0));
        self.buses.play(self.level, &mut ears);
    }

    fn is_ringing(&self) -> bool {
        self.buses.convolver.is_sounding()
    }

    fn reset(&mut self) {
        self.buses.convolver.reset();
    }
}
