//! What a scene costs as tracks, against the same scene in one instance.

use anyhow::Result;
use cpu_time::ThreadTime;
use earfield_dsp::percentile;
use earfield_host::{ClapId, Instance, Playback, edited_listener};
use earfield_measure::noise;

use crate::plugin::resident_megabytes;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 256;
const TRACKS: usize = 32;
const SLICE_BLOCKS: usize = 32;

/// An instance, and the ids of its sources' azimuths.
type Mover = (Playback, Vec<ClapId>);

fn tracks(layout: &str) -> Result<Vec<Mover>> {
    let track = |_| {
        let mut track = Instance::track()?;
        track.select_layout(layout)?;
        let state = edited_listener(&track.save()?, |listener| {
            listener["settings"]["room_level"] = (-10).into()
        })?;
        track.load(&state)?;
        let azimuth = track.id("Azimuth")?;
        Ok((track.start(RATE, BLOCK)?, vec![azimuth]))
    };
    (0..TRACKS).map(track).collect()
}

fn one_instance(input_mode: &str) -> Result<Vec<Mover>> {
    let mut whole = Instance::new()?.start(RATE, BLOCK)?;
    for (name, text) in
        [("Engine", "Convolution"), ("Room Level", "-10"), ("Input Mode", input_mode)]
    {
        whole.set(name, text)?;
    }
    (1..=TRACKS).try_for_each(|source| whole.set(&format!("Source {source} Width"), 60))?;
    let azimuths = (1..=TRACKS)
        .map(|source| whole.id(&format!("Source {source} Azimuth")))
        .collect::<Result<_>>()?;
    Ok(vec![(whole, azimuths)])
}

pub fn against_one_instance() -> Result<()> {
    let channels: Vec<_> = (0..2 * TRACKS as u64).map(|seed| noise(seed, BLOCK)).collect();
    // Later tracks would fit in memory that earlier ones have freed, so this comes first.
    let mut scenes = Vec::new();
    for _ in 0..2 {
        let before = resident_megabytes()?;
        let mut scene = tracks("Stereo")?;
        scene.iter_mut().for_each(|(track, _)| track.feed(&channels, 0));
        slice_percent(&mut scene, 0)?;
        scenes.push((scene, (resident_megabytes()? - before) / TRACKS as f64));
    }
    println!("each further track adds {:.2} MB", scenes[1].1);
    drop(scenes);

    for (layout, input_mode, width) in [("Mono", "Channels", 1), ("Stereo", "Buses", 2)] {
        let mut scenes =
            [one_instance(input_mode)?, tracks(layout)?, tracks(layout)?, tracks(layout)?];
        scenes[3].iter_mut().for_each(|(_, azimuths)| azimuths.clear());
        for (playback, _) in scenes[..2].iter_mut().flatten() {
            playback.feed(&channels[..width * TRACKS], 0);
        }
        let mut slices = [const { Vec::new() }; 4];
        for slice in 0..150 {
            for (scene, slices) in scenes.iter_mut().zip(&mut slices) {
                slices.push(slice_percent(scene, slice)?);
            }
        }
        let [whole, playing, automated, silent] =
            slices.map(|mut slices| percentile(&mut slices, 50.0));
        println!(
            "{layout}, {TRACKS} moving sources with the room: one instance {whole:.2} % of a core, tracks {playing:.2} % ({:.1} times); a silent track costs {:.3} of a playing one, and {:.3} while it is moved",
            playing / whole,
            silent / playing,
            automated / playing
        );
    }
    Ok(())
}

/// The share of a core that `scene` takes for some blocks, with every source circling.
fn slice_percent(scene: &mut [Mover], slice: usize) -> Result<f64> {
    let clock = ThreadTime::now();
    for block in (slice * SLICE_BLOCKS..).take(SLICE_BLOCKS) {
        let mut turns = (block * BLOCK) as f64 / RATE / 4.0;
        for (playback, azimuths) in &mut *scene {
            for azimuth in azimuths {
                turns += 1.0 / TRACKS as f64;
                playback.set_by_id(*azimuth, turns.fract());
            }
            playback.process(BLOCK)?;
        }
    }
    Ok(100.0 * clock.elapsed().as_secs_f64() * RATE / (SLICE_BLOCKS * BLOCK) as f64)
}
