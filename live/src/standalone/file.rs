//! An open file replaces the input ports, and a scene file may also set the head and the room. When the file
//! closes, each setting returns to its earlier value, unless the user changed that setting meanwhile.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use earfield_dsp::{EngineKind, Model, SourceKind};
use earfield_project::controls::{Control, ENGINES, SourceControl};
use earfield_project::head::{ChosenHead, HeadRequest, HeadSound};
use earfield_project::hidden_snapshot::HiddenSnapshot;
use earfield_project::mix::Mix;
use earfield_project::parameters::Parameter;
use earfield_project::path::DrawnPoints;
use earfield_project::sync::locked;

use super::Standalone;

/// A head that a scene or a flag names.
pub enum HeadSetting {
    /// The name of a head that is compiled in.
    BuiltIn(&'static str),
    /// A SOFA file.
    File(PathBuf),
    /// A fitted model, with its name for the editor.
    Model(String, Model),
}

/// The settings that a scene or the flags change. The others stay as the user has them.
#[derive(Default)]
pub struct ListenerSettings {
    pub head: Option<HeadSetting>,
    pub head_rate: Option<f64>,
    pub head_tone: Option<f32>,
    pub headphones: Option<PathBuf>,
    pub measured_room: Option<PathBuf>,
    pub engine: Option<EngineKind>,
    /// Plain values, for any rows of the table.
    pub controls: BTreeMap<Control, f32>,
    /// The same for the controls that all sources share.
    pub shared_controls: BTreeMap<SourceControl, f32>,
}

impl ListenerSettings {
    /// Whether the user has chosen something of the head or the room, and so is not offered a sound.
    fn sets_up_listener(&self) -> bool {
        let has_file =
            self.head.is_some() || self.headphones.is_some() || self.measured_room.is_some();
        has_file || self.head_tone.is_some() || !self.controls.is_empty()
    }
}

/// The settings that a file can change.
struct Snapshot {
    /// The plain value of each parameter.
    values: Vec<f32>,
    head: Arc<ChosenHead>,
    sound: HeadSound,
    names: BTreeMap<usize, String>,
    drawn_paths: BTreeMap<usize, DrawnPoints>,
    hidden_snapshot: Option<HiddenSnapshot>,
    is_new: bool,
}

/// The settings just before a file was opened, and just after.
pub(super) struct Borrowed([Snapshot; 2]);

impl Snapshot {
    fn of(mix @ Mix { host, listener, names, .. }: &Mix) -> Self {
        Self {
            values: host.parameters.stored().map(|parameter| parameter.own_value()).collect(),
            head: listener.head.get(),
            sound: listener.head.sound(),
            names: locked(names).clone(),
            drawn_paths: mix.drawn_paths(),
            hidden_snapshot: host.hidden_snapshot(),
            is_new: listener.is_new(),
        }
    }
}

impl Standalone {
    /// Changes the listener, and waits until its files are read. Returns an error for each file that failed.
    pub fn set_listener(&self, settings: ListenerSettings) -> Vec<String> {
        let (Mix { params, listener, .. }, slot) = (&*self.mix, &self.mix.listener.head);
        if settings.sets_up_listener() {
            listener.set_new(false);
        }
        for (control, plain) in settings.controls {
            params[control].set(plain);
        }
        for (control, plain) in settings.shared_controls {
            self.mix.sources[0][control].set(plain);
        }
        let is_model = matches!(settings.head, Some(HeadSetting::Model(..)));
        if let Some(kind) = settings.engine.or(is_model.then_some(EngineKind::Parametric)) {
            params[Control::Engine]
                .set(ENGINES.iter().position(|&it| it == kind).unwrap_or(0) as f32);
        }
        if let Some(percent) = settings.head_tone {
            slot.set_sound(slot.sound().changed(|it| it.tone_percent = percent));
        }
        let head = settings.head.map(|head| match head {
            HeadSetting::BuiltIn(name) => HeadRequest::Known(ChosenHead::built_in(name)),
            HeadSetting::File(path) => HeadRequest::File(path),
            HeadSetting::Model(name, model) => {
                HeadRequest::Known(ChosenHead::of_model(&name, model, &slot.get()))
            }
        });
        let requests = [
            head,
            settings.head_rate.map(HeadRequest::Relabel),
            settings.headphones.map(HeadRequest::Headphones),
            settings.measured_room.map(HeadRequest::Room),
        ];
        let load = |request: HeadRequest| {
            request
                .load(slot, slot.project(), listener.status.sample_rate(), &listener.status)
                .err()
        };
        let faults = requests.into_iter().flatten().filter_map(load).collect();
        params.head_worker.wake();
        faults
    }

    /// Shows a file's `sources`, each with its name, and does [`Self::set_listener`]. No processor may be playing.
    pub fn open_file(
        &self,
        sources: Vec<(String, SourceKind)>,
        settings: ListenerSettings,
    ) -> Vec<String> {
        self.close_file();
        let before = Snapshot::of(&self.mix);
        self.reset_sources(|parameter, _| parameter.default);
        self.mix.set_drawn_paths(BTreeMap::new());
        self.mix.host.replace_hidden_snapshot(None);
        let (names, kinds): (Vec<_>, _) = sources.into_iter().unzip();
        *locked(&self.mix.names) = (1..).zip(names).collect();
        *locked(&self.mix.file) = Some(kinds);
        let faults = self.set_listener(settings);
        *locked(&self.borrowed) = Some(Borrowed([before, Snapshot::of(&self.mix)]));
        faults
    }

    /// Goes back to the inputs. No processor may be playing.
    pub fn close_file(&self) {
        let Some(Borrowed([before, after])) = locked(&self.borrowed).take() else { return };
        let Mix { host, params, listener, names, file, .. } = &*self.mix;
        for (index, parameter) in host.parameters.stored().enumerate() {
            if parameter.own_value() == after.values[index] {
                parameter.set(before.values[index]);
            }
        }
        self.reset_sources(|_, index| before.values[index]);
        self.mix.set_drawn_paths(before.drawn_paths);
        host.replace_hidden_snapshot(before.hidden_snapshot);
        (*locked(names), *locked(file)) = (before.names, None);

        let slot = &listener.head;
        // A listener that only the file had set up is offered a sound again.
        if before.is_new && !after.is_new && slot.get() == after.head && slot.sound() == after.sound
        {
            listener.set_new(true);
        }
        if slot.get() == after.head {
            slot.replace(before.head.clone(), slot.project());
        }
        if after.head != before.head {
            slot.remove(&after.head);
        }
        let (before, after) = (before.sound, after.sound);
        let is_same = |a: &Option<Arc<_>>, b: &Option<Arc<_>>| {
            a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
        };
        slot.set_sound(slot.sound().changed(|now| {
            if now.tone_percent == after.tone_percent {
                now.tone_percent = before.tone_percent;
            }
            if is_same(&now.headphones, &after.headphones)
                && !is_same(&before.headphones, &after.headphones)
            {
                (now.headphones, now.is_correcting) = (before.headphones, before.is_correcting);
            }
            if is_same(&now.room, &after.room) {
                (now.room, now.room_seconds) = (before.room, before.room_seconds);
            }
        }));
        params.head_worker.wake();
    }

    /// Sets every source's parameters to what `value` returns for the parameter and its index.
    fn reset_sources(&self, value: impl Fn(&Parameter, usize) -> f32) {
        for (index, parameter) in self.mix.host.parameters.stored().enumerate() {
            if parameter.source_number.is_some() {
                parameter.set(value(parameter, index));
            }
        }
        self.mix.sources.iter().for_each(|source| source.remote.release_all());
    }
}
