//! A scene: the instances of `Earfield Track` that belong to one project, and the listener they share.
//!
//! No audio passes between tracks. Each audio thread gets its own snapshot of the listener through a triple buffer
//! and touches only the atomics of `shared.rs` besides, so tracks can come and go while others play.
//!
//! Every track saves the listener's settings, but only two, the *keepers*, save its heads and other files.
//! `rules.rs` decides which scene a track joins, and `loading.rs` carries that out. An `Earfield Monitor` joins a
//! scene as a track does, and `monitoring.rs` ties its parameters to the listener.

mod instance;
mod latecomers;
mod loading;
mod monitor;
mod monitor_processor;
mod monitoring;
mod processor;
mod record;
mod registry;
mod roster;
mod rules;
mod saved;
mod shared;
#[cfg(test)]
mod tests;
mod track;

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock, Mutex, Weak};
use std::time::SystemTime;

pub use self::instance::TrackInstance;
pub use self::monitor::Monitor;
use self::record::Record;
pub use self::registry::Registry;
use self::roster::Role;
use self::rules::Standing;
pub use self::rules::{Project, Purpose};
use self::saved::SavedScene;
use self::shared::Shared;
pub use self::track::{Kind, Track};
use crate::controls::{Control, LISTENER_CONTROLS, SourceControl};
use crate::head::{Defaults, HeadReference, HeadRequest};
use crate::link::{HostLink, Notice, RepaintNotifier};
use crate::listener::{Listener, SoundControls};
use crate::parameters::{Edit, InstanceParameters, SourceParameters};
use crate::remote::{Network, Receiver};
use crate::status::SharedStatus;
use crate::sync::locked;
use crate::worker::Worker;

/// Shared by all tracks, since any track's editor shows the other tracks too.
static REPAINT: LazyLock<RepaintNotifier> = LazyLock::new(RepaintNotifier::new);

pub struct Scene {
    /// The open scenes of this process.
    pub registry: Arc<Registry>,
    pub listener: Arc<Listener>,
    /// No host knows the listener's parameters, so the scene itself receives their edits through this link.
    pub link: Arc<HostLink>,
    /// Saved in each track's state. Unique among the open scenes.
    id: u64,
    /// The saved id, if another open scene already had it and so this scene got a new `id`.
    origin: Option<u64>,
    record: Mutex<Record>,
    shared: Arc<Shared>,
    _worker: Worker,
}

fn random_id() -> u64 {
    RandomState::new().hash_one(SystemTime::now())
}

impl Scene {
    fn new(registry: &Arc<Registry>, id: u64, origin: Option<u64>, record: Record) -> Arc<Self> {
        let network = Network::shared();
        let params = InstanceParameters::new(&network.waker);
        let listener = Arc::new(Listener::new(&params, SharedStatus::new(&REPAINT)));
        let link =
            Arc::new(HostLink::new(params.select(&LISTENER_CONTROLS).collect(), &REPAINT, || 0.0));
        let scene = Arc::new_cyclic(|weak: &Weak<Self>| {
            let [edited, served, monitored] = [weak; 3].map(Weak::clone);
            _ = listener.on_sound_edit.set(Box::new(move |control, plain| {
                monitored.upgrade().inspect(|scene| scene.edit_monitor(control, plain));
            }));
            link.outbox.set_wake(Some(Box::new(move |notice| {
                if let (Notice::Edits | Notice::Dirty, Some(scene)) = (notice, edited.upgrade()) {
                    scene.apply_edits();
                }
            })));
            let follow =
                move || _ = served.upgrade().map(|scene| scene.link.guard(|| scene.update_head()));
            let _worker = Worker::start("earfield heads", &listener.params.head_worker, follow);
            Self {
                registry: Arc::clone(registry),
                listener,
                link,
                id,
                origin,
                record: Mutex::new(record),
                shared: Arc::new(Shared::new(&params)),
                _worker,
            }
        });
        network.add(Arc::<Self>::downgrade(&scene));
        scene
    }

    /// A scene for a new project, with the user's defaults.
    fn with_defaults(registry: &Arc<Registry>, project: Option<Project>) -> Arc<Self> {
        let scene = Self::new(registry, random_id(), None, Record::new(project, Standing::Main));
        scene.listener.take_defaults(&Defaults::default(), Vec::new());
        scene
    }

