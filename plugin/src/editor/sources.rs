//! The sources that an editor shows: the inputs that are in use, or the tracks of a scene.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Ambisonics, Direction, SourceKind, Speaker};
use egui::Color32;
use nice_plug::prelude::{FloatParam, Param};

use super::edits::Edits;
use super::session::Session;
use super::subject::Subject;
use super::theme;
use crate::params::{PlaceParameters, Placement};
use crate::routing::Routing;
use crate::scene::Track;
use crate::shared::Shared;
use crate::sync::locked;

#[derive(Clone)]
pub struct Shown {
    /// One less than the number on its puck.
    pub index: usize,
    /// The instance that plays it.
    pub owner: Subject,
    /// The user's name for it, or the network's.
    pub name: String,
    /// What its row is called while it has no name.
    pub label: String,
    /// What stands by its puck. It may be empty.
    pub caption: String,
    pub colour: Color32,
    pub controls: Arc<PlaceParameters>,
    /// With the `spin`, which is in degrees.
    pub place: Placement,
    pub spin: f32,
    /// The loudspeaker that decides its direction, if it is one.
    pub speaker: Option<Speaker>,
    /// Its format, if it is a sound field. Its puck is then the field's front.
    pub field: Option<Ambisonics>,
    pub has_width: bool,
    /// From 0 to 1.
    pub level: f32,
    pub is_audible: bool,
    /// Whether it has two channels, of which only the left has ever sounded.
    pub is_left_only: bool,
}

/// Also gives `edits` the links of all that is shown, and moves the meters on.
pub fn shown(subject: &Subject, edits: &mut Edits, session: &mut Session) -> Vec<Shown> {
    edits.links = vec![subject.listener().1];
    match subject {
        Subject::Buses(shared) => buses(shared, edits, session),
        Subject::Track(own) => {
            let mut tracks = own.scene().tracks();
            tracks.sort_by_key(|track| track.number());
            edits.links.extend(tracks.iter().map(|track| Arc::clone(&track.host)));
            tracks.into_iter().map(|each| track(each, edits, session)).collect()
        }
    }
}

fn track(track: Arc<Track>, edits: &Edits, session: &mut Session) -> Shown {
    let (index, params, info) = (track.number() - 1, &track.params, track.host.track_info());
    let (spin, has_width) =
        (track.spin_degrees.load(Relaxed), track.meters.channels.load(Relaxed) > 1);
    let mut place = params.place.placement(|param| edits.get(param));
    place.direction = Direction::new(place.direction.azimuth() + spin, place.direction.elevation());
    place.width *= f32::from(has_width);
    let own_name = locked(&params.name).clone();
    Shown {
        index,
        name: params.place.name(own_name),
        label: if info.name.is_empty() { format!("Track {}", index + 1) } else { info.name },
        caption: params.place.name(track.name()),
        colour: info.colour.map_or_else(|| theme::source_colour(index), theme::readable),
        controls: Arc::clone(&params.place),
        place,
        spin,
        speaker: None,
        field: None,
        has_width,
        level: session.level(index, &track.meters.sources[0]),
        is_audible: !params.bypass.value() && params.place.gain(false) > 0.0,
        is_left_only: has_width && track.meters.has_only_left_sounded(0),
        owner: Subject::Track(track),
    }
}

fn buses(shared: &Arc<Shared>, edits: &Edits, session: &mut Session) -> Vec<Shown> {
    let (params, names) = (&shared.params, locked(&shared.params.names).clone());
    let file = locked(&shared.file).clone();
    let routing = match &file {
        Some(sources) => Routing::of_file(params, sources.len()),
        None => Routing::new(params, shared.meters.channels.load(Relaxed)),
    };
    let mut sources = Vec::new();
    for (index, gain) in routing.gains().enumerate().filter(|(index, _)| routing.has_input(*index))
    {
        let (own, of_file) = (&params.sources[index], file.as_ref().map(|sources| &sources[index]));
        let (speaker, field, has_width) = match of_file {
            None => (
                routing.speakers.get(index).copied(),
                routing.field.filter(|_| index == 0),
                routing.channels_a_source == 2,
            ),
            Some(&SourceKind::Speaker(speaker)) => (Some(speaker), None, false),
            Some(SourceKind::Binaural) => {
                (Some(Speaker::new(0, Direction::default())), None, false)
            }
            Some(&SourceKind::Field(field)) => (None, Some(field), false),
            Some(kind) => (None, None, matches!(kind, SourceKind::Pair(_))),
        };
        let level = session.level(index, &shared.meters.sources[index]);
        let mut place = own.place.placement(|param| edits.get(param));
        // A scene file can turn a whole bed.
        let turn = of_file.map_or(Direction::default(), |_| place.direction);
        place.direction = speaker.map_or(place.direction, |Speaker { direction, .. }| {
            Direction::new(
                direction.azimuth() + turn.azimuth(),
                direction.elevation() + turn.elevation(),
            )
        });
        place.width *= f32::from(has_width);
        let is_moved =
            |param: &FloatParam| (edits.get(param) - param.default_plain_value()).abs() > 1e-3;
        let is_set =
            own.place.all().into_iter().any(is_moved) || own.mute.value() || own.solo.value();
        if of_file.is_none() && (level > 0.0 || is_set || place.is_remote) {
            session.known.insert(index);
        }
        let name = own.place.name(names.get(&(index + 1)).cloned().unwrap_or_default());
        // The live program has only as many inputs as the user has asked for.
        let is_standalone = shared.is_standalone.load(Relaxed);
        if index == 0
            || is_standalone
            || speaker.is_some()
            || !name.is_empty()
            || session.known.contains(&index)
        {
            let kind = if is_standalone {
                "Source"
            } else if has_width {
                "Bus"
            } else {
                "Channel"
            };
            let input = format!("{kind} {}", index + 1);
            let channel = speaker
                .map(|speaker| speaker.label)
                .or(field.map(|_| "Field"))
                .filter(|label| !label.is_empty());
            sources.push(Shown {
                index,
                owner: Subject::Buses(Arc::clone(shared)),
                label: channel.map_or(input, str::to_owned),
                caption: if name.is_empty() {
                    channel.unwrap_or_default().into()
                } else {
                    name.clone()
                },
                name,
                colour: theme::source_colour(index),
                controls: Arc::clone(&own.place),
                place,
                spin: 0.0,
                speaker,
                field,
                has_width,
                level,
                is_audible: gain > 0.0,
                is_left_only: has_width
                    && of_file.is_none()
                    && shared.meters.has_only_left_sounded(index),
            });
        }
    }
    sources
}
