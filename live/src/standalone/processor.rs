//! The live program's audio thread: inputs or a file's channels in, two ears out.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::{Source, SourceKind};
use earfield_project::controls::SourceControl::{Azimuth, Distance, Elevation, Width};
use earfield_project::frontal_room::has_source_behind;
use earfield_project::mix::{Mix, MixProcessor, SOURCES};
use earfield_project::playing::{Stream, Transport};

use super::Standalone;

/// Real-time safe, except when it is created or dropped.
pub struct Processor {
    mix: Arc<Mix>,
    mixer: MixProcessor,
    channels: usize,
    sample_rate: f64,
    /// How many samples the input ports have played. Spin and paths follow this clock.
    samples: u64,
    /// The azimuth, elevation, distance and width that the file last gave each source.
    given: [[f32; 4]; SOURCES],
    /// The standalone's flag, while a measured room with loudspeakers only in front plays.
    has_played_behind: Option<Arc<AtomicBool>>,
}

impl Standalone {
    /// A processor for the `channels` of the open file, or else of the input ports.
    pub fn processor(&self, channels: usize, sample_rate: f64, longest_block: usize) -> Processor {
        let stream = Stream { channels, sample_rate, longest_block, is_offline: false };
        let (mix, mixer) = (Arc::clone(&self.mix), MixProcessor::new(&self.mix, stream));
        let is_frontal = mix.listener.head.sound().frontal_room().is_some();
        let has_played_behind = is_frontal.then(|| Arc::clone(&self.has_played_behind));
        Processor {
            mix,
            mixer,
            has_played_behind,
            channels,
            sample_rate,
            samples: 0,
            given: [[f32::NAN; 4]; SOURCES],
        }
    }

    /// Tells the editor that no processor plays.
    pub fn stop(&self) {
        self.mix.builder.close();
    }
}

impl Processor {
    /// The number of input channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Renders one block. The `channels` belong to a `file`'s sources, or without a file to the input ports.
    /// A file comes with its time in seconds at the end of the block.
    pub fn process(
        &mut self,
        channels: &[impl AsRef<[f32]> + Sync],
        file: Option<(&[Source], f64)>,
        ears: [&mut [f32]; 2],
    ) {
        self.samples += ears[0].len() as u64;
        let (sources, seconds) = file.unzip();
        let seconds = seconds.unwrap_or(self.samples as f64 / self.sample_rate);
        sources.inspect(|sources| self.follow(sources));
        self.mixer.play(channels, sources, ears, Transport::without_song(seconds));
        if let Some(flag) = self.has_played_behind.as_ref().filter(|flag| !flag.load(Relaxed)) {
            flag.store(has_source_behind(self.mixer.scene()), Relaxed);
        }
    }

    /// A file moves the parameters as automation would. So a source that stands still is the user's to move.
    fn follow(&mut self, sources: &[Source]) {
        for ((source, parameters), given) in
            sources.iter().zip(&self.mix.sources).zip(&mut self.given)
        {
            let (direction, metres) = source.place.seen_from([0.0; 3]);
            let width = if let SourceKind::Pair(degrees) = source.kind { degrees } else { 0.0 };
            let values = [
                (Azimuth, direction.azimuth()),
                (Elevation, direction.elevation()),
                (Distance, metres),
                (Width, width),
            ];
            for ((control, value), given) in values.into_iter().zip(given) {
                if std::mem::replace(given, value) != value && !parameters[control].is_held() {
                    parameters[control].set(value);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use earfield_dsp::{Direction, Place};
    use earfield_measure::Sofa;

    use super::*;
    use crate::standalone::ListenerSettings;

    #[test]
    fn a_room_with_only_frontal_speakers_is_a_fault_once_a_source_has_moved_behind() {
        let folder = tempfile::tempdir().unwrap();
        for (speakers, is_frontal) in [([30.0, -30.0], true), ([30.0, -110.0], false)] {
            let (standalone, path) = (Standalone::default(), folder.path().join("hall.sofa"));
            std::fs::write(&path, Sofa::room(&speakers, 2000).to_bytes()).unwrap();
            let settings = ListenerSettings { measured_room: Some(path), ..Default::default() };
            standalone.open_file(vec![("voice".into(), SourceKind::Point)], settings);
            let mut processor = standalone.processor(1, 48_000.0, 64);
            let warnings = [80.0, 170.0, 0.0].map(|azimuth| {
                let source = Source::new(
                    0,
                    SourceKind::Point,
                    Place::Angles(Direction::new(azimuth, 0.0), 1.0),
                );
                processor.process(
                    &[[0.1; 64]],
                    Some((&[source], 0.0)),
                    [&mut [0.0; 64], &mut [0.0; 64]],
                );
                standalone
                    .faults()
                    .iter()
                    .any(|it| it.starts_with("hall.sofa: it has loudspeakers only in front"))
            });
            assert_eq!(warnings, [false, is_frontal, is_frontal]);
        }
    }
}
