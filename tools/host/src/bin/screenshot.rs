//! Photographs the real editor of the first of some tracks while they play. It needs an X display.
//!
//! `screenshot OUTPUT.png [TRACKS [WIDTH HEIGHT [SCALE [X Y]…]]]`, where each X and Y are a point to click.
//! With no size, it clicks Start with Natural.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use earfield_host::{Instance, START_WITH_NATURAL};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 512;

/// Name, azimuth, elevation, distance, width, and degrees a second.
const BAND: [(&str, f64, f64, f64, f64, f64); 8] = [
    ("Vocal", -12.0, 0.0, 0.7, 0.0, 0.0),
    ("Guitar", 52.0, 5.0, 1.6, 0.0, 0.0),
    ("Piano", -48.0, 10.0, 2.2, 44.0, 0.0),
    ("Bass", 16.0, -25.0, 4.0, 0.0, 0.0),
    ("Choir", 178.0, 35.0, 9.0, 70.0, 0.0),
    ("Harp", -60.0, 20.0, 1.0, 0.0, 62.0),
    ("Shaker", -20.0, -15.0, 0.5, 0.0, -38.0),
    ("Bells", -180.0, 58.0, 5.0, 0.0, 24.0),
];

fn main() -> Result<()> {
    let path = std::env::args()
        .nth(1)
        .context("usage: screenshot OUTPUT.png [TRACKS [WIDTH HEIGHT [SCALE [X Y]…]]]")?;
    let numbers =
        std::env::args().skip(2).map(|number| number.parse()).collect::<Result<Vec<u16>, _>>()?;
    let count = usize::from(numbers.first().copied().unwrap_or(8));
    let scale = numbers.get(3).copied().unwrap_or(1);

    let (mut tracks, mut random) = (Vec::new(), fastrand::Rng::with_seed(1));
    for (index, (name, ..)) in BAND.into_iter().cycle().take(count).enumerate() {
        let mut track = Instance::track()?.start(RATE, BLOCK)?;
        track.name_track(&if index < BAND.len() {
            name.into()
        } else {
            format!("{name} {}", 1 + index / BAND.len())
        })?;
        let level = 0.25 / (1 + index * 5 % 7) as f32;
        track.feed(&[0, 1].map(|_| (0..BLOCK).map(|_| (random.f32() - 0.5) * level).collect()), 0);
        tracks.push(track);
    }
    let size = numbers.get(1..3).map(|size| (size[0] * scale, size[1] * scale));
    let window =
        tracks.first_mut().context("there are no tracks")?.open_editor(scale.into(), size)?;

    let points =
        if size.is_some() { numbers.get(4..).unwrap_or_default() } else { &START_WITH_NATURAL };
    let start = Instant::now();
    for block in 0..260 {
        let seconds = (block * BLOCK) as f64 / RATE;
        for (index, track) in tracks.iter_mut().enumerate() {
            let (_, azimuth, elevation, distance, width, speed) = BAND[index % BAND.len()];
            let round = (index / BAND.len()) as f64;
            let values = [
                azimuth + 47.0 * round + speed * seconds,
                elevation - 6.0 * round,
                distance,
                width,
            ];
            for (name, value) in
                ["Azimuth", "Elevation", "Distance", "Width"].into_iter().zip(values)
            {
                track.set(name, value)?;
            }
            track.process(BLOCK)?;
            track.idle();
        }
        if block == 60 {
            let clicks = points
                .as_chunks()
                .0
                .iter()
                .map(|[x, y]| format!("mousemove {x} {y} sleep 0.2 click 1 sleep 0.2 "));
            let script = clicks.collect::<String>() + "mousemove 0 0";
            Command::new("xdotool").args(script.split(' ')).spawn()?;
        }
        std::thread::sleep(Duration::from_secs_f64(seconds).saturating_sub(start.elapsed()));
    }

    let mut encoder = png::Encoder::new(
        std::fs::File::create(&path)?,
        window.size.0.into(),
        window.size.1.into(),
    );
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(window.pixels()?.as_flattened())?;
    tracks[0].close_editor(window)
}
