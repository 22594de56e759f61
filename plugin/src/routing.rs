//! From parameters and remote control to a scene.

use std::sync::LazyLock;

use earfield_dsp::{Direction, Layout, Orientation, Scene, Source, SourceKind, Speaker};
use nice_plug::prelude::FloatParam;
use nice_plug::util::db_to_gain_fast;

use crate::params::{Control, InputMode, Parameters};
use crate::remote::Remote;

/// In the order of [`Bed`](crate::params::Bed), after its first.
static LAYOUTS: LazyLock<Vec<Layout>> =
    LazyLock::new(|| Layout::names().filter_map(|name| Layout::named(name).ok()).collect());

/// Does the allocating, before the audio thread could.
pub fn prepare() {
    LazyLock::force(&LAYOUTS);
}

/// Where a source is, and who put it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub direction: Direction,
    pub distance: f32,
    pub width: f32,
    pub is_lfe: bool,
    /// A loudspeaker layout decides its direction.
    pub is_speaker: bool,
    /// Whether the network has set anything of it, and whether its direction or distance.
    pub is_remote: bool,
    pub is_placed_remotely: bool,
}

/// The parameters as they stand in one block, or in one frame of the editor.
pub struct Routing<'a> {
    params: &'a Parameters,
    remote: &'a Remote,
    speakers: &'static [Speaker],
    channels: usize,
    /// Two if a stereo bus is a source, else one.
    pub channels_a_source: usize,
}

impl<'a> Routing<'a> {
    pub fn new(params: &'a Parameters, remote: &'a Remote, channels: usize) -> Self {
        let layout =
            (params.bed.value() as usize).checked_sub(1).and_then(|index| LAYOUTS.get(index));
        let speakers = layout.map_or(&[][..], Layout::speakers);
        let pairs_up =
            params.input_mode.value() == InputMode::Buses && speakers.is_empty() && channels > 1;
        Self { params, remote, speakers, channels, channels_a_source: 1 + usize::from(pairs_up) }
    }

    /// How many sources have an input.
    pub fn sources(&self) -> usize {
        self.channels / self.channels_a_source
    }

    /// `value` reads a parameter: the editor knows newer values than the host has passed on.
    pub fn place(&self, source: usize, value: impl Fn(&FloatParam) -> f32) -> Place {
        let (own, speaker) = (&self.params.sources[source], self.speakers.get(source));
        let remote = |control| self.remote_value(source, control);
        let remote_place @ [azimuth, elevation, distance] = Control::PLACE.map(remote);
        let azimuth = azimuth.unwrap_or_else(|| value(&own.azimuth));
        let elevation = elevation.unwrap_or_else(|| value(&own.elevation));
        let distance = distance.unwrap_or_else(|| value(&own.distance));
        let is_placed_remotely = remote_place.iter().any(Option::is_some);
        Place {
            direction: speaker
                .map_or(Direction::new(azimuth, elevation), |speaker| speaker.direction),
            distance,
            width: if self.channels_a_source == 2 { value(&own.width) } else { 0.0 },
            is_lfe: speaker.is_some_and(|speaker| speaker.is_lfe),
            is_speaker: speaker.is_some(),
            is_remote: is_placed_remotely
                || remote(Control::Gain).or(remote(Control::Mute)).is_some(),
            is_placed_remotely,
        }
    }

    fn remote_value(&self, source: usize, control: Control) -> Option<f32> {
        self.remote.sources[source].get(control, &self.params.sources[source].changes)
    }

    /// Each source's gain as a factor, after mute and solo.
    pub fn gains(&self) -> impl Iterator<Item = f32> {
        let sources = &self.params.sources[..self.sources()];
        // Only sources that have an input count: a solo left on elsewhere must not silence the mix.
        let any_solo = sources.iter().any(|source| source.solo.value());
        sources.iter().enumerate().map(move |(index, source)| {
            let is_muted = self
                .remote_value(index, Control::Mute)
                .map_or(source.mute.value(), |mute| mute != 0.0);
            let gain_db = source.gain_db.value();
            let gain = self
                .remote_value(index, Control::Gain)
                .unwrap_or_else(|| if gain_db == 0.0 { 1.0 } else { db_to_gain_fast(gain_db) });
            f32::from(!is_muted && (source.solo.value() || !any_solo)) * gain
        })
    }

    /// The parameters' turn of the head, and the tracker's on top of that.
    pub fn orientation(&self) -> Orientation {
        let [yaw, pitch, roll] = self.params.head_angles().map(FloatParam::value);
        let inverted = self.params.inversions().map(|switch| switch.value());
        Orientation::new(yaw, pitch, roll).then(self.remote.orientation(inverted))
    }

    /// Fills `scene`, which has room for a source on every channel.
    pub fn fill(&self, scene: &mut Scene) {
        let params = self.params;
        scene.room = params.room();
        scene.listener.orientation = self.orientation();
        scene.listener.head_size = params.head_size_percent.value() / 100.0;
        scene.listener.has_diffuse_field_eq = params.diffuse_field_eq.value();
        let output_gain = db_to_gain_fast(params.output_gain_db.value());
        scene.sources.clear();
        for (index, gain) in self.gains().enumerate() {
            let Place { direction, distance, width, .. } = self.place(index, FloatParam::value);
            let (kind, direction) = match (self.speakers.get(index), self.channels_a_source) {
                (Some(&speaker), _) => (SourceKind::Speaker(speaker), Direction::default()),
                (None, 2) => (SourceKind::Pair(width), direction),
                (None, _) => (SourceKind::Point, direction),
            };
            let place = earfield_dsp::Place::Angles(direction, distance);
            let mut source = Source::new(index * self.channels_a_source, kind, place);
            source.gain = gain * output_gain;
            scene.sources.push(source);
        }
    }
}
