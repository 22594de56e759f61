//! Keeps the player's head and engine what the parameters ask for.
//!
//! Any thread that may wait can [`refresh`](Builder::refresh): the main thread when a state is loaded,
//! the worker when a parameter has changed, and the audio thread of an offline bounce.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use earfield_dsp::{EngineChoice, EngineKind, Error, Form, Head, Player, PlayerHandle, Settings};

use super::stream::Stream;
use crate::head::{ChosenHead, HeadSound};
use crate::link::HostLink;
use crate::status::{Running, SharedStatus};
use crate::sync::locked;

/// The head and what it is heard with, and in a plugin that offers more than convolution, the engine,
/// the form of its model and any device that was chosen.
type Choice = (Arc<ChosenHead>, HeadSound, Option<(EngineKind, Form, Option<usize>)>);

pub struct Builder {
    choice: Box<dyn Fn() -> Choice + Send + Sync>,
    host: Arc<HostLink>,
    status: SharedStatus,
    /// What `auto` came to. It is decided once for an activation.
    automatic: Mutex<Option<EngineChoice>>,
    /// The player, and what its newest renderer was built for. Held while the next is built.
    active: Mutex<Option<(Stream, PlayerHandle, Wanted)>>,
}

#[derive(Clone, PartialEq)]
struct Wanted {
    head: Arc<ChosenHead>,
    sound: HeadSound,
    missing_files: usize,
    engine: EngineKind,
    /// The model that the engine needs.
    form: Option<Form>,
    awaits_fit: bool,
    /// For a GPU engine that was chosen by name.
    device: Option<usize>,
}

impl Builder {
    pub fn new(
        choice: impl Fn() -> Choice + Send + Sync + 'static,
        host: &Arc<HostLink>,
        status: &SharedStatus,
    ) -> Self {
        let (choice, host, status) = (Box::new(choice), host.clone(), status.clone());
        Self { choice, host, status, automatic: Mutex::default(), active: Mutex::default() }
    }

    fn wanted(&self) -> Wanted {
        let (head, sound, engine) = (self.choice)();
        let (engine, form, device) = engine.filter(|_| !sound.has_room()).unwrap_or((
            EngineKind::Convolution,
            Form::Parallel,
            None,
        ));
        let device = device.filter(|_| engine != engine.on_processor());
        let automatic = locked(&self.automatic).as_ref().map(|choice| choice.engine);
        let needs_model =
            automatic.filter(|_| engine == EngineKind::Auto).unwrap_or(engine).needs_model();
        let form = needs_model.then_some(form);
        let (awaits_fit, missing_files) =
            (form.is_some_and(|form| !head.has_model(form)), sound.missing().count());
        Wanted { head, sound, missing_files, engine, form, awaits_fit, device }
    }

    /// A player for `stream`. If there can be none, the status says why.
    pub fn open(&self, stream: Stream) -> Option<Player> {
        self.close();
        if let (head, _, Some(_)) = (self.choice)() {
            let head = head.prepared(stream.sample_rate, None);
            *locked(&self.automatic) =
                head.and_then(|head| stream.settings().choose_engine(&head)).ok();
        }
        if stream.is_offline {
            self.fit(|| false);
        }
        let (mut active, wanted, mut player) = (locked(&self.active), self.wanted(), None);
        let built = self.build(&wanted, stream, |head, settings| {
            let (new, handle) = Player::new(head, settings)?;
            let tail_seconds = new.renderer().tail_samples() as f64 / stream.sample_rate;
            self.host.playing_tail_seconds.fetch_max(tail_seconds as f32, Relaxed);
            player = Some(new);
            Ok(handle)
        });
        match built {
            Ok(handle) => *active = Some((stream, handle, wanted)),
            Err(error) => {
                self.host.set_latency(0);
                self.fail(format!(
                    "Earfield plays a stereo downmix of its inputs, because {error}."
                ));
            }
        }
        player
    }

