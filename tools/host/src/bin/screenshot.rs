//! Photographs a real editor while some tracks play. It needs an X display.
//!
//! `screenshot OUTPUT.png [track|mix|monitor] [TRACKS [WIDTH HEIGHT [SCALE [X Y | key KEY]…]]]`, where each X and Y
//! are a point to click. The editor is the first track's, that of one `Earfield` with as many sources, or that of the
//! tracks' Monitor. With no size, it clicks Start with Natural.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use earfield_host::{Instance, START_WITH_NATURAL};

const USAGE: &str = "usage: screenshot OUTPUT.png [track|mix|monitor] [TRACKS [WIDTH HEIGHT [SCALE [X Y | key KEY]…]]]";
/// How many blocks play before the first click, and after the last.
const BLOCKS: (usize, usize) = (60, 160);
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

/// The commands for xdotool that the pairs of `words` stand for.
fn script(words: &[String]) -> String {
    let steps = words.as_chunks().0.iter().map(|[first, second]| match &**first {
        "key" => format!("key {second} sleep 0.4 "),
        x => format!("mousemove {x} {second} sleep 0.4 click 1 sleep 0.4 "),
    });
    steps.collect::<String>() + "mousemove 0 0"
}

fn main() -> Result<()> {
    let mut words = std::env::args().skip(1).peekable();
    let path = words.next().context(USAGE)?;
    let editor = words.next_if(|word| ["track", "mix", "monitor"].contains(&&**word));
    let is_mix = editor.as_deref() == Some("mix");
    let numbers = words.by_ref().take(4).map(|number| number.parse());
    let numbers = numbers.collect::<Result<Vec<u16>, _>>().context(USAGE)?;
    let count = usize::from(numbers.first().copied().unwrap_or(8));
    let scale = numbers.get(3).copied().unwrap_or(1);
    let size = numbers.get(1..3).map(|size| (size[0] * scale, size[1] * scale));
    let steps = match size {
        Some(_) => words.collect(),
        None => START_WITH_NATURAL.map(|along| along.to_string()).to_vec(),
    };

    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |channel: usize| {
        let level = 0.25 / (1 + channel / 2 * 5 % 7) as f32;
        Vec::from_iter((0..BLOCK).map(|_| (random.f32() - 0.5) * level))
    };
    let channels = Vec::from_iter((0..2 * count).map(&mut noise));
    let mut plugins = Vec::new();
    if is_mix {
        plugins.push_mut(Instance::new()?.start(RATE, BLOCK)?).feed(&channels, 0);
    } else {
        for (index, (name, ..)) in BAND.into_iter().cycle().take(count).enumerate() {
            let track = plugins.push_mut(Instance::track()?.start(RATE, BLOCK)?);
            match index / BAND.len() {
                0 => track.name_track(name)?,
                round => track.name_track(&format!("{name} {}", round + 1))?,
            }
            track.feed(&channels[2 * index..], 0);
        }
    }
    let mut shown = 0;
    if editor.as_deref() == Some("monitor") {
        shown = plugins.len();
        plugins.push_mut(Instance::monitor()?.start(RATE, BLOCK)?).feed(&channels, 0);
    }
    let window =
        plugins.get_mut(shown).context("there are no tracks")?.open_editor(scale.into(), size)?;

    let (start, mut clicking, mut blocks_left) = (Instant::now(), None, BLOCKS.1);
    for block in 0.. {
        let seconds = (block * BLOCK) as f64 / RATE;
        for index in 0..count {
            let (_, azimuth, elevation, distance, width, speed) = BAND[index % BAND.len()];
            let round = (index / BAND.len()) as f64;
            // However long the clicks take, the moving tracks end at the same places.
            let moved = speed * ((BLOCKS.1 - blocks_left + 100) * BLOCK) as f64 / RATE;
            let values = [azimuth + 47.0 * round + moved, elevation - 6.0 * round, distance, width];
            for (name, value) in ["Azimuth", "Elevation", "Distance", "Width"].iter().zip(values) {
                match is_mix {
                    true => plugins[0].set(&format!("Source {} {name}", index + 1), value)?,
                    false => plugins[index].set(name, value)?,
                }
            }
        }
        for plugin in &mut plugins {
            plugin.process(BLOCK)?;
            plugin.idle();
        }
        if block == BLOCKS.0 {
            clicking = Some(Command::new("xdotool").args(script(&steps).split(' ')).spawn()?);
        }
        if let Some(clicking) = &mut clicking
            && clicking.try_wait()?.is_some()
        {
            blocks_left -= 1;
        }
        if blocks_left == 0 {
            break;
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
    plugins[shown].close_editor(window)
}
