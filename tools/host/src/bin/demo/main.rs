//! Plays a short piece through the real CLAP bundle, with `Earfield Track` on each part,
//! and writes the sum. It also writes the piece as a scene, for the live program.

mod instruments;
mod scene;
mod score;

use anyhow::{Result, bail};
use earfield_host::{Instance, edited_listener};

use crate::instruments::RATE;

/// -1 dBFS.
const PEAK: f32 = 0.89;
/// Its level in dB, its size and its decay.
const ROOM: [f32; 3] = [-14.0, 12.0, 1.3];

fn main() -> Result<()> {
    let [_, path, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("usage: demo OUTPUT.wav FOLDER")
    };
    let parts = score::parts();
    let mut tracks = parts.iter().map(|_| Instance::track()).collect::<Result<Vec<_>>>()?;
    // The room is set once, for the scene.
    let state = edited_listener(&tracks[0].save()?, |listener| {
        for (key, value) in ["room_level", "room_size", "room_decay"].into_iter().zip(ROOM) {
            listener["settings"][key] = value.into();
        }
    })?;
    tracks[0].load(&state)?;

    let mut mix = [0, 1].map(|_| vec![0.0; parts[0].channels[0].len()]);
    for (track, part) in tracks.into_iter().zip(&parts) {
        let mut playback = track.start(RATE.into(), 256)?;
        playback.set("Width", 0)?;
        let ears = playback.play(&part.channels, |plugin, sample| {
            (part.automation)(score::bars_at(sample))
                .into_iter()
                .try_for_each(|(name, value)| plugin.set(name, value))
        })?;
        for (sum, ear) in mix.iter_mut().zip(ears) {
            sum.iter_mut().zip(ear).for_each(|(sum, sample)| *sum += sample);
        }
    }
    let [left, right] = mix;

    let gain =
        PEAK / left.iter().chain(&right).fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    scene::write_wav(path.as_ref(), &[&left, &right], gain)?;
    let scene = scene::write(folder.as_ref(), &parts, ROOM, gain)?;

    println!("Wrote {path}: {:.0} seconds, for headphones.", left.len() as f32 / RATE);
    for (track, part) in (1..).zip(&parts) {
        println!("  track {track}: {}", part.description);
    }
    println!("To hear it and see it move: cargo xtask live {}", scene.display());
    Ok(())
}
