//! `earfield render`: streams a scene through the renderer into a WAV file.

mod cast;
mod options;
mod prepare;

use anyhow::Result;
use earfield_dsp::{DeviceMonitor, DeviceState, Renderer, Settings};

use self::cast::Cast;
pub use self::options::{Options, within};
use crate::audio::WavOutput;
use crate::head::HeadChoice;
use crate::{pending, progress, scene};

pub fn run(options: &Options) -> Result<()> {
    let is_scene =
        options.input.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    let (scene, mut cast) = if is_scene {
        let scene = scene::read(&options.input)?;
        let cast = Cast::of_scene(&scene)?;
        (scene, cast)
    } else {
        (Default::default(), Cast::of_file(&options.input, options.places_sources())?)
    };
    cast.change_placements(|placement| options.place(placement));
    let choice =
        options.hrtf.as_ref().map_or(scene.head, |name| HeadChoice::new(name, |path| path.into()));
    pending::refuse_to_overwrite(
        &options.output,
        cast.paths().chain([&options.input, choice.name()]),
    )?;

    let mut settings = Settings::new(cast.voices(), options.block as usize);
    settings.engine = options.engine.unwrap_or(scene.engine);
    (settings.devices, settings.threads) = (options.device.clone(), options.threads.into());
    settings.is_offline = true;
    let head = prepare::head(&choice, options, &cast, &mut settings)?;
    let mut renderer = Renderer::new(&head, &settings)?;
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
    let mut tail = renderer.tail_samples() + latency;
    cast.move_to(0, renderer);
    renderer.process(&cast.blocks(), &mut [], &mut []);
    loop {
        let input_len = cast.advance(block)?;
        let len = block.min(input_len + tail);
        if len == 0 {
            return Ok(());
        }
        tail -= len - input_len;
        position += len as u64;
        cast.move_to(position, renderer);
        renderer.process(&cast.blocks(), &mut left[..len], &mut right[..len]);
        let early = latency.min(len);
        latency -= early;
        output.write(&left[early..len], &right[early..len])?;
        progress.inc(input_len as u64);
    }
}
