//! The part of a scene that its tracks' audio threads read and change. It holds only atomics.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicIsize};

use crate::parameters::Parameter;

#[derive(Default)]
pub struct Shared {
    /// How many tracks are soloed. It may dip below zero for a moment while two threads change one track.
    solos: AtomicIsize,
}

impl Shared {
    pub fn has_solo(&self) -> bool {
        self.solos.load(SeqCst) > 0
    }
}

/// Ties one track to a scene's [`Shared`] part, and keeps the track's Solo in the scene's count.
pub struct Membership {
    pub shared: Arc<Shared>,
    /// False once the track has left the scene.
    is_member: AtomicBool,
    is_counted: AtomicBool,
}

impl Membership {
    pub fn new(shared: &Arc<Shared>) -> Self {
        Self { shared: Arc::clone(shared), is_member: false.into(), is_counted: false.into() }
    }

    pub fn set_member(&self, is_member: bool, solo: &Parameter) {
        self.is_member.store(is_member, SeqCst);
        self.count_solo(solo);
    }

    /// Brings the scene's count up to date. Real-time safe, and any number of threads may call it at once.
    pub fn count_solo(&self, solo: &Parameter) {
        let is_soloed = || {
            std::sync::atomic::fence(SeqCst);
            self.is_member.load(SeqCst) && solo.is_on()
        };
        loop {
            let counts = is_soloed();
            if self.is_counted.swap(counts, SeqCst) != counts {
                self.shared.solos.fetch_add(if counts { 1 } else { -1 }, SeqCst);
            }
            // Another thread's newer answer may just have been overwritten.
            if counts == is_soloed() {
                return;
            }
        }
    }
}
