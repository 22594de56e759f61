//! The parts of an `Earfield` that its threads share, and the worker that serves them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use earfield_dsp::SourceKind;
use nice_plug::prelude::PluginState;

use crate::audition::Audition;
use crate::builder::Builder;
use crate::host::{HostLink, RepaintNotifier};
use crate::listener::{Listener, Pose};
use crate::meters::Meters;
use crate::params::{Parameters, PlaceParameters, Ports, SOURCES};
use crate::remote::{Network, Receiver, Subscription};
use crate::state::{self, Refusal};
use crate::status::SharedStatus;
use crate::sync::{Latest, locked};
use crate::worker::Worker;

pub struct Shared {
    pub params: Arc<Parameters>,
    pub host: Arc<HostLink>,
    pub listener: Arc<Listener>,
    pub builder: Builder,
    pub meters: Meters,
    pub pose: Latest<Pose>,
    pub audition: Audition,
    /// Whether it is part of the live program, and in no host.
    pub is_standalone: AtomicBool,
    /// The sources of the file that plays there, in place of the inputs.
    pub file: Mutex<Option<Vec<SourceKind>>>,
}

/// They end when this is dropped.
pub type Services = (Subscription, Worker);

impl Shared {
    pub fn start() -> (Arc<Self>, Services) {
        let network = Network::shared();
        let params = Arc::new(Parameters::new(&network.waker));
        let (planned, chosen, repaint) = (params.clone(), params.clone(), RepaintNotifier::new());
        let host =
            Arc::new(HostLink::new(params.clone(), &repaint, move || planned.tail_seconds()));
        let listener =
            Arc::new(Listener::new(&params.listener, &params.tracker, SharedStatus::new(&repaint)));
        listener.take_defaults();
        let choice = move || {
            let device = chosen.device.value().try_into().ok();
            let engine = (chosen.engine.value().into(), chosen.model_form.value().into(), device);
            (chosen.listener.head.get(), chosen.listener.head.listening(), Some(engine))
        };
        let builder = Builder::new(choice, &host, &listener.status);
        let (meters, pose) = (Meters::new(SOURCES), Latest::default());
        let shared = Arc::new(Self {
            params,
            host,
            listener,
            builder,
            meters,
            pose,
            audition: Audition::default(),
            is_standalone: false.into(),
            file: Mutex::default(),
        });

        let (weak, own) = (Arc::downgrade(&shared), Arc::clone(&shared));
        let subscription = network.subscribe(weak);
        let worker =
            Worker::start("earfield heads", &shared.params.listener.head_worker, move || {
                own.host.guard(|| own.follow_head());
            });
        (shared, (subscription, worker))
    }

    /// Takes a `state` whole, or changes nothing.
    pub fn load(&self, state: &PluginState) -> Result<(), Refusal> {
        state::check(state, &self.host.parameters)?;
        serde_json::from_str::<BTreeMap<usize, String>>(state::field(state, "names"))?;
        serde_json::from_str::<Ports>(state::field(state, "ports"))?;
        state::check_heads(&serde_json::from_str(state::field(state, "head"))?)?;

        self.listener.allows_lan.store(false, Relaxed);
        self.host.parameters.load(state);
        self.params.sources.iter().for_each(|source| source.place.remote.release_all());
        // A bounce may start as soon as loading returns.
        self.builder.refresh();
        self.params.listener.head_worker.wake();
        self.params.tracker.ports.network.wake();
        Ok(())
    }

    fn follow_head(&self) {
        let Listener { params, loader, status, .. } = &*self.listener;
        if loader.load(&params.head, status.sample_rate(), status) {
            self.host.mark_dirty();
        }
        let play_and_plot = || {
            self.builder.refresh();
            self.listener
                .plot_head(status.sample_rate(), Some(self.params.model_form.value().into()));
        };
        // A stand-in plays and is plotted during a fit.
        play_and_plot();
        if self.builder.fit(|| params.head_worker.is_closing() || loader.has_request()) {
            play_and_plot();
        }
    }
}

impl Receiver for Shared {
    fn is_listening(&self) -> bool {
        self.params.remote_control.value()
    }

    fn listener(&self) -> Arc<Listener> {
        Arc::clone(&self.listener)
    }

    fn sources(&self) -> Vec<(usize, Arc<PlaceParameters>)> {
        (1..).zip(self.params.sources.iter().map(|source| Arc::clone(&source.place))).collect()
    }

    fn describe(&self, number: usize) -> (String, bool) {
        let name = locked(&self.params.names).get(&number).cloned().unwrap_or_default();
        (name, self.params.sources[number - 1].mute.value())
    }

    fn publish(&self) {
        self.pose.publish(|| self.listener.pose());
        self.host.repaint.request_repaint();
    }
}
