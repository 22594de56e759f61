//! The part of a scene that its tracks' audio threads read and change. It holds only atomics.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicIsize};

use crate::controls::{Control, MONITORED_CONTROLS};
use crate::parameters::{InstanceParameters, Parameter};
use crate::playing::Handover;

/// The leading Monitor's own switches that the tracks obey.
const SCENE_WIDE_SWITCHES: [Control; 2] = [Control::CompareStereo, Control::Bypass];

pub struct Shared {
    /// The listener's parameters. They also hold the [`SCENE_WIDE_SWITCHES`].
    pub params: Arc<InstanceParameters>,
    pub handover: Handover,
    /// How many tracks are soloed. It may dip below zero for a moment while two threads change one track.
    solos: AtomicIsize,
    has_monitor: AtomicBool,
    is_monitor_active: AtomicBool,
    /// Whether the leading Monitor's host has changed the listener, and Head Tone in particular.
    has_hosts_changes: AtomicBool,
    is_tone_automated: AtomicBool,
}

impl Shared {
    pub fn new(params: &Arc<InstanceParameters>) -> Self {
        let [has_monitor, is_monitor_active, has_hosts_changes, is_tone_automated] =
            Default::default();
        let (params, (handover, solos)) = (Arc::clone(params), Default::default());
        Self {
            params,
            handover,
            solos,
            has_monitor,
            is_monitor_active,
            has_hosts_changes,
            is_tone_automated,
        }
    }

    pub fn has_solo(&self) -> bool {
        self.solos.load(SeqCst) > 0
    }

    pub fn has_monitor(&self) -> bool {
        self.has_monitor.load(SeqCst)
    }

    fn is_monitor_working(&self) -> bool {
        self.is_monitor_active.load(SeqCst) && !self.params[Control::Bypass].is_on()
    }

    pub fn is_comparing(&self) -> bool {
        self.params[Control::CompareStereo].is_on() && self.is_monitor_working()
    }

    /// A new head tone needs a new renderer, which automation cannot wait for. So once a host has moved Head Tone, the
    /// tracks play the head at full tone, and scale their sources' own tone by the parameter.
    pub fn is_tone_automated(&self) -> bool {
        self.is_tone_automated.load(SeqCst)
    }

    /// Forgets the leading Monitor, but keeps the listener's values. Returns whether the Monitor's host changed any.
    pub fn lose_monitor(&self) -> bool {
        for flag in [&self.has_monitor, &self.is_monitor_active, &self.is_tone_automated] {
            flag.store(false, SeqCst);
        }
        MONITORED_CONTROLS.iter().for_each(|&control| _ = self.params[control].modulate(0.0));
        self.has_hosts_changes.swap(false, SeqCst)
    }
}

/// Ties one track or Monitor to a scene's [`Shared`] part, and passes on what concerns the whole scene.
pub struct Membership {
    pub shared: Arc<Shared>,
    /// False once the track has left the scene.
    is_member: AtomicBool,
    /// Whether the track is in the scene's count of solos.
    is_counted: AtomicBool,
    /// Whether this is the scene's leading Monitor.
    pub is_leading: AtomicBool,
}

impl Membership {
    pub fn new(shared: &Arc<Shared>) -> Self {
        let [is_member, is_counted, is_leading] = Default::default();
        Self { shared: Arc::clone(shared), is_member, is_counted, is_leading }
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

    /// Makes this the leading Monitor, whose `own` parameters already have the listener's values.
    pub fn lead(&self, own: &InstanceParameters, has_hosts_changes: bool) {
        self.shared.has_hosts_changes.store(has_hosts_changes, SeqCst);
        self.shared.has_monitor.store(true, SeqCst);
        self.is_leading.store(true, SeqCst);
        for &control in MONITORED_CONTROLS.iter().chain(&SCENE_WIDE_SWITCHES) {
            self.pass_on(control, &own[control]);
        }
    }

    /// Says whether the host has the Monitor activated.
    pub fn set_active(&self, is_active: bool) {
        if self.is_leading.load(SeqCst) {
            self.shared.is_monitor_active.store(is_active, SeqCst);
            self.shared.handover.set_claimed(self.shared.is_monitor_working());
        }
    }

    /// Gives the scene the value of a Monitor's `own` parameter for `control`, if the Monitor leads. The scene's worker
    /// does what must block. Real-time safe.
    pub fn pass_on(&self, control: Control, own: &Parameter) {
        let (shared, plain) = (&*self.shared, own.own_value());
        let (target, is_listeners) =
            (&shared.params[control], MONITORED_CONTROLS.contains(&control));
        if self.is_leading.load(SeqCst) && (is_listeners || SCENE_WIDE_SWITCHES.contains(&control))
        {
            // A host hands values back rounded, which is no reason to build another head.
            let is_tone = control == Control::HeadTone;
            let is_same =
                if is_tone { target.has_value(plain) } else { target.own_value() == plain };
            let is_new = !is_same && !target.is_edited();
            let is_modulated = target.modulation() != own.modulation();
            shared.is_tone_automated.fetch_or(is_tone && (is_new || is_modulated), SeqCst);
            shared.has_hosts_changes.fetch_or(is_listeners && is_new, SeqCst);
            if is_new {
                target.set(plain);
            }
            if is_modulated {
                target.modulate(own.modulation());
            }
        }
        shared.params.head_worker.wake();
    }
}
