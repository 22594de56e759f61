//! A whole mix in one instance, with a source on each input: the plugin `Earfield`, and the live program.

mod processor;
mod routing;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use earfield_dsp::{Form, SourceKind};

pub use self::processor::MixProcessor;
pub use self::routing::Routing;
use crate::controls::{Control, ENGINES, FORMS, SourceControl};
use crate::head::Defaults;
use crate::link::{HostLink, RepaintNotifier};
use crate::listener::{Listener, SoundControls, TrackerReading};
use crate::parameters::{InstanceParameters, ParameterList, SourceParameters};
use crate::path::DrawnPoints;
use crate::playing::{Audition, Builder, Meters};
use crate::remote::{Network, Receiver, Subscription};
use crate::state::{self, Refusal, State};
use crate::status::SharedStatus;
use crate::sync::{Latest, locked};
use crate::worker::Worker;

pub const SOURCES: usize = 64;
const LFE_TAIL_SECONDS: f32 = 0.1;

/// The parts of a mix that its threads share.
pub struct Mix {
    /// Shared with `listener`.
    pub params: Arc<InstanceParameters>,
    pub sources: [Arc<SourceParameters>; SOURCES],
    /// The user's names for the sources, by source number from 1.
    pub names: Mutex<BTreeMap<usize, String>>,
    pub host: Arc<HostLink>,
    pub listener: Arc<Listener>,
    pub builder: Builder,
    pub meters: Meters,
    pub reading: Latest<TrackerReading>,
    pub audition: Audition,
    /// Whether the mix runs in the live program, not in a host.
    pub is_standalone: AtomicBool,
    /// The sources of the file that the live program plays in place of its inputs.
    pub file: Mutex<Option<Vec<SourceKind>>>,
}

/// The mix's remote control and its worker thread. Both end when this is dropped.
pub struct Services {
    _subscription: Subscription,
    _worker: Worker,
}

/// The parameters in the order that hosts list them. Projects depend on that order, so new ones come last.
#[rustfmt::skip]
fn list_parameters(params: &InstanceParameters, sources: &[Arc<SourceParameters>]) -> ParameterList {
    use Control::*;
    let before_sources = [
        InputMode, Layout, Engine, ModelForm, HeadSize, DiffuseFieldEq, RoomLevel, RoomSize, RoomDecay, Yaw, Pitch,
        Roll, RemoteControl, InvertYaw, InvertPitch, InvertRoll, OutputGain, Bypass,
    ];
    let after_sources = [OtherLayout, ChannelOrder, Ambisonics, Fuma, Device];
    let (first, later) = SourceControl::ALL.split_at(SourceControl::Solo as usize + 1);
    let source_by_source = sources.iter().flat_map(|source| first.iter().map(|&control| source[control].clone()));
    let of_all_sources = |&control: &SourceControl| {
        let count = if SourceControl::SHARED_IN_A_MIX.contains(&control) { 1 } else { sources.len() };
        sources[..count].iter().map(move |source| source[control].clone())
    };
    let (second, third) = later.split_at(SourceControl::Centre as usize - first.len());
    let third = third.iter().filter(|control| !SourceControl::OF_PATH.contains(control));
    params.select(&before_sources).chain(source_by_source)
        .chain(params.select(&after_sources)).chain(second.iter().flat_map(of_all_sources))
        .chain(params.select(&[RoomDamping, RoomPreDelay])).chain(third.flat_map(of_all_sources))
        .collect::<ParameterList>().with_unlisted(SourceControl::OF_PATH.iter().flat_map(of_all_sources))
}

impl Mix {
    pub fn start() -> (Arc<Self>, Services) {
        let (network, repaint) = (Network::shared(), RepaintNotifier::new());
        let params = InstanceParameters::new(&network.waker);
        let sources = SourceParameters::of_mix::<SOURCES>();
        let listener = Arc::new(Listener::new(&params, SharedStatus::new(&repaint)));
        listener
            .take_defaults(&Defaults::default(), vec![sources[0][SourceControl::Centre].clone()]);

        let (ringing, chosen) = (Arc::clone(&listener), Arc::clone(&listener));
        let first_source = Arc::clone(&sources[0]);
        let tail_seconds = move || {
            let lfe = routing::layout_index(&ringing.params).map_or(0.0, |_| LFE_TAIL_SECONDS);
            ringing.tail_seconds().max(lfe) + first_source.flight_seconds()
        };
        let host =
            Arc::new(HostLink::new(list_parameters(&params, &sources), &repaint, tail_seconds));
        let choice = move || {
            let (params, head) = (&chosen.params, &chosen.head);
            let device = usize::try_from(params[Control::Device].value() as i32).ok();
            let engine = (ENGINES[params[Control::Engine].index()], model_form(params), device);
            (head.get(), head.sound(), Some(engine))
        };
        let (builder, meters) =
            (Builder::new(choice, &host, &listener.status), Meters::new(SOURCES));
        let (names, reading, audition, is_standalone, file) = Default::default();
        let mix = Arc::new(Self {
            params,
            sources,
            names,
            host,
            listener,
            builder,
            meters,
            reading,
            audition,
            is_standalone,
            file,
        });

        let (weak, served) = (Arc::downgrade(&mix), Arc::clone(&mix));
        let update_head = move || _ = served.host.guard(|| served.update_head());
        let _worker = Worker::start("earfield heads", &mix.params.head_worker, update_head);
        (mix, Services { _subscription: network.subscribe(weak), _worker })
    }

