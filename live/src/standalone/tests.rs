//! Paths, in a program that has no song.

use earfield_dsp::{Place, Source, SourceKind};
use earfield_measure::{Ears, noise};
use earfield_project::controls::SourceControl::{Path, PathLength};
use earfield_project::path::{DrawnPoints, Shape};

use super::*;

const RATE: f64 = 48_000.0;

/// How much louder the left ear is, in the last of so many `blocks` of 10 ms.
fn ild_db(processor: &mut Processor, file: Option<(&[Source], f64)>, blocks: usize) -> f64 {
    let (input, mut ears) = ([noise(1, 480)], Ears::silence(480));
    (0..blocks).for_each(|_| processor.process(&input, file, [&mut ears.left, &mut ears.right]));
    ears.ild_db()
}

#[test]
fn a_path_follows_the_clock_or_the_files_time_at_two_seconds_a_bar() {
    let standalone = Standalone::default();
    standalone.mix.sources[0][Path].set((Shape::Circle as u8).into());
    standalone.mix.sources[0][PathLength].set(0.5);
    let mut processor = standalone.processor(1, RATE, 480);
    let [left, behind, right] = [25; 3].map(|blocks| ild_db(&mut processor, None, blocks));
    assert!(left > 6.0 && behind.abs() < 3.0 && right < -6.0, "{left}, {behind} and {right} dB");

    let file = [Source::new(0, SourceKind::Point, Place::default())];
    let [right, left] =
        [60.75, 0.25].map(|seconds| ild_db(&mut processor, Some((&file, seconds)), 10));
    assert!(left > 6.0 && right < -6.0, "{left} and {right} dB");
}

#[test]
fn the_inputs_paths_wait_while_a_file_is_open_and_are_saved() {
    let points = DrawnPoints::try_from(vec![[0.0; 3], [1.0; 3], [0.0, 1.0, 0.0]]).unwrap();
    let path_of = |standalone: &Standalone| {
        let source = &standalone.mix.sources[0];
        (Shape::of(source[Path].value().into()), source.drawn.points())
    };
    let (standalone, next_run) = (Standalone::default(), Standalone::default());
    standalone.mix.sources[0][Path].set((Shape::Drawn as u8).into());
    standalone.mix.sources[0].drawn.set(points.clone());

    standalone.open_file(vec![("Voice".into(), SourceKind::Point)], ListenerSettings::default());
    assert_eq!(path_of(&standalone), (Shape::None, DrawnPoints::default()));
    standalone.mix.sources[0][Path].set((Shape::Circle as u8).into());
    standalone.close_file();
    next_run.load(standalone.save()).unwrap();
    assert_eq!(path_of(&next_run), (Shape::Drawn, points));
}
