//! The parts of an `Earfield Track` that its threads share, and the list of all in the process.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use atomic_float::AtomicF32;

use super::saved::SavedScene;
use super::{REPAINT, Scene, random_id};
use crate::audition::Audition;
use crate::builder::Builder;
use crate::host::HostLink;
use crate::listener::Hearing;
use crate::meters::Meters;
use crate::params::TrackParameters;
use crate::status::SharedStatus;
use crate::sync::{Latest, locked};

/// Nothing else is locked while this is.
pub(super) static TRACKS: Mutex<Vec<Arc<Track>>> = Mutex::new(Vec::new());

pub struct Track {
    pub params: Arc<TrackParameters>,
    pub host: Arc<HostLink>,
    pub builder: Builder,
    /// Of its own player and state. The listener has the rest.
    pub status: SharedStatus,
    pub meters: Meters,
    pub audition: Audition,
    /// What Spin added to the azimuth in the last block.
    pub spin_degrees: AtomicF32,
    hearing: Latest<Hearing>,
    tail_seconds: Arc<AtomicF32>,
    pub(super) membership: Arc<Mutex<Membership>>,
}

#[derive(Clone)]
pub(super) struct Membership {
    pub scene: Arc<Scene>,
    /// Tells the track from the others of its scene, in every opening of the project.
    pub id: u64,
    /// On its puck, from 1.
    pub number: usize,
    /// Whether it has been saved or loaded. Until then it may only be waiting for its state.
    pub is_settled: bool,
    /// The state that it has last loaded, if any.
    pub arrival: Option<Arrival>,
}

#[derive(Clone)]
pub(super) struct Arrival {
    pub state: Arc<SavedScene>,
    pub time: Instant,
    pub kind: Kinship,
}

/// What a loaded state is to the scene that its track joins.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kinship {
    /// It was saved together with the scene's other tracks.
    Member,
    /// It names a track that is there already.
    Duplicate,
    /// It is from another time: a track that has been frozen, or the first of another project that began
    /// as a copy of this one.
    Stray,
}

impl Track {
    /// It is not yet in the list.
    pub(super) fn new(scene: Arc<Scene>, number: usize) -> Self {
        let params = Arc::new(TrackParameters::new(&scene.listener.tracker.ports.network));
        let membership =
            Membership { scene, id: random_id(), number, is_settled: false, arrival: None };
        let (membership, tail_seconds) =
            (Arc::new(Mutex::new(membership)), Arc::<AtomicF32>::default());
        let (member, tail, status) =
            (membership.clone(), tail_seconds.clone(), SharedStatus::new(&REPAINT));
        let host = Arc::new(HostLink::new(params.clone(), &REPAINT, move || tail.load(Relaxed)));
        let builder = Builder::new(
            move || {
                let slot = &locked(&member).scene.listener.params.head;
                (slot.get(), slot.listening(), None)
            },
            &host,
            &status,
        );
        let (spin_degrees, hearing) = Default::default();
        Self {
            params,
            host,
            builder,
            status,
            meters: Meters::new(1),
            audition: Audition::default(),
            spin_degrees,
            hearing,
            tail_seconds,
            membership,
        }
    }

    pub(super) fn all() -> Vec<Arc<Self>> {
        locked(&TRACKS).clone()
    }

    pub(super) fn membership(&self) -> Membership {
        locked(&self.membership).clone()
    }

    pub fn scene(&self) -> Arc<Scene> {
        Arc::clone(&locked(&self.membership).scene)
    }

    pub fn number(&self) -> usize {
        locked(&self.membership).number
    }

    /// The user's name for it, or else the host's. It may be empty.
    pub fn name(&self) -> String {
        let own = locked(&self.params.name).clone();
        if own.is_empty() { self.host.track_info().name } else { own }
    }

    /// The audio thread's copy of the listener.
    pub fn subscribe(&self) -> triple_buffer::Output<Hearing> {
        self.hearing.subscribe(|| self.hear())
    }

    pub(super) fn publish(&self) {
        self.hearing.publish(|| self.hear());
        self.tail_seconds.store(self.scene().listener.params.tail_seconds(), Relaxed);
    }

    fn hear(&self) -> Hearing {
        let listener = &self.scene().listener;
        listener.hearing(listener.pose())
    }
}
