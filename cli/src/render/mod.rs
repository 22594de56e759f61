//! `earfield render`: streams a scene through a player into a file.

mod options;
mod prepare;

use anyhow::Result;
use earfield_dsp::{DeviceMonitor, DeviceState, Player, Scene, Settings};
use earfield_media::{Inputs, Output, OutputOptions, refuse_to_overwrite};
use earfield_project::controls::SourceControl::{Centre, Doppler, Tone};
use earfield_project::frontal_room::{WARNING, has_source_behind};

pub use self::options::Options;
use crate::warnings::{printing_warnings, warn};
use crate::{output, progress};

/// The most samples between two places on a straight line: 27 cm at 50 m/s and 48 kHz.
const LONGEST_BLOCK_ON_A_LINE: usize = 256;

pub fn run(options: &Options) -> Result<()> {
    let scene = options.scene.applied_to(Some(&options.input))?;
    refuse_to_overwrite(&options.output, scene.paths().chain([options.input.as_path()]))?;
    let mut inputs = printing_warnings(|warnings| Inputs::open(&scene, None, 0.0, warnings))?;

    let longest = if inputs.has_straight_lines() { LONGEST_BLOCK_ON_A_LINE } else { usize::MAX };
    let mut settings = Settings::new(inputs.channels(), longest.min(options.block as usize));
    settings.engine = scene.engine;
    settings.devices = options.device.clone();
    settings.threads = options.threads.map_or_else(|| threads_for(settings.sources), usize::from);
    (settings.is_offline, settings.highest_field_order) = (true, inputs.highest_field_order());
    // Each takes time or memory to prepare.
    (settings.plays_centre, settings.plays_source_tone) = (inputs.uses(Centre), inputs.uses(Tone));
    settings.plays_doppler = inputs.uses(Doppler);
    let (head, mut frontal_room) = prepare::head(&scene, options, &inputs, &mut settings)?;
    let (mut player, _) = Player::new(&head, &settings)?;
    for reason in player.renderer().device_monitor().map_or(&[][..], DeviceMonitor::skipped) {
        eprintln!("warning: a device is skipped ({reason})");
    }

    let output_options = OutputOptions {
        bits: options.bits,
        lufs: options.loudness,
        has_limiter: options.limit,
        may_never_end: inputs.may_never_end(),
    };
    let mut output = output::create(&options.output, inputs.sample_rate(), output_options)?;
    let warn_once = |scene: &Scene| {
        if let Some(path) = frontal_room.take_if(|_| has_source_behind(scene)) {
            warn(path, WARNING);
        }
    };
    stream(&mut inputs, &mut player, settings.block, &mut output, warn_once)?;
    if let Some(DeviceState::Failed(cause)) =
        player.renderer().device_monitor().map(DeviceMonitor::state)
    {
        eprintln!("warning: {cause}; the processor finished the render");
    }
    output::finish(output)
}

/// With fewer sources each, threads would spend longer on meeting than they save.
fn threads_for(sources: usize) -> usize {
    (sources / 64).clamp(1, std::thread::available_parallelism().map_or(1, usize::from))
}

/// Renders until the longest input and the renderer's tail have passed, leaving out its latency. Calls `watch` with
/// the scene of each block.
fn stream(
    inputs: &mut Inputs,
    player: &mut Player,
    block: usize,
    output: &mut Output,
    mut watch: impl FnMut(&Scene),
) -> Result<()> {
    let progress = progress::bar("Rendering", inputs.frames());
    let (mut left, mut right) = (vec![0.0; block], vec![0.0; block]);
    let (mut position, mut latency) = (0, player.renderer().latency_samples());
    let mut tail_played = 0;
    player.set_scene(inputs.scene_at(0));
    player.process(&inputs.blocks(), &mut [], &mut []);
    loop {
        let input_len = printing_warnings(|warnings| inputs.advance(block, warnings))?;
        // The tail depends on where the sources are, so it is asked for when the input has ended.
        let tail = if input_len < block {
            player.renderer().tail_samples() + player.renderer().latency_samples()
        } else {
            0
        };
        let len = block.min(input_len + tail.saturating_sub(tail_played));
        if len == 0 {
            return Ok(());
        }
        tail_played += len - input_len;
        position += len as u64;
        let scene = inputs.scene_at(position);
        watch(scene);
        player.set_scene(scene);
        player.process(&inputs.blocks(), &mut left[..len], &mut right[..len]);
        let early = latency.min(len);
        latency -= early;
        output.write(&left[early..len], &right[early..len])?;
        progress.inc(input_len as u64);
    }
}
