//! Builds renderers away from the audio thread, and takes old ones back.
//!
//! Any thread that may wait can [`refresh`](Workshop::refresh): the main thread on activation and
//! when a state is loaded, the [`Worker`] when a parameter has changed, and the audio thread of an
//! offline bounce. A real-time audio thread only swaps pointers and wakes the worker.

mod opening;
mod status;
mod worker;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crossbeam_utils::atomic::AtomicCell;
use earfield_dsp::{EngineChoice, EngineKind, Error, Form, Renderer, Settings};

pub use self::opening::HeadRequest;
pub use self::status::{Running, Status};
pub use self::worker::Worker;

use crate::head::ChosenHead;
use crate::host::HostLink;
use crate::meters::Meters;
use crate::params::Parameters;
use crate::remote::RemoteControl;
use crate::sync::locked;

/// Holds a renderer on its way from one thread to another.
pub type Mailbox = AtomicCell<Option<Box<Renderer>>>;
const _: () = assert!(Mailbox::is_lock_free());

/// What the host has fixed until the next activation.
#[derive(Clone, Copy)]
pub struct Stream {
    pub channels: usize,
    pub sample_rate: f64,
    pub longest_block: usize,
    pub is_offline: bool,
}

impl Stream {
    fn settings(self) -> Settings {
        let mut settings = Settings::new(self.channels, self.longest_block);
        settings.is_offline = self.is_offline;
        settings
    }
}

pub struct Workshop {
    pub params: Arc<Parameters>,
    /// The newest renderer, until the audio thread takes it.
    pub delivery: Mailbox,
    /// One that has played its last, until the worker drops it.
    pub retired: Mailbox,
    pub status: Mutex<Status>,
    pub meters: Meters,
    pub remote: RemoteControl,

    pub host: Arc<HostLink>,
    /// With the project that it is for.
    request: Mutex<Option<(HeadRequest, u64)>>,
    /// Whether an editor has ever wanted a head to plot.
    is_plotted: AtomicBool,
    /// What `auto` came to. It is decided once for an activation.
    automatic: Mutex<Option<EngineChoice>>,
    /// Held while a renderer is built.
    bench: Mutex<Bench>,
    is_closing: AtomicBool,
}

#[derive(Default)]
struct Bench {
    stream: Option<Stream>,
    /// What the newest renderer was built for.
    order: Option<Order>,
}

#[derive(Clone)]
struct Order {
    head: Arc<ChosenHead>,
    engine: EngineKind,
    /// The model that the engine needs.
    form: Option<Form>,
    awaits_fit: bool,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.head, &other.head)
            && (self.engine, self.form, self.awaits_fit)
                == (other.engine, other.form, other.awaits_fit)
    }
}

impl Workshop {
    fn order(&self) -> Order {
        let (head, engine) = (self.params.head.get(), EngineKind::from(self.params.engine.value()));
        let automatic = locked(&self.automatic).as_ref().map(|choice| choice.engine);
        let needs_model =
            automatic.filter(|_| engine == EngineKind::Auto).unwrap_or(engine).needs_model();
        let form = needs_model.then(|| self.params.model_form.value().into());
        Order { awaits_fit: form.is_some_and(|form| !head.has_model(form)), head, engine, form }
    }

    /// Changes the status, and has the editor show that.
    pub fn report(&self, change: impl FnOnce(&mut Status)) {
        change(&mut locked(&self.status));
        self.host.repaint.request_repaint();
    }

    /// Has the worker keep [`Status::plotted`] up to date.
    pub fn show_head(&self) {
        self.is_plotted.store(true, Ordering::Relaxed);
        self.params.bell.ring();
    }

    fn plot_head(&self) {
        if self.is_plotted.load(Ordering::Relaxed) {
            let head = self
                .params
                .head
                .get()
                .prepared(self.sample_rate(), Some(self.params.model_form.value().into()));
            self.report(|status| status.plotted = head.ok().map(Arc::new));
        }
    }

