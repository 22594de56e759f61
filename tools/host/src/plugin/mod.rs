//! Either plugin in either format, in a host with the habits of a [`Profile`].

mod adapter;
mod clap;
mod playing;
mod vst3;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use self::adapter::Adapter;
use self::clap::ClapAdapter;
use self::vst3::Vst3Adapter;
use crate::calls::{Call, CallLog, Record};
use crate::catalog::{Parameter, Product};
use crate::lane::Lane;
use crate::profile::{Format, Profile, Suspension, Tab};
use crate::reason::Reason;
use crate::{EditorWindow, Instance, Song, Vst3};

/// One instance.
///
/// # Panics
///
/// It is made for tests. Every method panics if the plugin refuses, and dropping it panics if the plugin has
/// ever called the host where it must not.
pub struct Plugin {
    adapter: Box<dyn Adapter>,
    log: Arc<CallLog>,
    /// How many of the plugin's calls the host has acted on.
    seen_calls: Cell<usize>,
    /// Which plugin it is.
    pub product: Product,
    /// Its host.
    pub profile: Profile,
    /// All of its parameters.
    pub parameters: Vec<Parameter>,
    /// The values that the host has set or been told, by id.
    host_values: BTreeMap<u32, f64>,
    /// By the id of their parameter.
    lanes: BTreeMap<u32, Lane>,
    /// Where the next block starts on the lanes.
    position_samples: usize,
    /// The sample rate and the block size, from the first start on.
    setup: Option<(f64, usize)>,
    suspension: Option<Suspension>,
    window: Option<EditorWindow>,
    /// It moves on with each block. Without one, the transport is stopped.
    pub song: Option<Song>,
    /// Makes each call of `process`, so that a test can watch the plugin without the host.
    pub watch: fn(&mut dyn FnMut()),
}

impl Plugin {
    /// Makes an instance that is not active yet. Given a [`Profile`], it is alone in a new tab.
    pub fn create(product: Product, tab: impl Into<Tab>) -> Self {
        let tab = tab.into();
        let mut adapter: Box<dyn Adapter> = match tab.profile.format {
            Format::Clap => Box::new(ClapAdapter::new(Instance::of(product, tab).unwrap())),
            Format::Vst3 => Box::new(Vst3Adapter(Vst3::of(product, tab).unwrap())),
        };
        Self {
            log: adapter.log(),
            parameters: adapter.parameters().unwrap(),
            adapter,
            seen_calls: 0.into(),
            product,
            profile: tab.profile,
            host_values: BTreeMap::new(),
            lanes: BTreeMap::new(),
            position_samples: 0,
            setup: None,
            suspension: None,
            window: None,
            song: None,
            watch: |process| process(),
        }
    }

    /// The CLAP host, for what that format alone has.
    pub fn clap(&mut self) -> &mut Instance {
        self.adapter.clap().expect("the plugin is not a CLAP")
    }

    /// The VST3 host, for what that format alone has.
    pub fn vst3(&mut self) -> &mut Vst3 {
        self.adapter.vst3().expect("the plugin is not a VST3")
    }

    /// CLAP's features, or VST3's subcategories.
    pub fn categories(&mut self) -> Vec<String> {
        self.adapter.categories().unwrap()
    }

    /// Tells the plugin the name of its track.
    pub fn name_track(&mut self, name: &str) {
        self.adapter.name_track(name).unwrap();
    }

    /// Makes the plugin's track the one with this `number`, from 1, and says so if the host can.
    pub fn move_track(&mut self, number: usize) {
        self.adapter.move_track(number).unwrap();
    }

    /// Chooses a mono input, before the plugin starts.
    pub fn select_mono(&mut self) {
        self.adapter.select_mono().unwrap();
    }

    /// The id of the parameter called `name`.
    pub fn id(&self, name: &str) -> u32 {
        let parameter = self.parameters.iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("there is no parameter '{name}'")).id
    }

    /// Sets a parameter to what `text` says, at the start of the next block.
    pub fn set(&mut self, name: &str, text: impl ToString) {
        let (id, value) = (self.id(name), self.adapter.parse(name, &text.to_string()).unwrap());
        self.adapter.stamp(id, 0, value);
        self.host_values.insert(id, value);
        if let Some(vst3) = self.adapter.vst3() {
            vst3.show(name, value).unwrap();
        }
    }

    /// The plugin's value of a parameter, as text.
    pub fn text(&mut self, name: &str) -> String {
        self.adapter.text(name).unwrap()
    }

    /// The value that the host last set or was told, which its own controls would show.
    pub fn host_value(&self, name: &str) -> Option<f64> {
        self.host_values.get(&self.id(name)).copied()
    }

    /// What a project file would hold.
    pub fn save(&mut self) -> Vec<u8> {
        self.save_for(Reason::Project)
    }

    /// The state, saved for a `reason` that the host may tell.
    pub fn save_for(&mut self, reason: Reason) -> Vec<u8> {
        self.adapter.save(reason).unwrap()
    }

    /// Takes what [`Self::save`] gave.
    pub fn load(&mut self, state: &[u8]) {
        self.load_for(Reason::Project, state);
    }

    /// Loads a state for a `reason` that the host may tell.
    pub fn load_for(&mut self, reason: Reason, state: &[u8]) {
        self.adapter.load(reason, state).unwrap();
    }

    /// Opens the editor in a window of its own.
    pub fn open_editor(&mut self) {
        self.window = Some(self.adapter.open_editor().unwrap());
    }

    /// The window of the open editor.
    pub fn window(&self) -> &EditorWindow {
        self.window.as_ref().expect("the editor is closed")
    }

    /// Closes the editor, if it is open.
    pub fn close_editor(&mut self) {
        if let Some(window) = self.window.take() {
            self.adapter.close_editor(window).unwrap();
        }
    }

    /// Every call that the plugin has made to the host.
    pub fn records(&self) -> Vec<Record> {
        self.log.records().clone()
    }

    /// How often the plugin has made `call`.
    pub fn count(&self, call: Call) -> usize {
        self.log.records().iter().filter(|record| record.call == call).count()
    }

    /// A turn of the main thread, after which the host does what the plugin has asked. Gives all that the
    /// plugin has said since the last turn.
    pub fn idle(&mut self) -> Vec<Call> {
        self.adapter.idle().unwrap();
        let calls = self.log.calls_after(&self.seen_calls);
        for &call in &calls {
            match (call, self.profile.format) {
                (Call::Value(id, value), _) => self.take_edit(id, value),
                (Call::ValuesChanged, _) => self.read_values(),
                (Call::RequestProcess, _) => self.resume(),
                (Call::RequestRestart, _) | (Call::LatencyChanged, Format::Vst3) => self.restart(),
                _ => {}
            }
        }
        calls
    }

    fn take_edit(&mut self, id: u32, value: f64) {
        if self.profile.ignores_closed_edits && self.window.is_none() {
            return;
        }
        self.host_values.insert(id, value);
        // A VST3 host passes the controller's edits on to the processor.
        if self.profile.format == Format::Vst3 {
            self.adapter.stamp(id, 0, value);
        }
    }

    fn read_values(&mut self) {
        for parameter in &self.parameters {
            self.host_values.insert(parameter.id, self.adapter.value(parameter.id).unwrap());
        }
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.close_editor();
    }
}
