//! The sources that an editor shows: the inputs that are in use, or the tracks of a scene.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Ambisonics, Direction, Renderer, SourceKind, Speaker};
use earfield_project::controls::{Control, SourceControl};
use earfield_project::mix::{Mix, Routing};
use earfield_project::parameters::{Override, Parameter, SourceParameters};
use earfield_project::path::HeardPlace;
use earfield_project::scene::Track;
use earfield_project::sync::locked;
use egui::Color32;

use super::edits::Edits;
use super::session::Session;
use super::subject::Subject;
use super::theme;

#[derive(Clone)]
pub struct ShownSource {
    /// One less than the number on the source's puck (its disc in the panner).
    pub index: usize,
    /// The plugin instance that plays the source.
    pub owner: Subject,
    /// The name sent over OSC, if any; otherwise the user's.
    pub name: String,
    /// The placeholder in the source's row while `name` is empty.
    pub label: String,
    /// The text beside the source's puck. May be empty.
    pub caption: String,
    pub colour: Color32,
    pub controls: Arc<SourceParameters>,
    /// Where the source is heard, after Spin, its offsets and its path. `direction` and `distance` are from here.
    pub heard: HeardPlace,
    pub direction: Direction,
    /// In metres.
    pub distance: f32,
    /// In degrees.
    pub width: f32,
    /// Whether remote control has set any value. The next field is for direction and distance alone.
    pub is_remote: bool,
    pub is_placed_remotely: bool,
    /// The loudspeaker that fixes the direction, if the source is a channel of a layout.
    pub speaker: Option<Speaker>,
    /// The Ambisonic format, if the source is a sound field. The puck is then the field's front.
    pub field: Option<Ambisonics>,
    pub has_width: bool,
    /// The meter level, from 0 to 1.
    pub level: f32,
    /// False if the source is muted or bypassed, or silenced by another source's solo.
    pub is_audible: bool,
    /// Whether the source is stereo, and only its left channel has ever had signal.
    pub is_left_only: bool,
}

impl ShownSource {
    /// Fills in only what follows from the source's `controls`.
    fn new(
        index: usize,
        owner: Subject,
        controls: &Arc<SourceParameters>,
        has_width: bool,
        edits: &Edits,
    ) -> Self {
        let remote = controls.remote.read();
        let values = controls.values_by(|parameter| edits.get(parameter), remote);
        let heard = controls.course(values).heard_place();
        let is_set =
            |overrides: &[Override]| remote.is_some_and(|remote| remote.has_any(overrides));
        Self {
            index,
            owner,
            name: String::new(),
            label: String::new(),
            caption: String::new(),
            colour: theme::source_colour(index),
            controls: Arc::clone(controls),
            heard,
            direction: heard.direction,
            distance: heard.metres.max(*Renderer::DISTANCES.start()),
            width: if has_width { values[SourceControl::Width] as f32 } else { 0.0 },
            is_remote: is_set(&Override::PLACE)
                || is_set(&[Override::Width, Override::Gain, Override::Mute]),
            is_placed_remotely: is_set(&Override::PLACE),
            speaker: None,
            field: None,
            has_width,
            level: 0.0,
            is_audible: values.gain() > 0.0,
            is_left_only: false,
        }
    }

    /// The value to show in place of a control's field, if a layout, remote control or a mono input decides the value.
    pub fn fixed_value(&self, control: SourceControl) -> Option<f32> {
        let has_fixed_direction = self.speaker.is_some() || self.is_placed_remotely;
        match control {
            SourceControl::Azimuth => has_fixed_direction.then_some(self.direction.azimuth()),
            SourceControl::Elevation => has_fixed_direction.then_some(self.direction.elevation()),
            SourceControl::Distance => self.is_placed_remotely.then_some(self.distance),
            SourceControl::Width => (!self.has_width).then_some(0.0),
            _ => None,
        }
    }

    /// Only a track has a bypass of its own.
    pub fn bypass(&self) -> Option<&Arc<Parameter>> {
        matches!(self.owner, Subject::Track(_)).then(|| &self.owner.params()[Control::Bypass])
    }

    /// The parameters that have a field in the list or under it.
    pub fn editable(&self) -> impl Iterator<Item = &Arc<Parameter>> {
        let controls = SourceControl::ALL.into_iter();
        let free = controls.filter(|&control| self.fixed_value(control).is_none());
        free.map(|control| &self.controls[control]).chain(self.bypass())
    }

    /// A track's light watches the track's output. A mix's source has no output, so its light watches its meter.
    pub fn clip_light(&self) -> &AtomicBool {
        match &self.owner {
            Subject::Track(track) => &track.meters.has_clipped,
            mix => &mix.meters().clipped_sources[self.index],
        }
    }

