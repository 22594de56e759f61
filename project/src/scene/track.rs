//! The parts of an `Earfield Track` that its threads share. An `Earfield Monitor` has the same, and leaves the source
//! unused.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;

use super::monitor::Monitor;
use super::rules::{Activity, Project};
use super::shared::Membership;
use super::{REPAINT, Scene};
use crate::controls::{Control, SourceControl};
use crate::link::HostLink;
use crate::listener::ListenerSnapshot;
use crate::parameters::{InstanceParameters, ParameterList, SourceParameters};
use crate::playing::{Audition, Builder, Meters};
use crate::status::SharedStatus;
use crate::sync::{Latest, Replaceable, locked};

/// An upper bound on how long Centre rings. A tail that grew with the first block would be news to the host.
const CENTRE_TAIL_SECONDS: f32 = 0.02;

/// -120 dBFS. Some hosts add an offset to silence, against denormal numbers.
const QUIETEST_SOUND: f32 = 1e-6;

static FIRST_USES: AtomicUsize = AtomicUsize::new(0);

/// Tracks and Monitors are numbered apart.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Kind {
    Track,
    Monitor,
}

pub struct Track {
    /// `None` for an `Earfield Track`.
    pub monitor: Option<Monitor>,
    /// A track uses only Bypass and Remote Control from these. The listener's parameters belong to the scene,
    /// and a Monitor has copies here.
    pub params: Arc<InstanceParameters>,
    pub source: Arc<SourceParameters>,
    /// The user's name for the track. While it is empty, the host's name is shown.
    pub users_name: Mutex<String>,
    pub host: Arc<HostLink>,
    pub builder: Builder,
    /// The status of this track's renderer and saved state. The listener has its own status.
    pub status: SharedStatus,
    pub meters: Meters,
    pub audition: Audition,
    snapshot: Latest<ListenerSnapshot>,
    tail_seconds: Arc<AtomicF32>,
    /// Only the registry changes `scene` and `seat`. Take no other lock while holding either.
    scene: Arc<Mutex<Arc<Scene>>>,
    seat: Mutex<Seat>,
    /// The way to the scene for threads that cannot lock `scene`.
    membership: Arc<Replaceable<Membership>>,
    /// The project that the track is in, if the host has said.
    pub(super) project: Mutex<Option<Project>>,
    /// The audio thread sets `has_run` and `is_used`. The editor and an undo also set `is_used`.
    has_run: AtomicBool,
    is_used: AtomicBool,
}

/// A track's membership of its scene: its id, its number, and what the host has saved of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Seat {
    /// Identifies the track within its scene. It is saved, so it is the same each time the project opens.
    pub id: u64,
    /// The number that the editor shows and OSC addresses, from 1.
    pub number: usize,
    /// Whether the number came from the track's saved state.
    pub has_saved_number: bool,
    /// The track's sort key in the roster. Keepers have the lowest ranks.
    pub rank: i64,
    /// Whether the track got this seat by loading a state.
    pub has_loaded: bool,
    pub came_without_heads: bool,
    /// The listener's revision in the last state that the host saved from this track or loaded into it.
    pub saved_revision: Option<u64>,
    /// See [`TrackFacts::undoes_to`](super::rules::TrackFacts::undoes_to).
    pub undoes_to: Option<u64>,
}

impl Seat {
    pub fn new(id: u64, number: usize) -> Self {
        Self { id, number, ..Self::default() }
    }
}

/// The parameters in the order that hosts list them. Projects depend on that order, so new ones come last.
fn list_parameters(params: &InstanceParameters, source: &SourceParameters) -> ParameterList {
    use SourceControl::{Doppler, HeadLocked, Mute, Solo};
    let (first, later) = SourceControl::ALL.split_at(HeadLocked as usize + 1);
    let (second, third) = later.split_at(Doppler as usize - first.len());
    let first = first.iter().filter(|control| !matches!(control, Mute | Solo));
    let later = second.iter().chain(&[Mute, Solo]).chain(third);
    let parameter = |&control: &SourceControl| Arc::clone(&source[control]);
    let own = params.select(&[Control::Bypass, Control::RemoteControl]);
    first.map(parameter).chain(own).chain(later.map(parameter)).collect()
}

impl Track {
    /// The caller must then add the track to `scene`, which gives it a seat.
    pub(super) fn new(scene: &Arc<Scene>, kind: Kind) -> Self {
        let (params, source) =
            (InstanceParameters::new(&scene.listener.params.network), SourceParameters::new(None));
        let membership = Arc::new(Replaceable::new(Membership::new(&scene.shared)));
        let counted = Arc::clone(&membership);
        source[SourceControl::Solo].watch(move |solo| counted.get().count_solo(solo));
        let (scene, tail_seconds) =
            (Arc::new(Mutex::new(Arc::clone(scene))), Arc::<AtomicF32>::default());
        let (own_scene, tail, status) =
            (scene.clone(), tail_seconds.clone(), SharedStatus::new(&REPAINT));
        let own_source = Arc::clone(&source);
        let parameters = match kind {
            Kind::Track => list_parameters(&params, &source),
            Kind::Monitor => Monitor::connect_parameters(&params, &membership),
        };
        let host = Arc::new(HostLink::new(parameters, &REPAINT, move || {
            tail.load(Relaxed) + own_source.flight_seconds()
        }));
        let builder = Builder::new(
            move || {
                let scene = Arc::clone(&locked(&own_scene));
                let slot = &scene.listener.head;
                let sound = match kind {
                    // Only the headphones matter.
                    Kind::Monitor => {
                        slot.sound().changed(|it| (it.tone_percent, it.room) = (100.0, None))
                    }
                    Kind::Track if scene.shared.is_tone_automated() => slot.sound().at_full_tone(),
                    Kind::Track => slot.sound(),
                };
                (slot.get(), sound, None)
            },
            &host,
            &status,
        );
        let (users_name, snapshot, seat, project, has_run, is_used) = Default::default();
        Self {
            monitor: (kind == Kind::Monitor).then(Monitor::default),
            params,
            host,
            builder,
            status,
            meters: Meters::new(1),
            audition: Audition::default(),
            source,
            users_name,
            snapshot,
            tail_seconds,
            scene,
            seat,
            membership,
            project,
            has_run,
            is_used,
        }
    }

