//! A mix with no host: its settings, its editor and its audio thread.

mod file;
mod inputs;
mod processor;
#[cfg(test)]
mod tests;
mod view;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use earfield_project::controls::{CHANNELS_MODE, Control};
use earfield_project::frontal_room;
use earfield_project::listener::Ports;
use earfield_project::mix::{Mix, Services};
use earfield_project::state::State;

use self::file::Borrowed;
pub use self::file::{HeadSetting, ListenerSettings};
pub use self::processor::Processor;
pub use self::view::EditorView;

/// One instance. Any thread but the audio thread may use it.
pub struct Standalone {
    mix: Arc<Mix>,
    /// What the open file has changed.
    borrowed: Mutex<Option<Borrowed>>,
    /// The user's own ports, and those that stand in for them in this run.
    ports: OnceLock<[Ports; 2]>,
    /// Whether a source has been behind the head in a room with loudspeakers only in front. The audio thread sets it.
    has_played_behind: Arc<AtomicBool>,
    _services: Services,
}

impl Default for Standalone {
    fn default() -> Self {
        let (mix, _services) = Mix::start();
        mix.is_standalone.store(true, Relaxed);
        mix.params[Control::InputMode].set(CHANNELS_MODE);
        Self {
            mix,
            borrowed: Mutex::default(),
            ports: OnceLock::new(),
            has_played_behind: Arc::default(),
            _services,
        }
    }
}

impl Standalone {
    /// The plugin's state. It holds what an open file has set, so close that first.
    pub fn save(&self) -> State {
        match (self.mix.save(), self.ports.get()) {
            (state, Some([own, for_now])) if *for_now == self.mix.listener.ports.get() => {
                state.with("ports", own)
            }
            (state, _) => state,
        }
    }

    /// Takes a `state` whole, or says why not.
    pub fn load(&self, state: State) -> Result<(), String> {
        // Whatever was wrong with the defaults no longer matters.
        self.take_error();
        self.mix.load(&state).map_err(|refusal| refusal.to_string())
    }

    /// Turns remote control on: on one `port` for all protocols, which is not saved, or else on each one's own.
    pub fn listen(&self, port: Option<u16>, allows_lan: bool) {
        let Mix { params, listener, .. } = &*self.mix;
        listener.allows_lan.store(allows_lan, Relaxed);
        let old = listener.ports.get();
        let all = |port| Ports { adm: port, osc_tracker: port, opentrack: port, ..old };
        listener.ports.replace(self.ports.get_or_init(|| [old, port.map_or(old, all)])[1]);
        params[Control::RemoteControl].set(1.0);
    }

    /// What the editor would show as wrong.
    pub fn faults(&self) -> Vec<String> {
        let status = self.mix.listener.status.get();
        let fallback = status.running.and_then(|running| running.fallback);
        [status.error, status.failure, fallback]
            .into_iter()
            .flatten()
            .chain(status.network_faults)
            .chain(self.warnings())
            .collect()
    }

    /// What is odd about the files that play.
    fn warnings(&self) -> Vec<String> {
        let slot = &self.mix.listener.head;
        let (head, sound, mut all) = (slot.get(), slot.sound(), Vec::new());
        let mut add = |name: &str, warnings: &[String]| {
            all.extend(warnings.iter().map(|warning| format!("{name}: {warning}")))
        };
        if let Some(details) = head.details.get().filter(|_| !sound.has_room()) {
            let remedy = |rate| format!("`--hrtf-rate {rate}` plays it as measured");
            add(&head.name, &details.warnings);
            add(&head.name, details.likely_sample_rate.map(remedy).as_slice());
        }
        for file in [&sound.headphones, &sound.room].into_iter().flatten() {
            add(&file.name, &file.warnings);
        }
        if let Some(room) = sound.frontal_room().filter(|_| self.has_played_behind.load(Relaxed)) {
            add(room, &[frontal_room::WARNING.into()]);
        }
        all
    }

    /// For how long what has been played can ring on.
    pub fn tail_seconds(&self) -> f32 {
        self.mix.host.playing_tail_seconds.load(Relaxed)
    }

    fn take_error(&self) -> Option<String> {
        let mut error = None;
        self.mix.listener.status.report(|status| error = status.error.take());
        error
    }
}
