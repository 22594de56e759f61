//! Builds renderers, so that the player's head and engine match the parameters.
//!
//! Any thread that may block can call [`refresh`](Builder::refresh): the main thread when a state is loaded, the
//! worker thread when a parameter has changed, and the audio thread in an offline bounce.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use earfield_dsp::{EngineChoice, EngineKind, Error, Form, Head, Player, PlayerHandle, Settings};

use super::stream::Stream;
use crate::head::{ChosenHead, HeadSound};
use crate::link::HostLink;
use crate::status::{Running, SharedStatus};
use crate::sync::locked;

/// The head and its sound. A mix also chooses an engine, the form of its model and perhaps a GPU device. A track
/// always uses convolution.
type Choice = (Arc<ChosenHead>, HeadSound, Option<(EngineKind, Form, Option<usize>)>);

pub struct Builder {
    choice: Box<dyn Fn() -> Choice + Send + Sync>,
    host: Arc<HostLink>,
    status: SharedStatus,
    /// The engine that `auto` selected. It is chosen once per activation.
    automatic: Mutex<Option<EngineChoice>>,
    /// The player, and what its newest renderer was built for. Locked while the next renderer is built.
    active: Mutex<Option<(Stream, PlayerHandle, RendererSpec)>>,
    /// The head tone of the newest renderer, for the audio thread.
    tone_percent: AtomicF32,
}

/// Everything that a renderer is built from. Any change needs a new renderer.
#[derive(Clone, PartialEq)]
struct RendererSpec {
    head: Arc<ChosenHead>,
    sound: HeadSound,
    missing_files: usize,
    engine: EngineKind,
    /// The form of the model, if the engine needs a model.
    form: Option<Form>,
    awaits_fit: bool,
    /// The GPU device, if the user has chosen a GPU engine by name.
    device: Option<usize>,
}

impl Builder {
    pub fn new(
        choice: impl Fn() -> Choice + Send + Sync + 'static,
        host: &Arc<HostLink>,
        status: &SharedStatus,
    ) -> Self {
        let (choice, host, status) = (Box::new(choice), host.clone(), status.clone());
        let (automatic, active, tone_percent) = Default::default();
        Self { choice, host, status, automatic, active, tone_percent }
    }

    /// The head tone of the newest renderer. Real-time safe.
    pub fn tone_percent(&self) -> f32 {
        self.tone_percent.load(Relaxed)
    }

    fn wanted(&self) -> RendererSpec {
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
        RendererSpec { head, sound, missing_files, engine, form, awaits_fit, device }
    }

    /// Builds a player for `stream`. On failure, the status says why.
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

    /// Call this when an offline bounce begins or ends. Only a GPU engine is rebuilt, since in a bounce it waits
    /// for its device.
    pub fn set_offline(&self, is_offline: bool) {
        if let Some((stream, handle, built)) = &mut *locked(&self.active) {
            stream.is_offline = is_offline;
            let engine = handle.renderer_info().engine;
            if engine != engine.on_processor() {
                self.rebuild(handle, built, *stream);
            }
        }
    }

    /// Rebuilds the renderer if it is out of date. Convolution plays until a missing model has been fitted.
    pub fn refresh(&self) {
        let (mut active, wanted) = (locked(&self.active), self.wanted());
        if let Some((stream, handle, built)) = active.as_mut().filter(|active| active.2 != wanted) {
            self.rebuild(handle, &wanted, *stream);
            *built = wanted;
        }
    }

    fn rebuild(&self, handle: &PlayerHandle, wanted: &RendererSpec, stream: Stream) {
        let rebuild = |head: &Head, settings: &Settings| {
            handle.rebuild(head, settings).map(|()| handle.clone())
        };
        if let Err(error) = self.build(wanted, stream, rebuild) {
            self.fail(format!(
                "The last change cannot be played: {error}. The sound stays as it was."
            ));
        }
    }

    /// Fits the model that the engine needs, if it is missing, and returns whether it was. A fit takes seconds, and
    /// stops early if `is_cancelled` or if the settings change.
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

    /// Calls `start` with the head and settings for `wanted`. Falls back to the CPU if a GPU does not start.
    fn build(
        &self,
        wanted: &RendererSpec,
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
            choice.reason = "A measured room needs convolution.".into();
        } else if wanted.awaits_fit {
            (choice.engine, choice.reason) =
                (EngineKind::Convolution, "Convolution plays until the model is fitted.".into());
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
        self.tone_percent.store(wanted.sound.tone_percent, Relaxed);
        self.host.set_latency(renderer.latency_samples);
        let running = Running { renderer, reason: choice.reason, fallback, sample_rate };
        self.status.report(|status| (status.running, status.failure) = (Some(running), None));
        Ok(handle)
    }
}
