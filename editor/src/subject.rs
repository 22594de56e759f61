//! What an editor edits: a mix, a track or a Monitor.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use earfield_project::link::HostLink;
use earfield_project::listener::Listener;
use earfield_project::mix::Mix;
use earfield_project::parameters::InstanceParameters;
use earfield_project::playing::{Audition, Meters};
use earfield_project::remote::Receiver;
use earfield_project::scene::{Monitor, Scene, Track};
use earfield_project::status::Status;
use earfield_project::sync::locked;

#[derive(Clone)]
pub enum Subject {
    Mix(Arc<Mix>),
    /// A track or a Monitor. Its editor shows its whole scene.
    Track(Arc<Track>),
}

pub enum WeakSubject {
    Mix(Weak<Mix>),
    Track(Weak<Track>),
}

impl Subject {
    pub fn downgrade(&self) -> WeakSubject {
        match self {
            Self::Mix(mix) => WeakSubject::Mix(Arc::downgrade(mix)),
            Self::Track(track) => WeakSubject::Track(Arc::downgrade(track)),
        }
    }

    pub fn upgrade(weak: &WeakSubject) -> Option<Self> {
        match weak {
            WeakSubject::Mix(mix) => mix.upgrade().map(Self::Mix),
            WeakSubject::Track(track) => track.upgrade().map(Self::Track),
        }
    }

    /// Renames the source with this `number`. Returns the name that the user had given it, which may be empty.
    pub fn rename(&self, number: usize, name: &str) -> String {
        let before = match self {
            Self::Mix(mix) if name.is_empty() => locked(&mix.names).remove(&number),
            Self::Mix(mix) => locked(&mix.names).insert(number, name.into()),
            Self::Track(track) => {
                Some(std::mem::replace(&mut *locked(&track.users_name), name.into()))
            }
        };
        self.host().mark_dirty();
        before.unwrap_or_default()
    }

    pub fn host(&self) -> &Arc<HostLink> {
        match self {
            Self::Mix(mix) => &mix.host,
            Self::Track(track) => &track.host,
        }
    }

    pub fn scene(&self) -> Option<Arc<Scene>> {
        if let Self::Track(track) = self { Some(track.scene()) } else { None }
    }

    pub fn monitor(&self) -> Option<&Monitor> {
        if let Self::Track(track) = self { track.monitor.as_ref() } else { None }
    }

    pub fn is_standalone(&self) -> bool {
        matches!(self, Self::Mix(mix) if mix.is_standalone.load(Relaxed))
    }

    /// Adapts `help`, which is written for a plugin, when the editor runs in the live program.
    pub fn adapt_help(&self, help: &str) -> String {
        if self.is_standalone() { help.replace("the project", "the settings") } else { help.into() }
    }

    /// Whether a file plays in place of the inputs.
    pub fn has_file(&self) -> bool {
        matches!(self, Self::Mix(mix) if locked(&mix.file).is_some())
    }

    pub fn meters(&self) -> &Meters {
        match self {
            Self::Mix(mix) => &mix.meters,
            Self::Track(track) => &track.meters,
        }
    }

    pub fn audition(&self) -> &Audition {
        match self {
            Self::Mix(mix) => &mix.audition,
            Self::Track(track) => &track.audition,
        }
    }

    /// The instance's own parameters. A track's listener has separate parameters.
    pub fn params(&self) -> &InstanceParameters {
        match self {
            Self::Mix(mix) => &mix.params,
            Self::Track(track) => &track.params,
        }
    }

    /// The listener, and the host link to notify when the listener changes.
    pub fn listener(&self) -> (Arc<Listener>, Arc<HostLink>) {
        match self {
            Self::Mix(mix) => (mix.listener.clone(), mix.host.clone()),
            Self::Track(track) => {
                let scene = track.scene();
                (scene.listener.clone(), scene.link.clone())
            }
        }
    }

    pub fn receiver(&self) -> Arc<dyn Receiver> {
        match self {
            Self::Mix(mix) => mix.clone(),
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

    /// The CPU load of all sources shown, as a fraction of the buffer's duration.
    pub fn load(&self) -> f32 {
        match self {
            Self::Mix(mix) => mix.meters.load.load(Relaxed),
            Self::Track(track) => {
                track.scene().tracks().iter().map(|each| each.meters.load.load(Relaxed)).sum()
            }
        }
    }
}
