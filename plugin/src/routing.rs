//! From `Earfield`'s parameters to a scene.

use std::sync::LazyLock;

use earfield_dsp::{Direction, Layout, Scene, Source, SourceKind, Speaker};
use nice_plug::prelude::FloatParam;
use nice_plug::util::db_to_gain_fast;

use crate::listener::Hearing;
use crate::params::{InputMode, Parameters};

/// In the order of [`Bed`](crate::params::Bed), after its first.
static LAYOUTS: LazyLock<Vec<Layout>> =
    LazyLock::new(|| Layout::names().filter_map(|name| Layout::named(name).ok()).collect());

/// Does the allocating, before the audio thread could.
pub fn prepare() {
    LazyLock::force(&LAYOUTS);
}

/// What the inputs are, in one block or in one frame of the editor.
pub struct Routing<'a> {
    params: &'a Parameters,
    /// Those of the first sources.
    pub speakers: &'static [Speaker],
    /// How many sources have an input.
    pub sources: usize,
    /// Two if a stereo bus is a source, else one.
    pub channels_a_source: usize,
}

impl<'a> Routing<'a> {
    pub fn new(params: &'a Parameters, channels: usize) -> Self {
        let layout =
            (params.bed.value() as usize).checked_sub(1).and_then(|index| LAYOUTS.get(index));
        let speakers = layout.map_or(&[][..], Layout::speakers);
        let pairs_up =
            params.input_mode.value() == InputMode::Buses && speakers.is_empty() && channels > 1;
        let channels_a_source = 1 + usize::from(pairs_up);
        Self { params, speakers, sources: channels / channels_a_source, channels_a_source }
    }

    /// Each source's gain as a factor, after mute and solo.
    pub fn gains(&self) -> impl Iterator<Item = f32> {
        let sources = &self.params.sources[..self.sources];
        // Only sources that have an input count: a solo left on elsewhere must not silence the mix.
        let any_solo = sources.iter().any(|source| source.solo.value());
        sources.iter().map(move |source| {
            f32::from(source.solo.value() || !any_solo) * source.place.gain(source.mute.value())
        })
    }

    /// Fills `scene`, which has room for a source on every channel.
    pub fn fill(&self, hearing: Hearing, scene: &mut Scene) {
        (scene.listener, scene.room) = (hearing.listener, hearing.room);
        let output_gain = db_to_gain_fast(self.params.output_gain_db.value());
        scene.sources.clear();
        for (index, gain) in self.gains().enumerate() {
            let own = &self.params.sources[index].place;
            let placement = own.placement(FloatParam::value);
            let place = own.heard_from(placement.direction, hearing.position);
            let (kind, place) = match (self.speakers.get(index), self.channels_a_source) {
                // A bed goes along with the listener.
                (Some(&speaker), _) => {
                    (SourceKind::Speaker(speaker), own.heard_from(Direction::default(), [0.0; 3]))
                }
                (None, 2) => (SourceKind::Pair(placement.width), place),
                (None, _) => (SourceKind::Point, place),
            };
            let mut source = Source::new(index * self.channels_a_source, kind, place);
            source.gain = gain * output_gain;
            scene.sources.push(source);
        }
    }
}
