//! Decides what a mix's input channels are: separate sources, a surround bed or an Ambisonic sound field.

use std::sync::{Arc, LazyLock};

use earfield_dsp::{Ambisonics, Layout, Place, Source, SourceKind, Speaker};

use super::Mix;
use crate::controls::{CHANNEL_ORDERS, CHANNELS_MODE, Control, SourceControl};
use crate::parameters::{InstanceParameters, SourceParameters};
use crate::playing::Input;

/// Every layout in every channel order. A layout that lacks an order keeps its native order.
static LAYOUTS: LazyLock<Vec<[Layout; 3]>> = LazyLock::new(|| {
    let layouts = Layout::names().filter_map(|name| Layout::named(name).ok());
    layouts
        .map(|own| CHANNEL_ORDERS.map(|order| own.in_order(order).unwrap_or(own.clone())))
        .collect()
});

/// Allocates the layouts, so that the audio thread need not.
pub fn prepare() {
    LazyLock::force(&LAYOUTS);
}

/// The chosen bed's index in `Layout::names`. The two layout parameters list those names in turn, each after a
/// None.
pub fn layout_index(params: &InstanceParameters) -> Option<usize> {
    match [Control::Layout, Control::OtherLayout].map(|list| params[list].index()) {
        [0, 0] => None,
        [0, other] => Some(Control::Layout.row().entries().len() + other - 2),
        [layout, _] => Some(layout - 1),
    }
}

/// How the inputs map to sources, for one audio block or one frame of the editor.
pub struct Routing<'a> {
    mix: &'a Mix,
    /// The loudspeakers of the first sources.
    pub speakers: &'static [Speaker],
    /// The format, if the first channels are a sound field instead. All its channels belong to the first source.
    pub field: Option<Ambisonics>,
    /// How many sources have an input.
    pub sources: usize,
    /// Two if a stereo bus is a source, else one.
    pub channels_a_source: usize,
}

impl<'a> Routing<'a> {
    pub fn new(mix: &'a Mix, channels: usize) -> Self {
        let params = &mix.params;
        let format =
            if params[Control::Fuma].is_on() { Ambisonics::fuma } else { Ambisonics::ambix };
        let orders = 1..=params[Control::Ambisonics].index();
        let field = orders.rev().filter_map(format).find(|field| field.channels() <= channels);
        let layout =
            layout_index(params).filter(|_| field.is_none()).and_then(|index| LAYOUTS.get(index));
        let speakers =
            layout.map_or(&[][..], |each| each[params[Control::ChannelOrder].index()].speakers());
        let has_buses = params[Control::InputMode].value() != CHANNELS_MODE
            && speakers.is_empty()
            && field.is_none();
        let channels_a_source = 1 + usize::from(has_buses && channels > 1);
        Self { mix, speakers, field, sources: channels / channels_a_source, channels_a_source }
    }

    /// The routing for a file with this many `sources`. The file itself gives their kinds.
    pub fn of_file(mix: &'a Mix, sources: usize) -> Self {
        let sources = sources.min(mix.sources.len());
        Self { mix, speakers: &[], field: None, sources, channels_a_source: 1 }
    }

    /// The sources that have their own input, with their indices. A sound field's other channels are not sources,
    /// even if the field is cut to a lower order.
    pub fn sources_with_input(
        &self,
    ) -> impl Iterator<Item = (usize, &'a Arc<SourceParameters>)> + use<'a> {
        let in_field =
            self.field.map_or(1, |_| (self.mix.params[Control::Ambisonics].index() + 1).pow(2));
        let sources = self.mix.sources[..self.sources].iter().enumerate();
        sources.filter(move |&(index, _)| index == 0 || index >= in_field)
    }

    /// Only sources with an input count: a solo that was left on elsewhere must not silence the mix.
    pub fn has_solo(&self) -> bool {
        self.sources_with_input().any(|(_, source)| source[SourceControl::Solo].is_on())
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input<'a>> {
        self.sources_with_input().map(|(index, parameters)| {
            let speaker = self.speakers.get(index);
            let kind = match (self.field.filter(|_| index == 0), speaker, self.channels_a_source) {
                (Some(field), ..) => SourceKind::Field(field),
                (_, Some(&speaker), _) => SourceKind::Speaker(speaker),
                (.., 2) => SourceKind::Pair(0.0),
                _ => SourceKind::Point,
            };
            let source = Source::new(index * self.channels_a_source, kind, Place::default());
            Input { source, parameters: Some(parameters), has_fixed_direction: speaker.is_some() }
        })
    }
}
