//! From `Earfield`'s parameters to a scene.

use std::sync::LazyLock;

use earfield_dsp::{Ambisonics, Direction, Layout, Scene, Source, SourceKind, Speaker};
use nice_plug::prelude::FloatParam;
use nice_plug::util::db_to_gain_fast;

use crate::listener::Hearing;
use crate::params::{BedOrder, InputMode, Parameters};

/// Each of the library's, in each order. One that has no such order stays in its own.
static LAYOUTS: LazyLock<Vec<[Layout; 3]>> = LazyLock::new(|| {
    let layouts = Layout::names().filter_map(|name| Layout::named(name).ok());
    layouts
        .map(|own| BedOrder::ALL.map(|order| own.in_order(order).unwrap_or(own.clone())))
        .collect()
});

/// Does the allocating, before the audio thread could.
pub fn prepare() {
    LazyLock::force(&LAYOUTS);
}

/// What the inputs are, in one block or in one frame of the editor.
pub struct Routing<'a> {
    params: &'a Parameters,
    /// Those of the first sources.
    pub speakers: &'static [Speaker],
    /// What the first channels are instead. They are all the first source's.
    pub field: Option<Ambisonics>,
    /// How many sources have an input.
    pub sources: usize,
    /// Two if a stereo bus is a source, else one.
    pub channels_a_source: usize,
}

impl<'a> Routing<'a> {
    pub fn new(params: &'a Parameters, channels: usize) -> Self {
        let format = if params.is_fuma.value() { Ambisonics::fuma } else { Ambisonics::ambix };
        let orders = 1..=params.field_order.value() as usize;
        let field = orders.rev().filter_map(format).find(|field| field.channels() <= channels);
        let layout =
            params.layout().filter(|_| field.is_none()).and_then(|index| LAYOUTS.get(index));
        let speakers =
            layout.map_or(&[][..], |each| each[params.bed_order.value() as usize].speakers());
        let has_buses =
            params.input_mode.value() == InputMode::Buses && speakers.is_empty() && field.is_none();
        let channels_a_source = 1 + usize::from(has_buses && channels > 1);
        Self { params, speakers, field, sources: channels / channels_a_source, channels_a_source }
    }

    /// For a file with this many `sources`, which says itself what they are.
    pub fn of_file(params: &'a Parameters, sources: usize) -> Self {
        let sources = sources.min(params.sources.len());
        Self { params, speakers: &[], field: None, sources, channels_a_source: 1 }
    }

    /// Whether the source at `index` has an input of its own. What is cut off a field has none either.
    pub fn has_input(&self, index: usize) -> bool {
        let in_field = (self.params.field_order.value() as usize + 1).pow(2);
        index < self.sources && (index == 0 || self.field.is_none() || index >= in_field)
    }

    /// Each source's gain as a factor, after mute and solo.
    pub fn gains(&self) -> impl Iterator<Item = f32> {
        let sources = &self.params.sources[..self.sources];
        // Only sources that have an input count: a solo left on elsewhere must not silence the mix.
        let any_solo = sources
            .iter()
            .enumerate()
            .any(|(index, source)| source.solo.value() && self.has_input(index));
        sources.iter().map(move |source| {
            f32::from(source.solo.value() || !any_solo) * source.place.gain(source.mute.value())
        })
    }

    /// Fills `scene`, which has room for a source on every channel.
    pub fn fill(&self, hearing: Hearing, scene: &mut Scene) {
        (scene.listener, scene.room) = (hearing.listener, hearing.room);
        let output_gain = db_to_gain_fast(self.params.output_gain_db.value());
        scene.sources.clear();
        for (index, gain) in self.gains().enumerate().filter(|(index, _)| self.has_input(*index)) {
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
            let (kind, place) = match self.field.filter(|_| index == 0) {
                Some(field) => {
                    (SourceKind::Field(field), own.heard_from(placement.direction, [0.0; 3]))
                }
                None => (kind, place),
            };
            let mut source = Source::new(index * self.channels_a_source, kind, place);
            source.gain = gain * output_gain;
            scene.sources.push(source);
        }
    }
}