    /// Builds nothing more until the next [`Self::open`].
    pub fn close(&self) {
        *locked(&self.active) = None;
        self.status.report(|status| (status.running, status.failure) = (None, None));
    }

    /// An offline bounce begins or ends. That matters only to a GPU engine, which waits for its device
    /// in a bounce.
    pub fn set_offline(&self, is_offline: bool) {
        if let Some((stream, handle, built)) = &mut *locked(&self.active) {
            stream.is_offline = is_offline;
            let engine = handle.renderer_info().engine;
            if engine != engine.on_processor() {
                self.rebuild(handle, built, *stream);
            }
        }
    }

    /// Has the player change, if it does not play what is wanted. While a model is still to be
    /// fitted, convolution stands in.
    pub fn refresh(&self) {
        let (mut active, wanted) = (locked(&self.active), self.wanted());
        if let Some((stream, handle, built)) = active.as_mut().filter(|active| active.2 != wanted) {
            self.rebuild(handle, &wanted, *stream);
            *built = wanted;
        }
    }

    fn rebuild(&self, handle: &PlayerHandle, wanted: &Wanted, stream: Stream) {
        let rebuild = |head: &Head, settings: &Settings| {
            handle.rebuild(head, settings).map(|()| handle.clone())
        };
        if let Err(error) = self.build(wanted, stream, rebuild) {
            self.fail(format!(
                "The last change cannot be played: {error}. The sound stays as it was."
            ));
        }
    }

    /// Fits any model that is wanted, which takes seconds, unless it `is_cancelled` or outdated first.
    /// Returns whether one was wanted.
    pub fn fit(&self, is_cancelled: impl Fn() -> bool) -> bool {
        let wanted = self.wanted();
        let Some(form) = wanted.form.filter(|_| wanted.awaits_fit) else { return false };
        let name = &wanted.head.name;
        let fitted = wanted.head.fit(form, |done| {
            self.status.report(|status| {
                status.progress = Some((format!("Fitting a model to {name}"), done))
            });
            match is_cancelled() || self.wanted() != wanted {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        self.status.report(|status| status.progress = None);
        if let Err(error) = fitted
            && !matches!(error, Error::Cancelled)
        {
            self.fail(format!("No model of {name} could be fitted: {error}."));
        }
        true
    }

    fn fail(&self, why: String) {
        self.status.report(|status| status.failure = Some(why));
    }

    /// Has `start` play what is `wanted`, or the same on the processor if a GPU does not start.
    fn build(
        &self,
        wanted: &Wanted,
        stream: Stream,
        mut start: impl FnMut(&Head, &Settings) -> Result<PlayerHandle, Error>,
    ) -> Result<PlayerHandle, Error> {
        let head = wanted.sound.prepared(&wanted.head, stream.sample_rate, wanted.form)?;
        let mut settings = stream.settings();
        (settings.engine, settings.devices) = (wanted.engine, Vec::from_iter(wanted.device));
        let automatic =
            locked(&self.automatic).clone().filter(|_| wanted.engine == EngineKind::Auto);
        let mut choice = automatic.map_or_else(|| settings.choose_engine(&head), Ok)?;
        if wanted.sound.has_room() {
            choice.reason = "A measured room plays through no other.".into();
        } else if wanted.awaits_fit {
            (choice.engine, choice.reason) =
                (EngineKind::Convolution, "It stands in while the head is fitted.".into());
        }
        (settings.engine, settings.devices) = (choice.engine, choice.devices);

        let (handle, fallback) = match start(&head, &settings) {
            Err(Error::Device(cause)) => {
                settings.engine = settings.engine.on_processor();
                (start(&head, &settings)?, Some(cause))
            }
            other => (other?, None),
        };
        let (renderer, sample_rate) = (handle.renderer_info(), stream.sample_rate);
        self.host.set_latency(renderer.latency_samples);
        let running = Running { renderer, reason: choice.reason, fallback, sample_rate };
        self.status.report(|status| (status.running, status.failure) = (Some(running), None));
        Ok(handle)
    }
}