    /// An empty scene for the tracks that were saved together with `saved`. The caller loads the listener.
    fn for_state(
        registry: &Arc<Registry>,
        id: u64,
        saved: &SavedScene,
        project: Option<Project>,
        standing: Standing,
    ) -> Arc<Self> {
        let record = Record::new(project, standing).awaiting(saved.batch());
        Self::new(registry, id, Some(saved.id).filter(|&origin| origin != id), record)
    }

    /// An empty scene with a copy of this scene's listener.
    fn copy(&self, project: Option<Project>, standing: Standing) -> Arc<Self> {
        let copy = Self::new(&self.registry, random_id(), None, Record::new(project, standing));
        copy.restore_listener(&self.save_listener(Role::Keeper));
        copy
    }

    fn apply_edits(&self) {
        self.link.parameters.send_edits(|index, edit| {
            if let (Edit::Value(_), control) = (edit, LISTENER_CONTROLS[index]) {
                self.edit_monitor(control, self.listener.params[control].own_value());
            }
        });
        self.listener.set_new(false);
        let keepers = self.keepers();
        self.raise_revision(&keepers, 0);
        self.publish();
        // Each `mark_dirty` may add an undo step in the host, so mark only the keepers, and only when the drag
        // ends.
        if !self.link.parameters.is_any_held() {
            self.link.end_gestures();
            keepers.iter().for_each(|track| track.host.mark_dirty());
        }
    }

    fn set_missing_head(&self, head: Option<HeadReference>) {
        let failure = head.as_ref().map(|HeadReference { name, .. }| {
            format!("The head {name} is missing, and another plays. Open its file again, or the project that has it.")
        });
        locked(&self.record).missing_head = head;
        self.listener.status.report(|status| status.failure = failure);
    }

    /// The worker thread's job: opens the files that the user has asked for, and updates every track's renderer.
    fn update_head(&self) {
        let Listener { head, loader, status, .. } = &*self.listener;
        let Some(sample_rate) = self.keepers().first().map(|track| track.status.sample_rate())
        else {
            return;
        };
        let done = loader.load(head, sample_rate, status);
        if done.iter().any(HeadRequest::chooses_head) {
            self.set_missing_head(None);
        }
        if done.iter().any(|request| matches!(request, HeadRequest::Headphones(_))) {
            self.edit_monitor(Control::CorrectHeadphones, 1.0);
        }
        if !done.is_empty() {
            self.link.mark_dirty();
        }
        self.refresh();
        self.listener.plot_head(sample_rate, None);
    }

    /// Blocks until every track plays the current listener.
    fn refresh(&self) {
        self.follow_monitor();
        self.update_monitors(1);
        self.members().iter().for_each(|track| track.refresh());
        REPAINT.request_repaint();
    }

    /// As [`Self::refresh`], and also updates the plotted head. Call this after a state has changed the listener.
    fn refresh_and_replot(&self) {
        self.refresh();
        self.listener.replot();
    }

    /// Whether any track is soloed, so that the other tracks are silent.
    pub fn has_solo(&self) -> bool {
        self.shared.has_solo()
    }

    pub fn sound_controls(&self) -> SoundControls {
        let tracks = self.tracks();
        let centres = tracks.iter().map(|track| track.source[SourceControl::Centre].clone());
        SoundControls { listener: self.listener.clone(), centres: centres.collect() }
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Receiver for Scene {
    fn is_listening(&self) -> bool {
        self.has_remote_control()
    }

    fn listener(&self) -> Arc<Listener> {
        Arc::clone(&self.listener)
    }

    fn sources(&self) -> Vec<(usize, Arc<SourceParameters>)> {
        self.tracks().iter().map(|track| (track.number(), Arc::clone(&track.source))).collect()
    }

    fn name(&self, number: usize) -> String {
        self.with_number(Kind::Track, number).map(|track| track.name()).unwrap_or_default()
    }

    fn publish(&self) {
        self.members().iter().for_each(|track| track.publish());
        REPAINT.request_repaint();
    }
}
