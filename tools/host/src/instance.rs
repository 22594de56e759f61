//! The main thread's side of a plugin: parameters, layouts and state.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use anyhow::{Context, Result};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::track_info::PluginTrackInfo;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::requests::{Handler, Host, Requests};

/// One instance of the plugin.
pub struct Instance {
    pub(crate) plugin: PluginInstance<Host>,
    ids: BTreeMap<String, ClapId>,
    /// Changes that go out with the next block.
    pub(crate) events: EventBuffer,
}

impl Instance {
    /// Loads [`bundle`](crate::bundle) and makes an `Earfield`.
    pub fn new() -> Result<Self> {
        Self::of(c"earfield.spatializer")
    }

    /// The same for an `Earfield Track`.
    pub fn track() -> Result<Self> {
        Self::of(c"earfield.track")
    }

    fn of(id: &CStr) -> Result<Self> {
        let path = crate::bundle();
        #[expect(unsafe_code, reason = "loading a library runs its code")]
        // SAFETY: the library is this project's own plugin.
        let entry =
            unsafe { PluginEntry::load(path) }.with_context(|| path.display().to_string())?;
        let info = HostInfo::new("Earfield test host", "Earfield", "", env!("CARGO_PKG_VERSION"))?;
        let plugin = PluginInstance::new(
            |_| Requests::default(),
            |requests| Handler(requests),
            &entry,
            id,
            &info,
        )?;
        let mut instance =
            Self { plugin, ids: BTreeMap::new(), events: EventBuffer::with_capacity(1024) };

        let params: PluginParams = instance.extension()?;
        let handle = instance.plugin.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        for index in 0..params.count(&handle) {
            let info = params.get_info(&handle, index, &mut buffer).context("no parameter info")?;
            instance.ids.insert(String::from_utf8_lossy(info.name).into_owned(), info.id);
        }
        Ok(instance)
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        let extension = self.plugin.plugin_shared_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {}", std::any::type_name::<E>()))
    }

    /// One of the counts of [`Requests`].
    pub fn count(&self, which: impl Fn(&Requests) -> &AtomicUsize) -> usize {
        self.plugin.access_shared_handler(|requests| which(requests).load(SeqCst))
    }

    /// Gives the plugin its turn on the main thread, if it has asked for one.
    pub fn idle(&mut self) {
        if self.plugin.access_shared_handler(|requests| requests.wants_callback.swap(false, SeqCst))
        {
            self.plugin.call_on_main_thread_callback();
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
        let (params, id) = (self.extension::<PluginParams>()?, self.id(name)?);
        let text = CString::new(text.to_string())?;
        let value = params.text_to_value(&self.plugin.plugin_handle(), id, &text);
        self.set_value(name, value.with_context(|| format!("'{name}' does not take {text:?}"))?)
    }

    /// Sets a parameter to a bare CLAP value, with the next block.
    pub fn set_value(&mut self, name: &str, value: f64) -> Result<()> {
        self.set_by_id(self.id(name)?, value);
        Ok(())
    }

    /// The same with no search for the name, which a benchmark would time.
    pub fn set_by_id(&mut self, id: ClapId, value: f64) {
        self.events.push(&ParamValueEvent::new(0, id, Pckn::match_all(), value));
    }

    /// A parameter's value as the host would show it.
    pub fn text(&mut self, name: &str) -> Result<String> {
        let (params, id) = (self.extension::<PluginParams>()?, self.id(name)?);
        let handle = self.plugin.plugin_handle();
        let value = params.get_value(&handle, id).context("the parameter has no value")?;
        Ok(String::from_utf8(params.value_to_text(&handle, id, value, &mut [0; 256])?.to_vec())?)
    }

    /// Tells the plugin the name of its track.
    pub fn name_track(&mut self, name: &str) -> Result<()> {
        self.plugin.access_shared_handler(|requests| _ = requests.track_name.set(name.into()));
        self.extension::<PluginTrackInfo>()?.changed(&self.plugin.plugin_handle());
        Ok(())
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
        Ok(self
            .extension::<PluginRender>()?
            .set(&self.plugin.plugin_handle(), RenderMode::Offline)?)
    }

    /// The latency that the plugin reports, in samples.
    pub fn latency(&mut self) -> Result<u32> {
        Ok(self.extension::<PluginLatency>()?.get(&self.plugin.plugin_handle()))
    }

    /// What a project file would hold.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.extension::<PluginState>()?.save(&self.plugin.plugin_handle(), &mut state)?;
        Ok(state)
    }

    /// Takes what [`Self::save`] gave.
    pub fn load(&mut self, mut state: &[u8]) -> Result<()> {
        self.extension::<PluginState>()?.load(&self.plugin.plugin_handle(), &mut state)?;
        self.idle();
        Ok(())
    }
}
