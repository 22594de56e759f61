//! What an editor is the editor of.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use nice_plug::prelude::BoolParam;

use crate::audition::Audition;
use crate::host::HostLink;
use crate::listener::Listener;
use crate::meters::Meters;
use crate::remote::Receiver;
use crate::scene::Track;
use crate::shared::Shared;
use crate::status::Status;
use crate::sync::locked;

#[derive(Clone)]
pub enum Subject {
    Buses(Arc<Shared>),
    /// Its editor shows its whole scene.
    Track(Arc<Track>),
}

pub enum WeakSubject {
    Buses(Weak<Shared>),
    Track(Weak<Track>),
}

impl Subject {
    pub fn downgrade(&self) -> WeakSubject {
        match self {
            Self::Buses(shared) => WeakSubject::Buses(Arc::downgrade(shared)),
            Self::Track(track) => WeakSubject::Track(Arc::downgrade(track)),
        }
    }

    pub fn upgrade(weak: &WeakSubject) -> Option<Self> {
        match weak {
            WeakSubject::Buses(shared) => shared.upgrade().map(Self::Buses),
            WeakSubject::Track(track) => track.upgrade().map(Self::Track),
        }
    }

    /// Names its source with this `number`.
    pub fn rename(&self, number: usize, name: &str) {
        match self {
            Self::Buses(shared) if name.is_empty() => {
                _ = locked(&shared.params.names).remove(&number)
            }
            Self::Buses(shared) => _ = locked(&shared.params.names).insert(number, name.into()),
            Self::Track(track) => *locked(&track.params.name) = name.into(),
        }
        self.host().mark_dirty();
    }

    pub fn host(&self) -> &Arc<HostLink> {
        match self {
            Self::Buses(shared) => &shared.host,
            Self::Track(track) => &track.host,
        }
    }

    pub fn is_standalone(&self) -> bool {
        matches!(self, Self::Buses(shared) if shared.is_standalone.load(Relaxed))
    }

    /// `help` for a plugin, in the live program's terms if this is that.
    pub fn worded(&self, help: &str) -> String {
        if self.is_standalone() { help.replace("the project", "the settings") } else { help.into() }
    }

    /// Whether a file plays in place of the inputs.
    pub fn has_file(&self) -> bool {
        matches!(self, Self::Buses(shared) if locked(&shared.file).is_some())
    }

    pub fn meters(&self) -> &Meters {
        match self {
            Self::Buses(shared) => &shared.meters,
            Self::Track(track) => &track.meters,
        }
    }

    pub fn audition(&self) -> &Audition {
        match self {
            Self::Buses(shared) => &shared.audition,
            Self::Track(track) => &track.audition,
        }
    }

    pub fn remote_control(&self) -> &BoolParam {
        match self {
            Self::Buses(shared) => &shared.params.remote_control,
            Self::Track(track) => &track.params.remote_control,
        }
    }

    /// The listener, and the link that is told of changes to it.
    pub fn listener(&self) -> (Arc<Listener>, Arc<HostLink>) {
        match self {
            Self::Buses(shared) => (shared.listener.clone(), shared.host.clone()),
            Self::Track(track) => {
                let scene = track.scene();
                (scene.listener.clone(), scene.link.clone())
            }
        }
    }

    pub fn receiver(&self) -> Arc<dyn Receiver> {
        match self {
            Self::Buses(shared) => shared.clone(),
            Self::Track(track) => track.scene(),
        }
    }

    pub fn status(&self) -> Status {
        let mut status = self.listener().0.status.get();
        if let Self::Track(track) = self {
            let own = track.status.get();
            (status.running, status.error, status.failure) =
                (own.running, own.error.or(status.error), own.failure.or(status.failure));
        }
        status
    }

    pub fn dismiss_error(&self) {
        self.listener().0.status.report(|status| status.error = None);
        if let Self::Track(track) = self {
            track.status.report(|status| status.error = None);
        }
    }

    /// The share of the block time that all that is shown takes.
    pub fn load(&self) -> f32 {
        match self {
            Self::Buses(shared) => shared.meters.load.load(Relaxed),
            Self::Track(track) => {
                track.scene().tracks().iter().map(|each| each.meters.load.load(Relaxed)).sum()
            }
        }
    }
}
