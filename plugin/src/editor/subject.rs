//! What an editor is the editor of, and the sources that it shows.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Speaker;
use egui::Color32;
use nice_plug::prelude::{BoolParam, FloatParam, Param};

use super::edits::Edits;
use super::session::Session;
use super::theme;
use crate::host::HostLink;
use crate::listener::Listener;
use crate::meters::Meters;
use crate::params::{PlaceParameters, Placement};
use crate::remote::Receiver;
use crate::routing::Routing;
use crate::shared::Shared;
use crate::status::Status;
use crate::sync::locked;

#[derive(Clone)]
pub enum Subject {
    Buses(Arc<Shared>),
}

/// A source that is in use.
#[derive(Clone)]
pub struct Shown {
    /// One less than the number on its puck.
    pub index: usize,
    pub name: String,
    /// What it is called while it has no name.
    pub label: String,
    pub colour: Color32,
    pub controls: Arc<PlaceParameters>,
    pub place: Placement,
    /// The loudspeaker that decides its direction, if it is one.
    pub speaker: Option<Speaker>,
    pub has_width: bool,
    /// From 0 to 1.
    pub level: f32,
    pub is_audible: bool,
}

impl Subject {
    pub fn host(&self) -> &Arc<HostLink> {
        match self {
            Self::Buses(shared) => &shared.host,
        }
    }

    pub fn meters(&self) -> &Meters {
        match self {
            Self::Buses(shared) => &shared.meters,
        }
    }

    pub fn bypass(&self) -> &BoolParam {
        match self {
            Self::Buses(shared) => &shared.params.bypass,
        }
    }

    pub fn remote_control(&self) -> &BoolParam {
        match self {
            Self::Buses(shared) => &shared.params.remote_control,
        }
    }

    /// The listener, and the link that is told of changes to it.
    pub fn listener(&self) -> (Arc<Listener>, Arc<HostLink>) {
        match self {
            Self::Buses(shared) => (shared.listener.clone(), shared.host.clone()),
        }
    }

    pub fn is_listening(&self) -> bool {
        match self {
            Self::Buses(shared) => shared.is_listening(),
        }
    }

    /// Passes a change of the tracker's pose on to the audio threads.
    pub fn publish(&self) {
        match self {
            Self::Buses(shared) => shared.publish(),
        }
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Buses(shared) => shared.listener.status.get(),
        }
    }

    /// Also gives `edits` the links of the sources' parameters, and moves their meters on.
    pub fn sources(&self, edits: &mut Edits, session: &mut Session) -> Vec<Shown> {
        match self {
            Self::Buses(shared) => buses(shared, edits, session),
        }
    }
}

fn buses(shared: &Shared, edits: &mut Edits, session: &mut Session) -> Vec<Shown> {
    let (params, names) = (&shared.params, locked(&shared.params.names).clone());
    let routing = Routing::new(params, shared.meters.channels.load(Relaxed));
    let (has_width, mut sources) = (routing.channels_a_source == 2, Vec::new());
    edits.links = vec![Arc::clone(&shared.host)];
    for (index, gain) in routing.gains().enumerate() {
        let (own, speaker) = (&params.sources[index], routing.speakers.get(index).copied());
        let level = session.level(index, &shared.meters.sources[index]);
        let mut place = own.place.placement(|param| edits.get(param));
        place.direction = speaker.map_or(place.direction, |speaker| speaker.direction);
        place.width *= f32::from(has_width);
        let is_moved =
            |param: &FloatParam| (edits.get(param) - param.default_plain_value()).abs() > 1e-3;
        let is_set =
            own.place.all().into_iter().any(is_moved) || own.mute.value() || own.solo.value();
        if level > 0.0 || is_set || place.is_remote {
            session.known.insert(index);
        }
        let name = own.place.name(names.get(&(index + 1)).cloned().unwrap_or_default());
        if index == 0 || speaker.is_some() || !name.is_empty() || session.known.contains(&index) {
            let label = match speaker {
                Some(speaker) if speaker.is_lfe => "LFE".into(),
                _ => format!("{} {}", if has_width { "Bus" } else { "Channel" }, index + 1),
            };
            let (colour, controls, is_audible) =
                (theme::source_colour(index), own.place.clone(), gain > 0.0);
            sources.push(Shown {
                index,
                name,
                label,
                colour,
                controls,
                place,
                speaker,
                has_width,
                level,
                is_audible,
            });
        }
    }
    sources
}
