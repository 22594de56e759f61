//! The main thread's side of a plugin: parameters, layouts and state.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use anyhow::{Context, Result};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::state_context::PluginStateContext;
use clack_extensions::timer::{PluginTimer, TimerId};
use clack_extensions::track_info::PluginTrackInfo;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::calls::{HostCall, RuleCheck};
use crate::catalog::{Parameter, Product};
use crate::profile::{Format, Profile, Tab};
use crate::reaper;
use crate::reason::Reason;
use crate::requests::{Handler, Host, Requests};

/// One instance of the plugin. Dropping it panics if the plugin has ever called the host where it must not.
pub struct Instance {
    pub(crate) plugin: PluginInstance<Host>,
    ids: BTreeMap<String, ClapId>,
    /// Changes that go out with the next block.
    pub(crate) events: EventBuffer,
    /// What the plugin has told the host.
    pub events_out: EventBuffer,
    tab: Tab,
    _rule_check: RuleCheck,
}

/// Loads [`bundle`](crate::bundle).
#[expect(unsafe_code, reason = "loading a library runs its code")]
pub(crate) fn entry() -> Result<PluginEntry> {
    let path = crate::bundle();
    // SAFETY: the library is this project's own plugin.
    unsafe { PluginEntry::load(path) }.with_context(|| path.display().to_string())
}

impl Instance {
    /// Loads [`bundle`](crate::bundle) and makes an `Earfield`.
    pub fn new() -> Result<Self> {
        Self::of(Product::Earfield, Profile::plain(Format::Clap).into())
    }

    /// The same for an `Earfield Track`.
    pub fn track() -> Result<Self> {
        Self::of(Product::Track, Profile::plain(Format::Clap).into())
    }

    /// The same for an `Earfield Monitor`.
    pub fn monitor() -> Result<Self> {
        Self::of(Product::Monitor, Profile::plain(Format::Clap).into())
    }

    pub(crate) fn of(product: Product, tab: Tab) -> Result<Self> {
        let entry = entry()?;
        let info = HostInfo::new(tab.profile.name, "Earfield", "", env!("CARGO_PKG_VERSION"))?;
        let plugin = PluginInstance::<Host>::new(
            |_| Requests::new(tab),
            |requests| Handler(requests),
            &entry,
            product.clap_id(),
            &info,
        )?;
        let _rule_check = RuleCheck(plugin.access_shared_handler(|requests| requests.log.clone()));
        let [events, events_out] = [0, 1].map(|_| EventBuffer::with_capacity(1024));
        let mut instance =
            Self { plugin, ids: BTreeMap::new(), events, events_out, tab, _rule_check };
        let ids = instance.describe_parameters()?.into_iter();
        instance.ids = ids.map(|parameter| (parameter.name, ClapId::new(parameter.id))).collect();
        Ok(instance)
    }

    pub(crate) fn describe_parameters(&mut self) -> Result<Vec<Parameter>> {
        let params: PluginParams = self.extension()?;
        let (handle, mut buffer) = (self.plugin.plugin_handle(), ParamInfoBuffer::new());
        let describe = |index| {
            let info = params.get_info(&handle, index, &mut buffer).context("no parameter info")?;
            Ok(Parameter {
                name: String::from_utf8_lossy(info.name).into_owned(),
                id: info.id.get(),
                is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                is_list: info.flags.contains(ParamInfoFlags::IS_ENUM),
                is_periodic: info.flags.contains(ParamInfoFlags::IS_PERIODIC),
            })
        };
        (0..params.count(&handle)).map(describe).collect()
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        let extension = self.plugin.plugin_shared_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {}", std::any::type_name::<E>()))
    }

    /// One of the counts of [`Requests`].
    pub fn count(&self, which: impl Fn(&Requests) -> &AtomicUsize) -> usize {
        self.plugin.access_shared_handler(|requests| which(requests).load(SeqCst))
    }

