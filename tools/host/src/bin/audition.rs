//! Checks that two builds of the bundles sound the same: `audition record FILE` with one, and then
//! `audition compare FILE` with the other.

use anyhow::{Result, bail, ensure};
use earfield_host::{Bus, Instance, Vst3};

const LIMIT_DB: f64 = -100.0;

/// Six moving sources, near and far, in a room, through each engine on the processor; then one through VST3.
fn play() -> Result<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(1);
    let channels: Vec<Vec<f32>> =
        (0..12).map(|_| (0..12_000).map(|_| random.f32() - 0.5).collect()).collect();
    let mut sound = Vec::new();
    for (engine, form) in
        [("Convolution", "Parallel"), ("Parametric", "Parallel"), ("Parametric", "Chain")]
    {
        let mut plugin = Instance::new()?;
        // A bounce waits for its engine.
        plugin.set_offline()?;
        for (name, text) in
            [("Engine", engine), ("Model Form", form), ("Room Level", "-12"), ("Yaw", "20")]
        {
            plugin.set(name, text)?;
        }
        let ears = plugin.start(48_000.0, 256)?.play(&channels, |plugin, sample| {
            for source in 1..=6_u8 {
                let number = f32::from(source);
                plugin.set(
                    &format!("Source {source} Azimuth"),
                    number * (57.0 + sample as f32 / 500.0),
                )?;
                plugin.set(&format!("Source {source} Elevation"), 19.0 * number - 50.0)?;
                plugin.set(&format!("Source {source} Distance"), number * number / 4.0)?;
            }
            Ok(())
        })?;
        sound.extend(ears.concat());
    }
    let (plugin, mut bus) = (Vst3::new(true)?, channels[..2].to_vec());
    plugin.set("Source 1 Azimuth", 70)?;
    plugin.start(48_000.0, bus[0].len())?;
    plugin.process_in_place(&mut bus, &[Bus::Whole], (0, Bus::Whole))?;
    Ok([sound, bus.concat()].concat())
}

fn main() -> Result<()> {
    match &std::env::args().collect::<Vec<_>>()[1..] {
        [action, path] if action == "record" => Ok(std::fs::write(
            path,
            play()?.iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>(),
        )?),
        [action, path] if action == "compare" => {
            let (recorded, heard) = (std::fs::read(path)?, play()?);
            ensure!(recorded.len() == 4 * heard.len(), "{path} has another length");
            let pairs =
                recorded.as_chunks().0.iter().zip(heard).map(|(&bytes, heard)| {
                    (f64::from(f32::from_le_bytes(bytes)), f64::from(heard))
                });
            let (error, energy) = pairs.fold((0.0, 0.0), |(error, energy), (recorded, heard)| {
                (error + (heard - recorded).powi(2), energy + recorded * recorded)
            });
            let difference_db = 10.0 * (error / energy).log10();
            println!("The two builds differ by {difference_db:.1} dB.");
            ensure!(difference_db < LIMIT_DB, "that is more than {LIMIT_DB} dB");
            Ok(())
        }
        _ => bail!("usage: audition record|compare FILE"),
    }
}
