//! Photographs the real editor while the plugin plays. It needs an X display.
//!
//! `screenshot OUTPUT.png [SOURCES [WIDTH HEIGHT [SCALE [X Y]]]]`, where X and Y are a point to click.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use earfield_host::{Instance, edited_state};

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
        .context("usage: screenshot OUTPUT.png [SOURCES [WIDTH HEIGHT [SCALE [X Y]]]]")?;
    let numbers =
        std::env::args().skip(2).map(|number| number.parse()).collect::<Result<Vec<u16>, _>>()?;
    let sources = usize::from(numbers.first().copied().unwrap_or(8));
    let scale = numbers.get(3).copied().unwrap_or(1);

    let mut plugin = Instance::new()?;
    let names: serde_json::Map<_, _> =
        (1..=sources).zip(BAND).map(|(number, part)| (number.to_string(), part.0.into())).collect();
    let state = edited_state(&plugin.save()?, |json| {
        json["fields"]["names"] = serde_json::Value::from(names).to_string().into()
    })?;
    plugin.load(&state)?;
    plugin.set("Input Mode", if sources > 32 { "Channels" } else { "Buses" })?;
    let mut playback = plugin.start(RATE, BLOCK)?;
    let window = playback.open_editor(
        scale.into(),
        numbers.get(1..3).map(|size| (size[0] * scale, size[1] * scale)),
    )?;

    let mut random = fastrand::Rng::with_seed(1);
    let noise = |channel: usize| {
        (0..BLOCK).map(|_| (random.f32() - 0.5) * 0.25 / (1 + channel / 2 * 5 % 7) as f32).collect()
    };
    let channels: Vec<Vec<f32>> =
        (0..if sources > 32 { sources } else { 2 * sources }).map(noise).collect();
    playback.feed(&channels, 0);
    let start = Instant::now();
    for block in 0..260 {
        let seconds = (block * BLOCK) as f64 / RATE;
        for source in 0..sources {
            let (_, azimuth, elevation, distance, width, speed) = BAND[source % BAND.len()];
            let round = (source / BAND.len()) as f64;
            let values = [
                azimuth + 47.0 * round + speed * seconds,
                elevation - 6.0 * round,
                distance,
                width,
            ];
            for (name, value) in
                ["Azimuth", "Elevation", "Distance", "Width"].into_iter().zip(values)
            {
                playback.set(&format!("Source {} {name}", source + 1), value)?;
            }
        }
        if let (100, Some([x, y])) = (block, numbers.get(4..6)) {
            Command::new("xdotool")
                .args(
                    format!("mousemove {x} {y} sleep 0.2 click 1 sleep 0.2 mousemove 0 0")
                        .split(' '),
                )
                .spawn()?;
        }
        playback.process(BLOCK)?;
        playback.idle();
        std::thread::sleep(Duration::from_secs_f64(seconds).saturating_sub(start.elapsed()));
    }

    let mut encoder = png::Encoder::new(
        std::fs::File::create(&path)?,
        window.size.0.into(),
        window.size.1.into(),
    );
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(window.pixels()?.as_flattened())?;
    playback.close_editor(window)
}
