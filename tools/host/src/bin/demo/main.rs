//! Plays a short piece through the real CLAP bundle, with `Earfield Track` on each part and the
//! Natural sound, and writes the sum. It also writes the piece as a scene, for the live program.

mod instruments;
mod scene;
mod score;

use anyhow::{Result, bail};
use earfield_dsp::Sound;
use earfield_host::{Instance, Song, edited_listener};
use serde_json::json;

use crate::instruments::RATE;

/// -1 dBFS.
const PEAK: f32 = 0.89;

/// Gives a saved `listener` the head tone and the room of `sound`.
fn set_sound(listener: &mut serde_json::Value, sound: Sound) {
    listener["listening"]["tone_percent"] = (100.0 * sound.head_tone).into();
    listener["settings"] = sound.room.map_or(json!({}), |room| {
        json!({
            "room_level": room.level_db,
            "room_size": room.size,
            "room_decay": room.decay,
            "room_damping": 100.0 * room.damping,
            "room_pre_delay": room.pre_delay_ms,
        })
    });
}

fn song_at(sample: usize) -> Song {
    let tempo = (60.0 / f64::from(score::BEAT_SECONDS)).round();
    Song { quarters: sample as f64 / f64::from(RATE) * tempo / 60.0, tempo, signature: (4, 4) }
}

fn main() -> Result<()> {
    let [_, path, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("usage: demo OUTPUT.wav FOLDER")
    };
    let parts = score::parts();
    let mut tracks = parts.iter().map(|_| Instance::track()).collect::<Result<Vec<_>>>()?;
    // Head tone and room are set once, for the scene.
    let state =
        edited_listener(&tracks[0].save()?, |listener| set_sound(listener, Sound::NATURAL))?;
    tracks[0].load(&state)?;

    let mut mix = [0, 1].map(|_| vec![0.0; parts[0].channels[0].len()]);
    for (track, part) in tracks.into_iter().zip(&parts) {
        let mut playback = track.start(RATE.into(), 256)?;
        playback.set("Width", 0)?;
        playback.set("Centre", 100.0 * Sound::NATURAL.centre)?;
        if let Some(path) = &part.path {
            path.settings.iter().try_for_each(|(name, text)| playback.set(name, text))?;
            playback.set("Doppler", path.doppler)?;
        }
        let ears = playback.play(&part.channels, |plugin, sample| {
            plugin.stamp_song(0, song_at(sample), 0.0);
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
    let scene = scene::write(folder.as_ref(), &parts, gain)?;

    println!("Wrote {path}: {:.0} seconds, for headphones.", left.len() as f32 / RATE);
    for (track, part) in (1..).zip(&parts) {
        println!("  track {track}: {}", part.description);
    }
    println!("To hear it and see it move: cargo xtask live {}", scene.display());
    Ok(())
}
