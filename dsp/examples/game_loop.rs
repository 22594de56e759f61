//! A game loop at 60 Hz: the listener walks past a hum while a bee circles, enters a hall, and swats the bee.
//!
//! `cargo run --release --example game_loop` writes `game_loop.wav`, in real time. A thread stands
//! in for the sound card's callback.

use std::error::Error;
use std::f32::consts::TAU;
use std::thread;
use std::time::{Duration, Instant};

use earfield_dsp::{
    Head, Hrtf, Listener, Orientation, Place, Player, Room, SceneError, Settings, Source,
    SourceKind,
};

const RATE: u32 = 48_000;
const BLOCK: usize = 256;
const SECONDS: f32 = 6.0;

fn main() -> Result<(), Box<dyn Error>> {
    let head = Head::new(&Hrtf::built_in("kemar")?, RATE.into())?;
    let (player, handle) = Player::new(&head, &Settings::new(2, BLOCK))?;
    handle.add(Source::new(0, SourceKind::Point, Place::Position([4.0, 1.0, 0.0])))?;
    let bee = handle.add(Source::new(1, SourceKind::Point, Place::Position([1.0, 0.0, 0.3])))?;
    let audio = thread::spawn(|| sound_card(player));

    let (start, hall) = (Instant::now(), Room::preset("hall")?);
    while !audio.is_finished() {
        let seconds = start.elapsed().as_secs_f32();
        let walked = 1.4 * seconds;
        let (forward, up) = ([1.0, 0.4 * seconds.sin(), 0.0], [0.0, 0.0, 1.0]);
        let mut listener = Listener::default();
        listener.position = [walked, 0.0, 0.0];
        listener.orientation = Orientation::from_forward_and_up(forward, up);
        let (left, ahead) = (2.0 * seconds).sin_cos();
        if walked > 7.0 {
            handle.remove(bee);
        }
        // No block has this frame's listener with the last frame's bee.
        handle.together(|changes| {
            changes.set_listener(listener)?;
            changes.set_room((walked > 5.0).then_some(hall))?;
            match changes.move_to(bee, Place::Position([walked + ahead, left, 0.3])) {
                // The bee has been swatted. The rest of the frame still plays.
                Err(SceneError::StaleSource { .. }) => Ok(()),
                other => other,
            }
        })?;
        thread::sleep(Duration::from_secs(1) / 60);
    }

    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create("game_loop.wav", spec)?;
    let recording = audio.join().map_err(|_| "the audio thread panicked")?;
    recording.into_iter().try_for_each(|sample| writer.write_sample(sample))?;
    Ok(writer.finalize()?)
}

/// Asks for a block whenever a sound card would, and returns the whole recording.
fn sound_card(mut player: Player) -> Vec<f32> {
    let (start, mut recording) = (Instant::now(), vec![0.0; 2 * (SECONDS * RATE as f32) as usize]);
    for (number, frames) in recording.chunks_mut(2 * BLOCK).enumerate() {
        let seconds = |index: usize| (number * BLOCK + index) as f32 / RATE as f32;
        let buzz = |hz: f32| -> [f32; BLOCK] {
            std::array::from_fn(|index| {
                0.1 * (8.0 * (TAU * (hz * seconds(index)).fract()).sin()).tanh()
            })
        };
        player.process_interleaved(&[buzz(60.0), buzz(230.0)], frames);
        thread::sleep(Duration::from_secs_f32(seconds(BLOCK)).saturating_sub(start.elapsed()));
    }
    recording
}
