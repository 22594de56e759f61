//! One plugin instance, shared code for the CLAP and VST3 adapters. Catches panics before they reach the host.

use std::collections::HashMap;
use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use clap_sys::ext::audio_ports::{
    CLAP_EXT_AUDIO_PORTS, clap_audio_port_info, clap_plugin_audio_ports,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use earfield_project::link::{Failure, HostLink, Notice};
use earfield_project::parameters::Parameter;
use earfield_project::path::OwnMotion;
use earfield_project::playing::{Processor, Stream, Transport};
use earfield_project::scene::{Purpose, Track};
use earfield_project::state::State;
use earfield_project::sync::locked;

use super::automation::{Automation, Point, PointKind, Timeline};
use super::buffers::{Buffers, Bus, HostBuffers};
use super::effect::Effect;
use super::framework::{self, Hosted};
use super::reaper::Reaper;

/// In samples. A longer block is processed in parts.
const LONGEST_BLOCK: u32 = 1 << 16;
/// For a host that asks for the tail before it has given a sample rate.
const USUAL_SAMPLE_RATE: f64 = 48_000.0;

pub struct Instance {
    /// The framework's CLAP functions, for buses and the window. A copy works, since they use only `plugin_data`.
    pub plugin: clap_plugin,
    /// Dropped by hand, to catch a panic in its `drop`.
    effect: ManuallyDrop<Arc<dyn Effect>>,
    pub link: Arc<HostLink>,
    /// The [`numeric_id`] of each of the link's parameters.
    pub ids: Vec<u32>,
    indices: HashMap<u32, usize>,
    pub sample_rate: AtomicF64,
    is_active: AtomicBool,
    /// `None` while inactive. The audio thread uses `try_lock`. Other threads lock only while the host may not call
    /// `process`.
    audio: Mutex<Option<Audio>>,
    backup: Mutex<Backup>,
    reaper: Mutex<Option<Reaper>>,
}

/// The state to save if the plugin has panicked.
#[derive(Default)]
struct Backup {
    /// The state that was last saved or loaded.
    state: Option<State>,
    /// Whether loading `state` panicked, so that the plugin may hold only part of it.
    is_half_loaded: bool,
}

/// What the audio thread owns.
struct Audio {
    processor: Box<dyn Processor>,
    buffers: Buffers,
    automation: Automation,
    sample_rate: f64,
    /// The transport at the end of the last block.
    reached: Transport,
}

/// The number by which CLAP and VST3 hosts know a parameter. Saved projects store it, so it must never change.
pub fn numeric_id(id: &str) -> u32 {
    id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
        & (u32::MAX >> 1)
}

impl Instance {
    /// # Safety
    ///
    /// `host` points at a valid CLAP host that outlives the instance.
    pub unsafe fn new<P: Hosted>(host: *const clap_host) -> Option<Self> {
        // SAFETY: the caller guarantees `host`.
        let (plugin, effect) =
            Failure::default().guard(|| unsafe { framework::create::<P>(host) })??;
        let link = Arc::clone(effect.link());
        let ids: Vec<u32> =
            link.parameters.all().iter().map(|parameter| numeric_id(&parameter.id())).collect();
        Some(Self {
            plugin,
            effect: ManuallyDrop::new(effect),
            link,
            indices: ids.iter().copied().zip(0..).collect(),
            ids,
            sample_rate: AtomicF64::new(USUAL_SAMPLE_RATE),
            is_active: false.into(),
            audio: Mutex::default(),
            backup: Mutex::default(),
            reaper: Mutex::default(),
        })
    }

    /// One of the framework's extensions.
    ///
    /// # Safety
    ///
    /// `T` is the type that CLAP gives to `id`.
    pub unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        let plugin = &self.plugin;
        // SAFETY: an extension lives as long as its plugin.
        unsafe { plugin.get_extension?(plugin, id.as_ptr()).cast::<T>().as_ref() }
    }

    pub fn index(&self, id: u32) -> Option<usize> {
        self.indices.get(&id).copied()
    }

    pub fn parameter(&self, id: u32) -> Option<&Parameter> {
        Some(&self.link.parameters.all()[self.index(id)?])
    }

    /// Applies a value from the host immediately, between blocks.
    pub fn automate(&self, Point { parameter, kind, value, .. }: Point) {
        let parameter = &self.link.parameters.all()[parameter];
        let has_changed = match kind {
            PointKind::Modulation => parameter.modulate(value),
            _ => parameter.automate(value),
        };
        self.link.repaint.request_repaint_with(has_changed);
    }

    /// An automation point with a normalised `value`. `None` if the `id` is unknown or the value is not finite.
    pub fn point(&self, id: u32, kind: PointKind, sample: usize, value: f64) -> Option<Point> {
        let value = Some(value as f32).filter(|value| value.is_finite())?;
        Some(Point { parameter: self.index(id)?, kind, sample, value })
    }

    /// The display text for a normalised value.
    pub fn text(&self, id: u32, value: f32) -> Option<String> {
        let row = self.parameter(id)?.row;
        self.link.guard(|| row.text(row.to_plain(value)))
    }

    /// The normalised value for what a user has typed.
    pub fn parse(&self, id: u32, text: &str) -> Option<f32> {
        let row = self.parameter(id)?.row;
        self.link.guard(|| row.parse(text).map(|plain| row.to_normalised(plain)))?
    }

    /// The buses of the current layout.
    pub fn buses(&self, is_input: bool) -> impl Iterator<Item = clap_audio_port_info> {
        // SAFETY: the type matches the extension's id, and zeros are a valid port for the framework to fill.
        let bus = move |index| unsafe {
            let ports: &clap_plugin_audio_ports = self.extension(CLAP_EXT_AUDIO_PORTS)?;
            let mut info = std::mem::zeroed();
            ports.get?(&self.plugin, index, is_input, &mut info).then_some(info)
        };
        (0..).map_while(bus)
    }

    /// The host announces an offline bounce, or its end.
    pub fn set_offline(&self, is_offline: bool) {
        if self.link.is_offline.swap(is_offline, SeqCst) != is_offline {
            self.link.guard(|| self.effect.set_offline(is_offline));
        }
    }

    /// Sets the connection to Reaper. `None` in other hosts, and after the host has terminated the plugin.
    pub fn set_reaper(&self, reaper: Option<Reaper>) {
        let _old = std::mem::replace(&mut *locked(&self.reaper), reaper);
        self.follow_project();
    }

    /// Asks Reaper again for the project, which may be unknown when the instance is created. Returns Reaper, if it is
    /// the host.
    fn follow_project(&self) -> Option<Reaper> {
        let reaper = locked(&self.reaper).clone()?;
        reaper.project().and_then(|project| self.link.guard(|| self.effect.set_project(project)));
        Some(reaper)
    }

    /// While any editor is open, asks Reaper for the track's place in the order of tracks, since Reaper announces no
    /// change of it. Call this from a timer on the main thread.
    pub fn follow_track_order(&self) {
        let reaper = locked(&self.reaper).clone().filter(|_| HostLink::open_editors() > 0);
        let index = reaper.and_then(|reaper| reaper.track_index());
        if index.is_some() && index != self.link.track_info().index {
            self.link.change_track_info(|info| info.index = index);
        }
    }

    pub fn save(&self) -> Option<State> {
        self.follow_project();
        let saved = self.link.guard(|| self.effect.save());
        let mut backup = locked(&self.backup);
        match (saved, &mut *backup) {
            (_, Backup { is_half_loaded: true, .. }) => {}
            (Some(saved), backup) => backup.state = Some(saved),
            (None, backup) => backup.state.as_mut()?.params = self.link.parameters.save(),
        }
        backup.state.clone()
    }

    pub fn load(&self, state: State, purpose: Purpose) {
        let purpose = self.follow_project().and_then(|reaper| reaper.purpose()).unwrap_or(purpose);
        let values = || self.link.parameters.all().iter().map(|parameter| parameter.own_value());
        let before: Vec<f32> = values().collect();
        // Loading discards unsaved changes, and so clears the dirty flag, unless the state is refused.
        let was_dirty = self.link.outbox.take(Notice::Dirty);
        let has_loaded = self.link.guard(|| self.effect.load(&state, purpose));
        if has_loaded != Some(false) {
            *locked(&self.backup) =
                Backup { state: Some(state), is_half_loaded: has_loaded.is_none() };
        } else if was_dirty {
            self.link.mark_dirty();
        }
        if !values().eq(before) {
            self.link.outbox.post(Notice::NewValues);
        }
        self.link.repaint.request_repaint();
    }

    pub fn is_tracked(&self) -> bool {
        self.link.guard(|| self.effect.is_tracked()) == Some(true)
    }

    pub fn track(&self) -> Option<&Track> {
        self.effect.track()
    }

    pub fn knobs(&self) -> (&'static str, &'static [&'static str]) {
        self.effect.knobs()
    }

    pub fn tail_samples(&self) -> u32 {
        self.link.tail_samples(self.sample_rate.load(SeqCst))
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(SeqCst)
    }

    pub fn activate(&self, sample_rate: f64, longest_block: u32) {
        self.deactivate();
        self.follow_project();
        self.sample_rate.store(sample_rate, SeqCst);
        let longest_block = longest_block.clamp(1, LONGEST_BLOCK) as usize;
        let buffers = Buffers::new(self.buses(true).map(|bus| bus.channel_count), longest_block);
        let (channels, is_offline) = (buffers.channels(), self.link.is_offline());
        let stream = Stream { channels, sample_rate, longest_block, is_offline };
        let processor = self.link.guard(|| self.effect.activate(stream));
        let automation = Automation::new(self.link.parameters.all(), sample_rate, longest_block);
        *locked(&self.audio) = processor.map(|processor| Audio {
            processor,
            buffers,
            automation,
            sample_rate,
            reached: Transport::default(),
        });
        self.is_active.store(true, SeqCst);
    }

    pub fn deactivate(&self) {
        if self.is_active.swap(false, SeqCst) {
            self.link.guard(|| self.effect.deactivate());
            let mut audio = locked(&self.audio).take();
            audio.iter_mut().for_each(|audio| audio.automation.stop());
            self.link.guard(|| drop(audio));
        }
    }

    /// Clears all past input, such as the reverb tail. Real-time safe.
    pub fn reset(&self) {
        if let Ok(Some(audio)) = self.audio.try_lock().as_deref_mut() {
            audio.automation.stop();
            audio.reached = Transport::default();
            self.link.guard(|| audio.processor.reset());
        }
    }

    /// Processes a block of any length, with the host's automation `points`. `transport` is for its first sample,
    /// and `later_transports` come with their samples. Returns false if the plugin is not active.
    pub fn process(
        &self,
        host: &HostBuffers<impl Bus>,
        points: impl Iterator<Item = Point>,
        transport: Transport,
        later_transports: impl Iterator<Item = (usize, Transport)>,
    ) -> bool {
        let mut audio = self.audio.try_lock();
        let has_played = match audio.as_deref_mut() {
            Ok(Some(audio)) if self.link.failure().is_none() && host.frames() > 0 => {
                let transport = transport.without_rounding(audio.reached);
                let timeline = Timeline::new(transport, later_transports, audio.sample_rate);
                self.link.guard(|| audio.play(&self.link, host, points, timeline)).is_some()
            }
            _ => {
                points.for_each(|point| self.automate(point));
                false
            }
        };
        if !has_played {
            host.silence_output();
        }
        self.is_active()
    }
}

impl Audio {
    fn play(
        &mut self,
        link: &HostLink,
        host: &HostBuffers<impl Bus>,
        points: impl Iterator<Item = Point>,
        mut timeline: Timeline<impl Iterator<Item = (usize, Transport)>>,
    ) {
        let Self { processor, buffers, automation, .. } = self;
        automation.begin(host.frames());
        points.for_each(|point| automation.add(point));
        let own_motion =
            if timeline.at(0).0.is_playing { processor.own_motion() } else { OwnMotion::None };
        automation.plan(link.is_bouncing(), own_motion);
        let mut start = 0;
        while start < host.frames() {
            let (transport, lasts) = timeline.at(start);
            let lasts = if own_motion == OwnMotion::None { usize::MAX } else { lasts };
            let part = automation.next_part(start, buffers.longest_block().min(lasts));
            start = part.end;
            buffers.process(host, part, |inputs, ears| processor.process(inputs, ears, transport));
        }
        self.reached = timeline.at(host.frames()).0;
        link.repaint.request_repaint_with(automation.has_changes());
        automation.finish();
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.link.outbox.set_wake(None);
        self.deactivate();
        let plugin = &self.plugin;
        call!(plugin.destroy(plugin));
        // SAFETY: nothing uses the field after this.
        let effect = unsafe { ManuallyDrop::take(&mut self.effect) };
        self.link.guard(|| drop(effect));
    }
}
