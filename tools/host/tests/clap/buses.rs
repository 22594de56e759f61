//! Buses as hosts really hand them over.

use earfield_host::Bus;
use earfield_measure::{Ears, noise};

use crate::rig::*;

const SETTINGS: &[(&str, &str)] = &[
    ("Input Mode", "Channels"),
    ("Source 1 Azimuth", "30"),
    ("Source 4 Azimuth", "-100"),
    ("Source 63 Elevation", "60"),
];
const SHAPES: [Bus; 5] =
    [Bus::Whole, Bus::OneChannel, Bus::NoChannels, Bus::NullArray, Bus::NullSamples];

fn channels(len: usize) -> Vec<Vec<f32>> {
    (0..64).map(|seed| noise(seed, len)).collect()
}

/// For each shape: all buses but the first, only the first, and all but the last. Then buses left out,
/// and mixtures.
fn layouts() -> Vec<Vec<Bus>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mixture = |_| (0..random.usize(1..=32)).map(|_| SHAPES[random.usize(..5)]).collect();
    let with = |shape, buses: std::ops::Range<usize>| {
        (0..32).map(|bus| if buses.contains(&bus) { shape } else { Bus::Whole }).collect()
    };
    let each =
        SHAPES.into_iter().flat_map(|shape| [1..32, 0..1, 0..31].map(|buses| with(shape, buses)));
    each.chain([1, 2, 31].map(|count| vec![Bus::Whole; count])).chain((0..8).map(mixture)).collect()
}

/// What a kind host hears, with silence where `shapes` have nothing.
fn reference(shapes: &[Bus], len: usize) -> Ears {
    let mut channels = channels(len);
    for (index, channel) in channels.iter_mut().enumerate() {
        if shapes.get(index / 2).is_none_or(|shape| index % 2 >= shape.channels_heard()) {
            channel.fill(0.0);
        }
    }
    play(&mut start(SETTINGS), &channels)
}

fn ears(channels: &[Vec<f32>], bus: usize) -> Ears {
    Ears { left: channels[2 * bus].clone(), right: channels[2 * bus + 1].clone() }
}

/// `process` plays one block in a new instance with [`SETTINGS`], announced as 256 samples long.
fn the_rest_plays(process: impl Fn(&mut [Vec<f32>], &[Bus], (usize, Bus))) {
    let whole = vec![Bus::Whole; 32];
    let odd_blocks = [(whole.clone(), 1, 256), (vec![Bus::Whole, Bus::NullSamples], 0, 3000)];
    for (shapes, output, len) in
        layouts().into_iter().map(|shapes| (shapes, 0, 256)).chain(odd_blocks)
    {
        let mut channels = channels(len);
        process(&mut channels, &shapes, (output, Bus::Whole));
        let difference = ears(&channels, output).difference_db(&reference(&shapes, len));
        assert!(difference < -100.0, "{difference:.1} dB with {shapes:?}");
    }

    let mut channels = channels(256);
    process(&mut channels, &[], (0, Bus::Whole));
    assert_eq!(ears(&channels, 0).peak(), 0.0, "no input is silence, and not what the output held");
    for shape in SHAPES {
        let mut heard = self::channels(256);
        process(&mut heard, &whole, (0, shape));
        let (expected, untouched) = (reference(&whole, 256), self::channels(256));
        for (ear, expected) in expected.both().into_iter().enumerate() {
            let expected = if ear < shape.channels_heard() { expected } else { &untouched[ear] };
            assert_eq!(heard[ear], expected, "an output of {shape:?}");
        }
    }
}

#[test]
fn however_a_clap_host_hands_over_its_buses_the_rest_plays() {
    the_rest_plays(|channels, shapes, output| {
        start(SETTINGS).process_in_place(channels, shapes, output).unwrap()
    });
}

#[test]
fn however_a_vst3_host_hands_over_its_buses_the_rest_plays() {
    the_rest_plays(|channels, shapes, output| {
        start_vst3(true, SETTINGS).process_in_place(channels, shapes, output).unwrap()
    });
}

#[test]
fn a_deactivated_vst3_bus_is_silent_whatever_its_buffers_hold() {
    let (plugin, mut channels) = (start_vst3(true, SETTINGS), channels(256));
    (0..32).for_each(|bus| plugin.activate_input(bus, false).unwrap());
    [1, 31].into_iter().for_each(|bus| plugin.activate_input(bus, true).unwrap());
    plugin.process_in_place(&mut channels, &[Bus::Whole; 32], (0, Bus::Whole)).unwrap();
    let mut heard = [Bus::NoChannels; 32];
    (heard[1], heard[31]) = (Bus::Whole, Bus::Whole);
    assert_same(&ears(&channels, 0), &reference(&heard, 256));
    assert!(plugin.activate_input(32, true).is_err());
}
