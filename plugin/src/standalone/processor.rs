//! The live program's audio thread: inputs or a file's channels in, two ears out.

use std::sync::Arc;

use earfield_dsp::{Scene, Source, SourceKind};
use nice_plug::prelude::FloatParam;
use nice_plug::util::db_to_gain_fast;

use super::Standalone;
use crate::buses::Stream;
use crate::listener::Hearing;
use crate::mixer::Mixer;
use crate::params::SOURCES;
use crate::routing::Routing;
use crate::shared::Shared;

/// It never allocates, frees, locks or waits, but for being made and dropped.
pub struct Processor {
    shared: Arc<Shared>,
    mixer: Mixer,
    channels: usize,
    /// The azimuth, elevation, distance and width that the file last gave each source.
    given: [[f32; 4]; SOURCES],
}

impl Standalone {
    /// One for so many `channels`: of the open file, or else of the inputs.
    pub fn processor(&self, channels: usize, sample_rate: f64, longest_block: usize) -> Processor {
        let stream = Stream { channels, sample_rate, longest_block, is_offline: false };
        let (shared, mixer) = (Arc::clone(&self.shared), Mixer::new(&self.shared, stream));
        Processor { shared, mixer, channels, given: [[f32::NAN; 4]; SOURCES] }
    }

    /// Tells the editor that no processor plays.
    pub fn stop(&self) {
        self.shared.builder.close();
    }
}

impl Processor {
    /// How many it takes.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Plays up to the longest block of all its `channels`. They are those of a file's `sources`, or else the inputs.
    pub fn process(
        &mut self,
        channels: &[impl AsRef<[f32]> + Sync],
        sources: Option<&[Source]>,
        ears: [&mut [f32]; 2],
    ) {
        let Self { shared, mixer, given, .. } = self;
        mixer.render(channels, ears, sources.is_some(), |hearing, scene| match sources {
            None => Routing::new(&shared.params, channels.len()).fill(hearing, scene),
            Some(sources) => {
                follow(shared, sources, given);
                fill(shared, sources, hearing, scene);
            }
        });
    }
}

/// A file moves the parameters as automation would. So a source that stands still is the user's to move.
fn follow(Shared { params, host, .. }: &Shared, sources: &[Source], given: &mut [[f32; 4]]) {
    for ((source, own), given) in sources.iter().zip(&params.sources).zip(given) {
        let (direction, metres) = source.place.seen_from([0.0; 3]);
        let width = if let SourceKind::Pair(degrees) = source.kind { degrees } else { 0.0 };
        let values = [direction.azimuth(), direction.elevation(), metres, width];
        for ((param, value), given) in own.place.all().into_iter().zip(values).zip(given) {
            if std::mem::replace(given, value) != value {
                host.set(param, value);
            }
        }
    }
}

/// Sources beyond the parameters' play as the file has them.
fn fill(Shared { params, .. }: &Shared, sources: &[Source], hearing: Hearing, scene: &mut Scene) {
    let routing = Routing::of_file(params, sources.len());
    let any_solo = params.sources[..routing.sources].iter().any(|source| source.solo.value());
    let gains = routing.gains().chain(std::iter::repeat(f32::from(!any_solo)));
    let output_gain = db_to_gain_fast(params.output_gain_db.value());
    (scene.listener, scene.room) = (hearing.listener, hearing.room);
    scene.sources.clear();
    for (index, (source, gain)) in sources.iter().zip(gains).enumerate() {
        let mut source = source.clone();
        source.gain *= gain * output_gain;
        if let Some(own) = params.sources.get(index).map(|own| &own.place) {
            let placement = own.placement(FloatParam::value);
            // A bed, a field and what turns with the head go along with the listener.
            let stays = matches!(source.kind, SourceKind::Point | SourceKind::Pair(_))
                && !source.is_head_locked;
            source.place = own
                .heard_from(placement.direction, if stays { hearing.position } else { [0.0; 3] });
            if let SourceKind::Pair(degrees) = &mut source.kind {
                *degrees = placement.width;
            }
        }
        scene.sources.push(source);
    }
}