    pub fn save(&self) -> State {
        let state = State::new(&self.host.parameters)
            .with_optional("drawn_paths", Some(self.drawn_paths()).filter(|all| !all.is_empty()))
            .with_optional("snapshot", self.host.hidden_snapshot())
            .with("names", &*locked(&self.names))
            .with("ports", &self.listener.ports.get())
            .with("head", &self.listener.head.save_whole());
        if self.listener.is_new() { state.with("is_new", &true) } else { state }
    }

    /// Loads all of `state`, or changes nothing.
    pub fn load(&self, state: &State) -> Result<(), Refusal> {
        state.check(&self.host.parameters)?;
        let (names, ports, head) =
            (state.field("names")?, state.field("ports")?, state.field("head")?);
        state::check_heads(&head)?;
        let hidden_snapshot = state.hidden_snapshot(&self.host.parameters)?;
        let drawn_paths: BTreeMap<usize, DrawnPoints> = state.field_or_default("drawn_paths")?;
        if !drawn_paths.keys().all(|number| (1..=SOURCES).contains(number)) {
            return Err(Refusal::Damaged);
        }

        self.listener.allows_lan.store(false, Relaxed);
        self.host.parameters.load(&state.params);
        self.set_drawn_paths(drawn_paths);
        self.host.replace_hidden_snapshot(hidden_snapshot);
        *locked(&self.names) = names;
        self.listener.ports.replace(ports);
        self.listener.head.load_whole(&head);
        self.listener.set_new(state.field("is_new").unwrap_or(false));
        self.sources.iter().for_each(|source| source.remote.release_all());
        // A bounce may start as soon as loading returns.
        self.builder.refresh();
        self.params.head_worker.wake();
        Ok(())
    }

    /// The points that the user has drawn, by source number from 1.
    pub fn drawn_paths(&self) -> BTreeMap<usize, DrawnPoints> {
        let sources = (1..).zip(&self.sources);
        sources.filter_map(|(number, source)| Some((number, source.drawn.saved()?))).collect()
    }

    /// A source that is not in `paths` gets the default points.
    pub fn set_drawn_paths(&self, mut paths: BTreeMap<usize, DrawnPoints>) {
        for (number, source) in (1..).zip(&self.sources) {
            source.drawn.set(paths.remove(&number).unwrap_or_default());
        }
    }

    /// The worker thread's job: opens the files that the user has asked for, and rebuilds the renderer if needed.
    fn update_head(&self) {
        let Listener { params, head, loader, status, .. } = &*self.listener;
        if !loader.load(head, status.sample_rate(), status).is_empty() {
            self.host.mark_dirty();
        }
        let play_and_plot = || {
            self.builder.refresh();
            self.listener.plot_head(status.sample_rate(), Some(model_form(params)));
        };
        // Convolution plays and is plotted while a model is fitted.
        play_and_plot();
        if self.builder.fit(|| params.head_worker.is_closing() || loader.has_request()) {
            play_and_plot();
        }
    }

    pub fn sound_controls(&self) -> SoundControls {
        let centres = vec![self.sources[0][SourceControl::Centre].clone()];
        SoundControls { listener: self.listener.clone(), centres }
    }
}

fn model_form(params: &InstanceParameters) -> Form {
    FORMS[params[Control::ModelForm].index()]
}

impl Receiver for Mix {
    fn is_listening(&self) -> bool {
        self.params[Control::RemoteControl].is_on()
    }

    fn listener(&self) -> Arc<Listener> {
        Arc::clone(&self.listener)
    }

    fn sources(&self) -> Vec<(usize, Arc<SourceParameters>)> {
        (1..).zip(self.sources.clone()).collect()
    }

    fn name(&self, number: usize) -> String {
        locked(&self.names).get(&number).cloned().unwrap_or_default()
    }

    fn publish(&self) {
        self.reading.publish(|| self.listener.tracker_reading());
        self.host.repaint.request_repaint();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_parameters_follow_the_released_ones_and_all_sources_share_some() {
        let (mix, _services) = Mix::start();
        let names: Vec<_> = mix.host.parameters.all().iter().map(|each| each.name()).collect();
        let newest = &names[18 + 7 * SOURCES + 5 + 3 * SOURCES - 1..];
        assert_eq!(
            newest[..5],
            ["Source 64 Head Locked", "Room Damping", "Room Pre-delay", "Centre", "Source 1 Tone"]
        );
        assert_eq!(
            newest[3 + SOURCES..][..5],
            ["Source 64 Tone", "Direct Bass", "Roll-off", "Doppler", "Source 1 Offset X"]
        );
        assert_eq!(newest[6 + 4 * SOURCES..], ["Source 64 Offset Z"]);

        mix.sources[0][SourceControl::RollOff].set(9.0);
        mix.sources[0][SourceControl::Tone].set(9.0);
        let last = mix.sources[SOURCES - 1].values();
        assert_eq!([last[SourceControl::RollOff], last[SourceControl::Tone]], [9.0, 100.0]);
    }
}
