//! A source's values received over OSC. Each overrides its parameter until that parameter next changes.
//!
//! A message with several values, such as `xyz`, must reach the audio thread all at once. So the network thread
//! writes all values into the next slot of a small ring, and publishes that slot with one atomic store.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF32;

use crate::sync::locked;

#[derive(Clone, Copy)]
pub enum Override {
    Azimuth,
    Elevation,
    /// A fraction of [`Self::MaximumMetres`].
    Distance,
    Width,
    /// Linear, not in dB.
    Gain,
    Mute,
    /// ADM-OSC's `dref`: the fraction of the maximum distance within which distance changes nothing.
    ReferenceDistance,
    /// ADM-OSC's `dmax`.
    MaximumMetres,
}

impl Override {
    pub const PLACE: [Self; 3] = [Self::Azimuth, Self::Elevation, Self::Distance];
}

const COUNT: usize = Override::MaximumMetres as usize + 1;
const SET_BITS: u64 = (1 << COUNT) - 1;
const SLOTS: u64 = 8;
/// A read is retried only if the writer goes round the whole ring during it.
const MOST_READS: usize = 8;

#[derive(Default)]
pub struct Overrides {
    slots: [[AtomicF32; COUNT]; SLOTS as usize],
    /// The low bits say which overrides are set. The high bits count the writes, which gives the current slot.
    published: AtomicU64,
    writing: Mutex<()>,
    /// The name sent over OSC. The audio thread never reads it.
    pub name: Mutex<Option<String>>,
}

/// All of a source's overrides at one moment.
#[derive(Clone, Copy, Default)]
pub struct Snapshot([Option<f32>; COUNT]);

impl Overrides {
    /// Real-time safe. `None` if no override is set.
    #[inline]
    pub fn read(&self) -> Option<Snapshot> {
        let mut snapshot = None;
        for _ in 0..MOST_READS {
            let published =
                Some(self.published.load(SeqCst)).filter(|bits| bits & SET_BITS != 0)?;
            let slot = self.slot(published >> COUNT);
            let value =
                |index: usize| (published >> index & 1 == 1).then(|| slot[index].load(SeqCst));
            snapshot = Some(Snapshot(std::array::from_fn(value)));
            if (self.published.load(SeqCst) >> COUNT) - (published >> COUNT) < SLOTS - 1 {
                break;
            }
        }
        snapshot
    }

    fn slot(&self, writes: u64) -> &[AtomicF32; COUNT] {
        &self.slots[(writes % SLOTS) as usize]
    }

    /// Sets all these `values` at once. Not real-time safe.
    pub fn set(&self, values: &[(Override, f32)]) {
        let _writing = locked(&self.writing);
        let writes = self.published.load(SeqCst) >> COUNT;
        let (old, new, mut bits) = (self.slot(writes), self.slot(writes + 1), 0);
        new.iter().zip(old).for_each(|(new, old)| new.store(old.load(SeqCst), SeqCst));
        for &(which, value) in values {
            new[which as usize].store(value, SeqCst);
            bits |= 1 << which as u64;
        }
        self.published.update(SeqCst, SeqCst, |published| (published + (1 << COUNT)) | bits);
    }

    /// Clears `overrides`, so that their parameters apply again. Real-time safe.
    pub fn release(&self, overrides: &[Override]) {
        let bits: u64 = overrides.iter().map(|&which| 1 << which as u64).sum();
        if self.published.load(SeqCst) & bits != 0 {
            self.published.fetch_and(!bits, SeqCst);
        }
    }

    pub fn release_all(&self) {
        self.published.fetch_and(!SET_BITS, SeqCst);
        *locked(&self.name) = None;
    }
}

impl Snapshot {
    pub fn get(&self, which: Override) -> Option<f32> {
        self.0[which as usize]
    }

    pub fn has_any(&self, overrides: &[Override]) -> bool {
        overrides.iter().any(|&which| self.get(which).is_some())
    }

    /// Defaults to 1.
    pub fn reference_distance(&self) -> f32 {
        self.get(Override::ReferenceDistance).unwrap_or(1.0)
    }

    /// Defaults to 1.
    pub fn maximum_metres(&self) -> f32 {
        self.get(Override::MaximumMetres).unwrap_or(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_are_set_together_are_read_together() {
        let overrides = Overrides::default();
        std::thread::scope(|scope| {
            let writer = scope.spawn(|| {
                (0..200_000)
                    .for_each(|count| overrides.set(&Override::PLACE.map(|it| (it, count as f32))));
            });
            while !writer.is_finished() {
                let snapshot = overrides.read().unwrap_or_default();
                let [azimuth, elevation, distance] =
                    Override::PLACE.map(|which| snapshot.get(which));
                assert!(azimuth == elevation && azimuth == distance);
            }
        });
        assert_eq!(overrides.read().unwrap().get(Override::Distance), Some(199_999.0));
    }
}
