//! Renders a WAV file offline, with its first channel circling the head once in eight seconds.
//!
//! `cargo run --release --example render_file -- IN.wav OUT.wav`

use std::error::Error;

use earfield_dsp::{
    Direction, Head, Hrtf, Place, Player, Room, Scene, Settings, Source, SourceKind,
};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

const BLOCK: usize = 256;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, output] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: render_file IN.wav OUT.wav".into());
    };
    let mut reader = WavReader::open(input)?;
    let spec = reader.spec();
    let full_scale = 2.0_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: Result<Vec<f32>, _> = match spec.sample_format {
        SampleFormat::Float => reader.samples().collect(),
        SampleFormat::Int => {
            reader.samples::<i32>().map(|x| x.map(|x| x as f32 / full_scale)).collect()
        }
    };
    let mut mono: Vec<f32> = samples?.into_iter().step_by(spec.channels.into()).collect();

    let (rate, room) = (spec.sample_rate as f32, Room::preset("studio")?);
    let head = Head::new(&Hrtf::built_in("kemar")?, rate.into())?;
    let (mut player, _) = Player::new(&head, &Settings::new(1, BLOCK))?;
    let mut scene = Scene::default();
    scene.room = Some(room);
    scene.sources.push(Source::new(0, SourceKind::Point, Place::default()));
    mono.resize(mono.len() + (room.tail_seconds() * rate) as usize, 0.0);

    let stereo =
        WavSpec { channels: 2, bits_per_sample: 32, sample_format: SampleFormat::Float, ..spec };
    let mut writer = WavWriter::create(output, stereo)?;
    for (number, block) in mono.chunks(BLOCK).enumerate() {
        let azimuth = 45.0 * (number * BLOCK) as f32 / rate;
        scene.sources[0].place = Place::Angles(Direction::new(azimuth, 0.0), 1.5);
        player.set_scene(&scene);
        let frames = &mut [0.0; 2 * BLOCK][..2 * block.len()];
        player.process_interleaved(&[block], frames);
        frames.iter().try_for_each(|&sample| writer.write_sample(sample))?;
    }
    Ok(writer.finalize()?)
}
