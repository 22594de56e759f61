//! What an `Earfield Monitor` has besides the parts of a track.
//!
//! A Monitor is a member of its scene like any track, with the same rules and the same saved state. It has no source,
//! and no puck. Its host parameters are copies of the listener's, since a host keeps the parameters of an instance
//! while the instance moves between scenes. `monitoring.rs` keeps the two sets equal.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::shared::Membership;
use crate::controls::{Control, MONITORED_CONTROLS};
use crate::link::{HostLink, Notice};
use crate::parameters::{InstanceParameters, ParameterList};
use crate::playing::Loudness;
use crate::sync::Replaceable;

/// A Monitor's parameters that are not the listener's.
const OWN_CONTROLS: [Control; 4] =
    [Control::Limiter, Control::CompareStereo, Control::Bypass, Control::RemoteControl];

#[derive(Default)]
pub struct Monitor {
    pub loudness: Loudness,
    pub(super) is_active: AtomicBool,
    /// The limiter's latency at the last sample rate, whether or not the limiter is on.
    pub(super) limiter_latency: AtomicUsize,
    /// Whether the scene has set a parameter since the host was last told.
    has_untold_values: AtomicBool,
}

impl Monitor {
    /// Returns the parameters in the order that hosts list them, and passes their changes on to the scene. Projects
    /// depend on that order, so new ones come last.
    pub(super) fn connect_parameters(
        params: &InstanceParameters,
        membership: &Arc<Replaceable<Membership>>,
    ) -> ParameterList {
        let controls = [&MONITORED_CONTROLS[..], &OWN_CONTROLS].concat();
        for &control in &controls {
            let membership = Arc::clone(membership);
            params[control].watch(move |parameter| membership.get().pass_on(control, parameter));
        }
        params.select(&controls).collect()
    }

    /// Gives the Monitor's `own` parameters the values of the `listener`'s.
    pub(super) fn take_values(&self, own: &InstanceParameters, listener: &InstanceParameters) {
        for control in MONITORED_CONTROLS {
            let plain = listener[control].own_value();
            if own[control].own_value() != plain {
                own[control].set(plain);
                self.has_untold_values.store(true, SeqCst);
            }
        }
    }

    /// Tells the host of values taken from the scene, and of the limiter's latency.
    pub(super) fn tell_host(&self, own: &InstanceParameters, host: &HostLink) {
        let is_limiting = own[Control::Limiter].is_on();
        host.set_added_latency(usize::from(is_limiting) * self.limiter_latency.load(SeqCst));
        if self.has_untold_values.swap(false, SeqCst) {
            host.outbox.post(Notice::TakenValues);
            host.outbox.post(Notice::NewValues);
        }
    }
}
