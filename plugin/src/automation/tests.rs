//! Tests the value that a plugin gets at each sample, from automation as different hosts send it.

use std::ops::Range;

use earfield_project::parameters::SourceParameters;
use proptest::prelude::*;

use super::PointKind::{Line, Step};
use super::*;

const RATE: f64 = 48_000.0;
const AZIMUTH: usize = 0;

/// A part of the song, and the azimuth in degrees that it is played with.
type Part = (Range<usize>, f32);

/// Plays `len` samples of a bounce. `points` gives the song's samples and degrees for a block.
fn bounce(
    kind: PointKind,
    (len, block): (usize, usize),
    points: impl Fn(Range<usize>) -> Vec<(usize, f32)>,
) -> Vec<Part> {
    bounce_with(OwnMotion::None, kind, (len, block), points)
}

fn bounce_with(
    own_motion: OwnMotion,
    kind: PointKind,
    (len, block): (usize, usize),
    points: impl Fn(Range<usize>) -> Vec<(usize, f32)>,
) -> Vec<Part> {
    let source = SourceParameters::new(None);
    let (parameters, mut parts) = (source.all(), Vec::new());
    let mut automation = Automation::new(parameters, RATE, block);
    for offset in (0..len).step_by(block) {
        automation.begin(block);
        for (sample, degrees) in points(offset..offset + block) {
            let (sample, value) = (sample - offset, degrees / 360.0 + 0.5);
            automation.add(Point { parameter: AZIMUTH, kind, sample, value });
        }
        automation.plan(true, own_motion);
        let mut start = 0;
        while start < block {
            let part = automation.next_part(start, block);
            start = part.end;
            parts.push((offset + part.start..offset + part.end, parameters[AZIMUTH].value()));
        }
        automation.finish();
    }
    parts
}

fn steps(steps: &[(usize, f32)]) -> impl Fn(Range<usize>) -> Vec<(usize, f32)> {
    move |block| steps.iter().copied().filter(|step| block.contains(&step.0)).collect()
}

fn on_lines(corners: &[(usize, f32)], sample: usize) -> f32 {
    let next = corners.iter().position(|corner| corner.0 > sample).unwrap();
    let [(start, from), (end, to)] = [corners[next - 1], corners[next]];
    from + (to - from) * (sample - start) as f32 / (end - start) as f32
}

/// As Ardour sends lines: a point at each end of the block, and the corners between.
fn lines(corners: &[(usize, f32)]) -> impl Fn(Range<usize>) -> Vec<(usize, f32)> {
    move |block| {
        let point = |sample| (sample, on_lines(corners, sample));
        [vec![point(block.start)], steps(corners)(block.clone()), vec![point(block.end)]].concat()
    }
}

/// The points of a host that reads the lane every `interval` samples.
fn stairs(corners: &[(usize, f32)], interval: usize) -> impl Fn(Range<usize>) -> Vec<(usize, f32)> {
    move |block| {
        let samples = block.filter(|sample| sample % interval == 0);
        samples.map(|sample| (sample, on_lines(corners, sample))).collect()
    }
}

fn degrees_at(parts: &[Part], sample: usize) -> f32 {
    parts.iter().find(|part| part.0.contains(&sample)).unwrap().1
}

/// The ways in which hosts send the same `corners`, each with how late it can be in samples.
fn from_every_host(corners: &[(usize, f32)]) -> Vec<(Vec<Part>, usize)> {
    let mut all = Vec::new();
    for block in [64, 256, 1024, 4096] {
        all.push((bounce(Line, (24_576, block), lines(corners)), 64));
        all.push((bounce(Step, (24_576, block), stairs(corners, 64)), 64));
        all.push((
            bounce(Step, (24_576, block.min(1024)), stairs(corners, block.min(1024))),
            block.min(1024),
        ));
    }
    all
}

#[test]
fn a_step_is_heard_from_its_sample_even_from_behind_the_head() {
    for block in [64, 100, 4096] {
        let lane =
            [(0, 170.0), (9000, 170.0), (9001, 10.0), (9500, 10.0), (9501, -60.0), (99_999, -60.0)];
        for parts in [
            bounce(Step, (12_288, block), steps(&lane)),
            bounce(Line, (12_288, block), lines(&lane)),
        ] {
            let heard = [9000, 9001, 9500, 9501].map(|sample| degrees_at(&parts, sample).round());
            assert_eq!(heard, [170.0, 10.0, 10.0, -60.0]);
        }
    }
}

#[test]
fn still_values_and_one_value_a_block_are_played_in_whole_blocks() {
    for corners in [[(0, 20.0), (999_999, 20.0)], [(0, 0.0), (192_000, 170.0)]] {
        let parts = bounce(Step, (98_304, 4096), stairs(&corners, 4096));
        assert!(parts.iter().all(|part| part.0.start < 32_768 || part.0.len() == 4096));
    }
}

#[test]
fn steps_to_and_fro_that_fall_on_the_starts_of_blocks_are_no_stairs() {
    let lane: Vec<_> = (0..8).map(|index| (4096 * index, [10.0, 40.0][index % 2])).collect();
    assert_eq!(
        bounce(Step, (32_768, 4096), steps(&lane)),
        bounce(Step, (32_768, 64), steps(&lane))
    );
}