    /// The source's name, or else its placeholder.
    pub fn title(&self) -> &str {
        if self.name.is_empty() { &self.label } else { &self.name }
    }
}

/// The sources to draw in this frame. Also gives `edits` their host links, and updates the meters.
pub fn shown(subject: &Subject, edits: &mut Edits, session: &mut Session) -> Vec<ShownSource> {
    edits.links = vec![subject.listener().1];
    match subject {
        Subject::Mix(mix) => of_mix(mix, edits, session),
        Subject::Track(own) => {
            let mut tracks = own.scene().tracks();
            // Tracks whose place the host has not told come last.
            tracks.sort_by_cached_key(|track| {
                (track.host.track_info().index.unwrap_or(usize::MAX), track.number())
            });
            edits.links.extend(tracks.iter().map(|track| Arc::clone(&track.host)));
            edits.links.extend(own.scene().monitors().iter().map(|it| Arc::clone(&it.host)));
            tracks.iter().map(|track| of_track(track, edits, session)).collect()
        }
    }
}

fn of_track(track: &Arc<Track>, edits: &Edits, session: &mut Session) -> ShownSource {
    let (index, info, source) = (track.number() - 1, track.host.track_info(), &track.source);
    let has_width = track.meters.channels.load(Relaxed) > 1;
    let shown =
        ShownSource::new(index, Subject::Track(Arc::clone(track)), source, has_width, edits);
    let users_name = locked(&track.users_name).clone();
    ShownSource {
        name: source.name(users_name),
        label: if info.name.is_empty() { format!("Track {}", index + 1) } else { info.name },
        caption: source.name(track.name()),
        colour: info.colour.map_or(shown.colour, theme::readable),
        level: session.level(index, &track.meters.sources[0]),
        is_audible: shown.is_audible
            && !track.params[Control::Bypass].is_on()
            && (!track.scene().has_solo() || source[SourceControl::Solo].is_on()),
        is_left_only: has_width && track.meters.has_only_left_sounded(0),
        ..shown
    }
}

fn of_mix(mix: &Arc<Mix>, edits: &Edits, session: &mut Session) -> Vec<ShownSource> {
    let (names, file) = (locked(&mix.names).clone(), locked(&mix.file).clone());
    let routing = match &file {
        Some(sources) => Routing::of_file(mix, sources.len()),
        None => Routing::new(mix, mix.meters.channels.load(Relaxed)),
    };
    let (has_solo, is_standalone, mut sources) =
        (routing.has_solo(), mix.is_standalone.load(Relaxed), Vec::new());
    for (index, controls) in routing.sources_with_input() {
        let of_file = file.as_ref().map(|sources| &sources[index]);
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
        let shown =
            ShownSource::new(index, Subject::Mix(Arc::clone(mix)), controls, has_width, edits);
        let level = session.level(index, &mix.meters.sources[index]);
        let is_set = controls
            .unshared()
            .any(|parameter| (edits.get(parameter) - parameter.default).abs() > 1e-3);
        if of_file.is_none() && (level > 0.0 || is_set || shown.is_remote) {
            session.known.insert(index);
        }
        let name = controls.name(names.get(&(index + 1)).cloned().unwrap_or_default());
        // The live program has only as many inputs as the user has asked for.
        let is_listed = index == 0 || is_standalone || speaker.is_some() || !name.is_empty();
        if !is_listed && !session.known.contains(&index) {
            continue;
        }
        let kind = match (is_standalone, has_width) {
            (true, _) => "Source",
            (false, true) => "Bus",
            (false, false) => "Channel",
        };
        let channel = speaker
            .map(|speaker| speaker.label)
            .or(field.map(|_| "Field"))
            .filter(|label| !label.is_empty());
        // A scene file can turn a whole bed.
        let turn = of_file.map_or(Direction::default(), |_| shown.direction);
        let turned = |Speaker { direction, .. }| {
            Direction::new(
                direction.azimuth() + turn.azimuth(),
                direction.elevation() + turn.elevation(),
            )
        };
        sources.push(ShownSource {
            label: channel.map_or_else(|| format!("{kind} {}", index + 1), str::to_owned),
            caption: if name.is_empty() {
                channel.unwrap_or_default().into()
            } else {
                name.clone()
            },
            name,
            direction: speaker.map_or(shown.direction, turned),
            // A layout's loudspeaker ignores its offsets and its path.
            distance: match (speaker, of_file) {
                (Some(_), None) => controls.values()[SourceControl::Distance] as f32,
                _ => shown.distance,
            },
            speaker,
            field,
            level,
            is_audible: shown.is_audible && (!has_solo || controls[SourceControl::Solo].is_on()),
            is_left_only: has_width && of_file.is_none() && mix.meters.has_only_left_sounded(index),
            ..shown
        });
    }
    sources
}