    /// The first renderer for `stream`. If there can be none, the status says why.
    pub fn open(&self, stream: Stream) -> Option<Box<Renderer>> {
        self.close();
        let head = self.params.head.get().prepared(stream.sample_rate, None);
        *locked(&self.automatic) =
            head.and_then(|head| stream.settings().choose_engine(&head)).ok();
        if stream.is_offline {
            self.fit();
        }
        let (mut bench, order) = (locked(&self.bench), self.order());

        let renderer = self.build_or_report(&order, stream);
        *bench = Bench { stream: Some(stream), order: Some(order) };
        self.meters.channels.store(stream.channels, Ordering::Relaxed);
        self.params.bell.ring();
        renderer
    }

    /// Builds nothing more until the next [`Self::open`].
    pub fn close(&self) {
        *locked(&self.bench) = Bench::default();
        self.delivery.store(None);
        self.retired.store(None);
        self.report(|status| (status.running, status.failure) = (None, None));
    }

    /// Delivers a new renderer if the last is not what the parameters ask for. While a model is
    /// still to be fitted, convolution stands in.
    pub fn refresh(&self) {
        let (mut bench, order) = (locked(&self.bench), self.order());
        if let Some(stream) = bench.stream.filter(|_| bench.order.as_ref() != Some(&order)) {
            if let Some(renderer) = self.build_or_report(&order, stream) {
                self.delivery.store(Some(renderer));
            }
            bench.order = Some(order);
        }
    }

    /// Like [`Self::refresh`], but with no stand-in, however long that takes.
    pub fn finish(&self) {
        self.fit();
        self.refresh();
    }

    fn fit(&self) {
        let order = self.order();
        let Some(form) = order.form.filter(|_| order.awaits_fit) else { return };
        let fitted = order.head.fit(form, |done| {
            self.report(|status| {
                status.progress = Some((format!("Fitting a model to {}", order.head.name), done))
            });
            let is_outdated = self.order() != order || locked(&self.request).is_some();
            match self.is_closing.load(Ordering::Relaxed) || is_outdated {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        self.report(|status| {
            status.progress = None;
            if let Err(error) = fitted
                && !matches!(error, Error::Cancelled)
            {
                status.failure =
                    Some(format!("No model of {} could be fitted: {error}.", order.head.name));
            }
        });
    }

    fn build_or_report(&self, order: &Order, stream: Stream) -> Option<Box<Renderer>> {
        let built = self.build(order, stream);
        let is_running = locked(&self.status).running.is_some();
        if !is_running {
            self.host.set_latency(0);
        }
        let failure = built.as_ref().err().map(|error| match is_running {
            true => {
                format!("The last change cannot be played: {error}. The sound stays as it was.")
            }
            false => format!("Earfield passes the plain sum of its inputs, because {error}."),
        });
        self.report(|status| status.failure = failure);
        built.ok()
    }

    fn build(&self, order: &Order, stream: Stream) -> Result<Box<Renderer>, Error> {
        let head = order.head.prepared(stream.sample_rate, order.form)?;
        let mut settings = stream.settings();
        settings.engine = order.engine;
        let automatic =
            locked(&self.automatic).clone().filter(|_| order.engine == EngineKind::Auto);
        let mut choice = automatic.map_or_else(|| settings.choose_engine(&head), Ok)?;
        if order.awaits_fit {
            (choice.engine, choice.reason) =
                (EngineKind::Convolution, "It stands in while the head is fitted.".into());
        }
        (settings.engine, settings.devices) = (choice.engine, choice.devices);

        let (renderer, fallback) = match Renderer::new(&head, &settings) {
            Err(Error::Device(cause)) => {
                settings.engine = settings.engine.on_processor();

                (Renderer::new(&head, &settings)?, Some(cause))
            }
            other => (other?, None),
        };
        let running = Running::new(&renderer, stream.sample_rate, choice.reason, fallback);
        self.host.set_latency(renderer.latency_samples());
        self.report(|status| status.running = Some(running));
        Ok(Box::new(renderer))
    }
}