#[test]
fn a_recorded_circle_passes_behind_the_head_in_both_directions() {
    for (side, start, samples) in [
        (1.0, 9000, 1000),
        (-1.0, 9777, 1440),
        (1.0, 9210, 3000),
        (1.0, 9300, 200),
        (1.0, 8500, 4800),
    ] {
        let circle = [(0, 150.0), (start, 176.0), (start + samples, -172.0), (48_000, -100.0)];
        let corners = circle.map(|(sample, degrees)| (sample, side * degrees));
        for (parts, _) in from_every_host(&corners) {
            let passing = parts.iter().filter(|part| (8000..14_000).contains(&part.0.start));
            assert!(passing.map(|part| part.1.abs()).all(|degrees| degrees > 160.0), "{corners:?}");
            assert!((degrees_at(&parts, 20_480) - on_lines(&corners, 20_480)).abs() < 0.5);
        }
    }
}

#[test]
fn a_fast_circle_whose_last_point_is_far_from_the_end_passes_behind_too() {
    let corners = [(0, -50.0), (9600, 150.0), (11_040, -175.0), (48_000, 170.0)];
    let parts = bounce(Line, (16_384, 4096), lines(&corners));
    assert!((9700..11_200).all(|sample| degrees_at(&parts, sample).abs() > 140.0));
}

#[test]
fn a_step_away_from_behind_the_head_is_on_time_after_steps_towards_it() {
    let lane = [(100, 165.0), (4400, 168.0), (8700, 170.0), (13_000, 90.0)];
    for block in [64, 4096] {
        assert_eq!(degrees_at(&bounce(Step, (16_384, block), steps(&lane)), 13_000).round(), 90.0);
    }
}

#[test]
fn ordinary_fast_sweeps_go_where_the_lane_says() {
    for (from, to, samples) in
        [(180.0, -180.0, 4800), (-170.0, 170.0, 9600), (90.0, -90.0, 960), (150.0, -150.0, 1200)]
    {
        let corners = [(0, from), (8192, from), (8192 + samples, to), (48_000, to)];
        for (parts, lateness) in from_every_host(&corners) {
            for (part, degrees) in
                parts.iter().filter(|part| (8192..16_384).contains(&part.0.start))
            {
                let ends =
                    [part.start - lateness, part.end].map(|sample| on_lines(&corners, sample));
                let range = ends[0].min(ends[1]) - 0.01..ends[0].max(ends[1]) + 0.01;
                assert!(range.contains(degrees), "{corners:?} is {degrees} in {part:?}");
            }
        }
    }
}

#[test]
fn a_dash_from_behind_the_head_that_stops_halfway_still_arrives() {
    let corners = [(0, 150.0), (8000, 175.0), (8500, 0.0), (48_000, 0.0)];
    for (parts, lateness) in from_every_host(&corners) {
        assert!(degrees_at(&parts, 8500 + 3 * lateness).abs() < 0.01);
    }
}

#[test]
fn more_points_than_there_is_room_for_still_end_at_the_last() {
    let crowd = |block: Range<usize>| {
        (0..100_000).map(|index| (block.start + index / 2000, (index % 90) as f32)).collect()
    };
    assert_eq!(bounce(Step, (64, 64), crowd).last().unwrap().1.round(), 9.0);
}

proptest! {
    #![proptest_config(crate::seeded_cases(100))]

    #[test]
    fn long_blocks_are_played_in_the_parts_of_short_ones(
        gaps in prop::collection::vec((prop_oneof![1..40_usize, 40..3000_usize], -135..135_i16), 1..20),
        is_line: bool,
    ) {
        let mut corners = vec![(0, 0.0), (1, 30.0)];
        for (gap, degrees) in gaps {
            corners.push((corners[corners.len() - 1].0 + gap, degrees.into()));
        }
        corners.push((999_999, 0.0));
        let [short, long] = [64, 4096].map(|block| match is_line {
            true => bounce(Line, (20_480, block), lines(&corners)),
            false => bounce(Step, (20_480, block), steps(&corners)),
        });
        prop_assert_eq!(short.len(), long.len());
        for (short, long) in short.iter().zip(&long) {
            prop_assert!(short.0 == long.0 && (short.1 - long.1).abs() < 1e-3, "{short:?}, {long:?}");
        }
    }
}

#[test]
fn a_path_keeps_its_fine_grid_under_one_value_a_block_and_the_stairs_become_a_ramp() {
    let one_a_block = |block: Range<usize>| vec![(block.start, block.end as f32 / 1000.0)];
    let parts = bounce_with(OwnMotion::Path, Step, (40_960, 4096), one_a_block);
    assert!(parts.iter().all(|(samples, _)| samples.len() == FINE_GRID));
    for (samples, degrees) in parts.into_iter().filter(|part| part.0.start >= 2 * 4096) {
        assert!((degrees - samples.end as f32 / 1000.0).abs() < 1e-3, "{degrees} at {samples:?}");
    }
}

#[test]
fn an_offsets_ramp_of_steps_is_on_time_in_every_part_and_ends_on_the_hosts_last_value() {
    let source = SourceParameters::new(None);
    let offset = &source[earfield_project::controls::SourceControl::OffsetY];
    let mut automation = Automation::new(std::slice::from_ref(offset), RATE, 441);
    let value_at = |sample: usize| 0.5 + sample.min(3200) as f32 / 1e5;
    for block in (0..4410).step_by(441) {
        automation.begin(441);
        for sample in (block..block + 441).filter(|sample| sample % 100 == 0) {
            automation.add(Point {
                parameter: 0,
                kind: Step,
                sample: sample - block,
                value: value_at(sample),
            });
        }
        automation.plan(true, OwnMotion::None);
        let mut start = 0;
        while start < 441 {
            start = automation.next_part(start, 441).end;
            let sample = block + start - 1;
            // The ramp is known from its third step, and its end only when the next step is overdue.
            if sample >= 300 && !(3200..3300).contains(&sample) {
                assert!((offset.normalised() - value_at(sample)).abs() < 1e-6, "at {sample}");
            }
        }
        automation.finish();
    }
}