    /// Gives the plugin its turn on the main thread, if it has a timer or has asked for a turn.
    pub fn idle(&mut self) {
        if self.plugin.access_shared_handler(|requests| requests.has_timer.load(SeqCst))
            && let Ok(timer) = self.extension::<PluginTimer>()
        {
            HostCall::Other("on_timer")
                .make(|| timer.on_timer(&self.plugin.plugin_handle(), TimerId(0)));
        }
        if self.plugin.access_shared_handler(|requests| requests.wants_callback.swap(false, SeqCst))
        {
            HostCall::OnMainThread.make(|| self.plugin.call_on_main_thread_callback());
        }
    }

    /// The name and the CLAP id of every parameter.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, u32)> {
        self.ids.iter().map(|(name, id)| (name.as_str(), id.get()))
    }

    /// The id of the parameter called `name`.
    pub fn id(&self, name: &str) -> Result<ClapId> {
        self.ids.get(name).copied().with_context(|| format!("there is no parameter '{name}'"))
    }

    /// Sets a parameter to what `text` says, with the next block.
    pub fn set(&mut self, name: &str, text: impl ToString) -> Result<()> {
        let value = self.parse(name, &text.to_string())?;
        self.set_value(name, value)
    }

    pub(crate) fn parse(&mut self, name: &str, text: &str) -> Result<f64> {
        let (params, id) = (self.extension::<PluginParams>()?, self.id(name)?);
        let value = params.text_to_value(&self.plugin.plugin_handle(), id, &CString::new(text)?);
        value.with_context(|| format!("'{name}' does not take {text:?}"))
    }

    /// Sets a parameter to a bare CLAP value, with the next block.
    pub fn set_value(&mut self, name: &str, value: f64) -> Result<()> {
        self.set_by_id(self.id(name)?, value);
        Ok(())
    }

    /// The same with no search for the name, which a benchmark would time.
    pub fn set_by_id(&mut self, id: ClapId, value: f64) {
        self.stamp(id, 0, value);
    }

    /// Sets a parameter at `offset` in the next block. Calls must come in the order of their offsets.
    pub(crate) fn stamp(&mut self, id: ClapId, offset: usize, value: f64) {
        self.events.push(&ParamValueEvent::new(offset as u32, id, Pckn::match_all(), value));
    }

    /// Changes the transport at `offset` in the next block. From there the tempo grows by `tempo_inc` a sample.
    pub fn stamp_song(&mut self, offset: usize, song: crate::Song, tempo_inc: f64) {
        let mut event = song.for_clap();
        event.header.set_time(offset as u32);
        event.tempo_inc = tempo_inc;
        self.events.push(&event);
    }

    /// Exchanges parameter changes with a plugin that is not active.
    pub(crate) fn flush_inactive(&mut self) -> Result<()> {
        let params: PluginParams = self.extension()?;
        let mut handle = self.plugin.inactive_plugin_handle().context("the plugin is active")?;
        let (events_in, mut events_out) = (self.events.as_input(), self.events_out.as_output());
        HostCall::Other("flush").make(|| params.flush(&mut handle, &events_in, &mut events_out));
        self.events.clear();
        Ok(())
    }

    pub(crate) fn value(&mut self, id: ClapId) -> Result<f64> {
        let value = self.extension::<PluginParams>()?.get_value(&self.plugin.plugin_handle(), id);
        value.context("the parameter has no value")
    }

    /// A parameter's value as the host would show it.
    pub fn text(&mut self, name: &str) -> Result<String> {
        let (params, id) = (self.extension::<PluginParams>()?, self.id(name)?);
        let (value, handle) = (self.value(id)?, self.plugin.plugin_handle());
        Ok(String::from_utf8(params.value_to_text(&handle, id, value, &mut [0; 256])?.to_vec())?)
    }

    /// Tells the plugin the name of its track.
    pub fn name_track(&mut self, name: &str) -> Result<()> {
        self.plugin.access_shared_handler(|requests| _ = requests.track_name.set(name.into()));
        self.extension::<PluginTrackInfo>()?.changed(&self.plugin.plugin_handle());
        Ok(())
    }

    /// Makes the plugin's track the one with this `number`, from 1. In CLAP only Reaper tells it.
    pub fn move_track(&mut self, number: usize) {
        self.plugin.access_shared_handler(|requests| requests.track.number.store(number, SeqCst));
    }

    /// The names of the parameters on the first page for hardware knobs.
    pub fn knobs(&mut self) -> Result<Vec<String>> {
        let (pages, mut buffer) =
            (self.extension::<PluginRemoteControls>()?, RemoteControlsPageBuffer::new());
        let page =
            pages.get(&self.plugin.plugin_handle(), 0, &mut buffer).context("there is no page")?;
        let name =
            |id: &ClapId| self.ids.iter().find(|known| known.1 == id).map(|known| known.0.clone());
        Ok(page.param_ids.iter().flatten().filter_map(name).collect())
    }

    /// Chooses the bus layout called `name`.
    pub fn select_layout(&mut self, name: &str) -> Result<()> {
        let layouts: PluginAudioPortsConfig = self.extension()?;
        let handle = self.plugin.plugin_handle();
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.name == name.as_bytes()).then_some(layout.id)
        });
        Ok(layouts.select(&handle, id.with_context(|| format!("there is no layout '{name}'"))?)?)
    }

    /// The number of channels of each input bus.
    pub fn input_buses(&mut self) -> Result<Vec<usize>> {
        let ports: PluginAudioPorts = self.extension()?;
        let handle = self.plugin.plugin_handle();
        let mut buffer = AudioPortInfoBuffer::new();
        let channels =
            |index| Some(ports.get(&handle, index, true, &mut buffer)?.channel_count as usize);
        (0..ports.count(&handle, true)).map(channels).collect::<Option<_>>().context("no port info")
    }

    /// Tells the plugin, before it starts, that this is a bounce and not live playback.
    pub fn set_offline(&mut self) -> Result<()> {
        self.set_render_mode(RenderMode::Offline)
    }

    pub(crate) fn set_render_mode(&mut self, mode: RenderMode) -> Result<()> {
        let render: PluginRender = self.extension()?;
        Ok(HostCall::Other("render.set").make(|| render.set(&self.plugin.plugin_handle(), mode))?)
    }

    /// The latency that the plugin reports, in samples.
    pub fn latency(&mut self) -> Result<u32> {
        Ok(self.extension::<PluginLatency>()?.get(&self.plugin.plugin_handle()))
    }

    /// What a project file would hold.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        self.save_for(Reason::Project)
    }

    /// Takes what [`Self::save`] gave.
    pub fn load(&mut self, state: &[u8]) -> Result<()> {
        self.load_for(Reason::Project, state)?;
        self.idle();
        Ok(())
    }

    /// The extension that tells a reason, if both the host and the plugin have it.
    fn state_context(&self) -> Option<PluginStateContext> {
        self.extension().ok().filter(|_| self.tab.profile.has_state_context)
    }

    pub(crate) fn save_for(&mut self, reason: Reason) -> Result<Vec<u8>> {
        let (plain, with_context) = (self.extension::<PluginState>()?, self.state_context());
        let (handle, mut state) = (self.plugin.plugin_handle(), Vec::new());
        HostCall::Other("state.save").make(|| match with_context {
            Some(extension) => extension.save(&handle, &mut state, reason.clap_context()),
            None => plain.save(&handle, &mut state),
        })?;
        Ok(state)
    }

    pub(crate) fn load_for(&mut self, reason: Reason, mut state: &[u8]) -> Result<()> {
        let (plain, with_context) = (self.extension::<PluginState>()?, self.state_context());
        let handle = self.plugin.plugin_handle();
        let load = || match with_context {
            Some(extension) => extension.load(&handle, &mut state, reason.clap_context()),
            None => plain.load(&handle, &mut state),
        };
        Ok(reaper::while_loading(self.tab, reason, || HostCall::Other("state.load").make(load))?)
    }
}
