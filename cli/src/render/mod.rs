//! `earfield render`: streams a scene through the renderer into a WAV file.

mod cast;
mod options;
mod prepare;

use anyhow::Result;
use earfield_dsp::{DeviceMonitor, DeviceState, Orientation, Renderer, Settings};

use self::cast::Cast;
pub use self::options::{Options, within};
use crate::audio::WavOutput;
use crate::{pending, progress};

pub fn run(options: &Options) -> Result<()> {
    let scene = options.scene()?;
    pending::refuse_to_overwrite(&options.output, scene.paths().chain([options.input.as_path()]))?;
    let mut cast = Cast::new(&scene)?;

    let mut settings = Settings::new(cast.voices(), options.block as usize);
    settings.engine = scene.engine;
    (settings.devices, settings.threads) = (options.device.clone(), options.threads.into());
    settings.is_offline = true;
    let head = prepare::head(&scene.head, options, &cast, &mut settings)?;
    let mut renderer = Renderer::new(&head, &settings)?;
    let [yaw, pitch, roll] = scene.head_angles.map(|degrees| (degrees % 360.0) as f32);
    renderer.set_orientation(Orientation::new(yaw, pitch, roll));
    renderer.set_room(scene.room);
    renderer.set_diffuse_field_eq(!options.no_eq);

    let mut output = WavOutput::create(&options.output, cast.sample_rate())?;
    stream(&mut cast, &mut renderer, settings.block, &mut output)?;
    if let Some(DeviceState::Failed(cause)) = renderer.device_monitor().map(DeviceMonitor::state) {
        eprintln!("warning: {cause}; the processor finished the render");
    }
    let peak_db = 20.0 * output.finish()?.log10();
    if peak_db > 0.0 {
        let output = options.output.display();
        eprintln!(
            "warning: {output}: the peak is {peak_db:+.1} dBFS; the file holds it, but playback may clip"
        );
    }
    Ok(())
}

/// Renders until the longest input and the renderer's tail have passed, leaving out its latency.
fn stream(
    cast: &mut Cast,
    renderer: &mut Renderer,
    block: usize,
    output: &mut WavOutput,
) -> Result<()> {
    let progress = progress::bar("Rendering", cast.frames());
    let (mut left, mut right) = (vec![0.0; block], vec![0.0; block]);
    let (mut position, mut latency) = (0, renderer.latency_samples());
    let mut tail_played = 0;
    cast.move_to(0, renderer);
    renderer.process(&cast.blocks(), &mut [], &mut []);
    loop {
        let input_len = cast.advance(block)?;
        // The tail depends on where the sources are, so it is asked for when the input has ended.
        let tail = if input_len < block {
            renderer.tail_samples() + renderer.latency_samples()
        } else {
            0
        };
        let len = block.min(input_len + tail.saturating_sub(tail_played));
        if len == 0 {
            return Ok(());
        }
        tail_played += len - input_len;
        position += len as u64;
        cast.move_to(position, renderer);
        renderer.process(&cast.blocks(), &mut left[..len], &mut right[..len]);
        let early = latency.min(len);
        latency -= early;
        output.write(&left[early..len], &right[early..len])?;
        progress.inc(input_len as u64);
    }
}