    pub fn scene(&self) -> Arc<Scene> {
        Arc::clone(&locked(&self.scene))
    }

    pub(super) fn seat(&self) -> Seat {
        *locked(&self.seat)
    }

    pub(super) fn change_seat(&self, change: impl FnOnce(&mut Seat)) {
        change(&mut locked(&self.seat));
    }

    pub(super) fn take_seat(&self, scene: &Arc<Scene>, seat: Seat) {
        let _left = std::mem::replace(&mut *locked(&self.scene), Arc::clone(scene));
        *locked(&self.seat) = seat;
        if !Arc::ptr_eq(&self.membership.get().shared, &scene.shared) {
            self.membership.replace(Membership::new(&scene.shared));
        }
        self.set_member(true);
    }

    pub(super) fn set_member(&self, is_member: bool) {
        self.membership.get().set_member(is_member, &self.source[SourceControl::Solo]);
    }

    /// Real-time safe.
    pub(super) fn membership(&self) -> &Membership {
        self.membership.get()
    }

    pub fn kind(&self) -> Kind {
        if self.monitor.is_some() { Kind::Monitor } else { Kind::Track }
    }

    /// Records whether the host has a Monitor activated.
    pub(super) fn set_active(&self, is_active: bool) {
        self.monitor.iter().for_each(|monitor| monitor.is_active.store(is_active, SeqCst));
        self.announce_activity();
    }

    /// Tells the scene whether the host has its Monitor activated.
    pub(super) fn announce_activity(&self) {
        if let Some(monitor) = &self.monitor {
            self.membership().set_active(monitor.is_active.load(SeqCst));
            REPAINT.request_repaint();
        }
    }

    /// False once the host has destroyed the instance.
    pub(super) fn is_listed(&self) -> bool {
        self.scene()
            .with_number(self.kind(), self.number())
            .is_some_and(|holder| std::ptr::eq(&*holder, self))
    }

    pub fn number(&self) -> usize {
        self.seat().number
    }

    /// The audio thread calls this with the `inputs` of every block.
    pub fn mark_played(&self, inputs: &[&[f32]]) {
        self.has_run.store(true, Relaxed);
        if !self.is_used()
            && inputs.iter().copied().flatten().any(|sample| sample.abs() > QUIETEST_SOUND)
        {
            self.mark_used();
        }
    }

    /// See [`Activity::Used`]. This is real-time safe.
    pub fn mark_used(&self) {
        if !self.is_used() && !self.is_used.swap(true, SeqCst) {
            FIRST_USES.fetch_add(1, SeqCst);
        }
    }

    pub(super) fn is_used(&self) -> bool {
        self.is_used.load(SeqCst)
    }

    /// How many tracks of the process have ever been used.
    pub(super) fn first_uses() -> usize {
        FIRST_USES.load(SeqCst)
    }

    pub(super) fn activity(&self) -> Activity {
        match (self.is_used(), self.has_run.load(Relaxed)) {
            (true, _) => Activity::Used,
            (false, true) => Activity::Running,
            (false, false) => Activity::New,
        }
    }

    /// The user's name for the track, or else the host's. It may be empty.
    pub fn name(&self) -> String {
        let own = locked(&self.users_name).clone();
        if own.is_empty() { self.host.track_info().name } else { own }
    }

    /// The audio thread's end of the listener's snapshots.
    pub fn subscribe(&self) -> triple_buffer::Output<ListenerSnapshot> {
        self.snapshot.subscribe(|| self.take_snapshot())
    }

    pub(super) fn publish(&self) {
        self.snapshot.publish(|| self.take_snapshot());
        let listener = &self.scene().listener;
        let seconds = match self.kind() {
            Kind::Track => listener.tail_seconds() + CENTRE_TAIL_SECONDS,
            Kind::Monitor => listener.head.correction_seconds(),
        };
        self.tail_seconds.store(seconds, Relaxed);
    }

    /// Blocks until the track plays its scene's current listener.
    pub(super) fn refresh(&self) {
        self.publish();
        self.host.guard(|| self.builder.refresh());
        self.monitor.iter().for_each(|monitor| monitor.tell_host(&self.params, &self.host));
    }

    fn take_snapshot(&self) -> ListenerSnapshot {
        let listener = &self.scene().listener;
        listener.snapshot(listener.tracker_reading())
    }
}
