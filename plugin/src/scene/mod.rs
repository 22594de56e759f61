//! A scene: the instances of `Earfield Track` that belong to one project, and the listener they share.
//!
//! No audio passes between tracks. Each audio thread gets its own copy of the listener through a triple
//! buffer and touches nothing else here, so tracks can come and go while others play.

mod joining;
mod loading;
mod presence;
mod saved;
mod track;

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock, Mutex, Weak};
use std::time::{Instant, SystemTime};

use nice_plug::prelude::Params;

pub use self::joining::move_to;
pub use self::presence::Presence;
pub use self::saved::check;
pub use self::track::Track;
use crate::head::HeadReference;
use crate::host::{HostLink, RepaintNotifier};
use crate::listener::Listener;
use crate::params::{ListenerParameters, PlaceParameters, TrackerParameters};
use crate::remote::{Network, Receiver};
use crate::status::SharedStatus;
use crate::sync::locked;
use crate::worker::{Waker, Worker};

/// How many tracks save the scene's heads. With two, either can be deleted from a saved project.
const KEEPERS: usize = 2;

/// One for all tracks, since any editor shows any of them.
static REPAINT: LazyLock<RepaintNotifier> = LazyLock::new(RepaintNotifier::new);
static LAST_USED: Mutex<Weak<Scene>> = Mutex::new(Weak::new());

#[derive(Params)]
struct SceneParameters {
    #[nested]
    listener: Arc<ListenerParameters>,
    #[nested]
    tracker: Arc<TrackerParameters>,
}

impl SceneParameters {
    fn new(network: &Arc<Waker>) -> Arc<Self> {
        Arc::new(Self {
            listener: Arc::default(),
            tracker: Arc::new(TrackerParameters::new(network)),
        })
    }
}

pub struct Scene {
    pub listener: Arc<Listener>,
    /// No host knows the listener's settings, so the scene takes the edits to them in its place.
    pub link: Arc<HostLink>,
    /// It is saved. A copy of a project has the same, until both are open at once.
    id: u64,
    /// New each time the project is opened. A state that has it was saved from this very scene.
    opening: u64,
    history: Mutex<History>,
    _worker: Worker,
}

#[derive(Default)]
struct History {
    /// Counts the changes to the listener. Of the tracks' states, that with the highest holds.
    revision: u64,
    /// When a track's state last came, unless the user has changed the listener since.
    loaded: Option<Instant>,
    /// The ids and openings in the states that it was loaded from.
    sources: Vec<(u64, u64)>,
    /// The head that the state asks for, while no track has brought it.
    missing_head: Option<HeadReference>,
}

fn random_id() -> u64 {
    RandomState::new().hash_one(SystemTime::now())
}

impl Scene {
    fn new(id: u64) -> Arc<Self> {
        let network = Network::shared();
        let params = SceneParameters::new(&network.waker);
        let listener =
            Arc::new(Listener::new(&params.listener, &params.tracker, SharedStatus::new(&REPAINT)));
        let link = Arc::new(HostLink::new(params, &REPAINT, || 0.0));
        let scene = Arc::new_cyclic(|weak: &Weak<Self>| {
            let (edited, served) = (weak.clone(), weak.clone());
            link.outbox.set_wake(Some(Box::new(move |_| {
                _ = edited.upgrade().map(|scene| scene.take_edits())
            })));
            let follow =
                move || _ = served.upgrade().map(|scene| scene.link.guard(|| scene.follow_head()));
            let _worker = Worker::start("earfield heads", &listener.params.head_worker, follow);
            Self { listener, link, id, opening: random_id(), history: Mutex::default(), _worker }
        });
        network.add(Arc::<Self>::downgrade(&scene));
        scene
    }

    /// Those that have tracks, in the order of their first.
    pub fn all() -> Vec<Arc<Self>> {
        let mut scenes: Vec<Arc<Self>> = Vec::new();
        for scene in Track::all().iter().map(|track| track.scene()) {
            if !scenes.contains(&scene) {
                scenes.push(scene);
            }
        }
        scenes
    }

    /// The keepers come first.
    pub fn tracks(&self) -> Vec<Arc<Track>> {
        Track::all().into_iter().filter(|track| *track.scene() == *self).collect()
    }

    fn keepers(&self) -> Vec<Arc<Track>> {
        self.tracks().into_iter().take(KEEPERS).collect()
    }

    /// Has new tracks join this scene.
    pub fn mark_used(self: &Arc<Self>) {
        *locked(&LAST_USED) = Arc::downgrade(self);
    }

    fn take_edits(&self) {
        self.link.parameters.send_edits(|_, _| {});
        let mut history = locked(&self.history);
        (history.revision, history.loaded) = (history.revision.saturating_add(1), None);
        drop(history);
        self.publish();
        // Each mark may be an entry in the host's undo history: so not for every track, or every frame.
        if !self.link.parameters.is_any_held() {
            self.keepers().iter().for_each(|track| track.host.mark_dirty());
        }
    }

    fn set_missing_head(&self, head: Option<HeadReference>) {
        let failure = head.as_ref().map(|HeadReference { name, .. }| {
            format!("The head {name} is missing, and another plays. Open its file again, or the project that has it.")
        });
        locked(&self.history).missing_head = head;
        self.listener.status.report(|status| status.failure = failure);
    }

    fn follow_head(&self) {
        let Listener { params, loader, status, .. } = &*self.listener;
        let Some(sample_rate) = self.tracks().first().map(|track| track.status.sample_rate())
        else {
            return;
        };
        let before = params.head.listening();
        if loader.load(&params.head, sample_rate, status) {
            if params.head.listening() == before {
                self.set_missing_head(None);
            }
            self.link.mark_dirty();
        }
        self.refresh();
        self.listener.plot_head(sample_rate, None);
    }

    /// Returns once every track plays the listener as it is now.
    fn refresh(&self) {
        self.publish();
        self.tracks().iter().for_each(|track| _ = track.host.guard(|| track.builder.refresh()));
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Receiver for Scene {
    fn is_listening(&self) -> bool {
        self.tracks().iter().any(|track| track.params.remote_control.value())
    }

    fn listener(&self) -> Arc<Listener> {
        Arc::clone(&self.listener)
    }

    fn sources(&self) -> Vec<(usize, Arc<PlaceParameters>)> {
        self.tracks()
            .iter()
            .map(|track| (track.number(), Arc::clone(&track.params.place)))
            .collect()
    }

    fn describe(&self, number: usize) -> (String, bool) {
        let track = self.tracks().into_iter().find(|track| track.number() == number);
        (track.map(|track| track.name()).unwrap_or_default(), false)
    }

    fn publish(&self) {
        self.tracks().iter().for_each(|track| track.publish());
        REPAINT.request_repaint();
    }
}
