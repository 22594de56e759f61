//! `editor clap|vst3 [SETTING=VALUE…]` shows the editor until standard input ends, for a script to work it. It
//! then tells what the host has heard, as JSON.
//!
//! | Setting | Value |
//! |---|---|
//! | `before`, `after` | The scale that the plugin is told before its editor is in the window, and after |
//! | `awareness` | On Windows, the process's DPI awareness: 0 for none, 1 for the system's, 2 for each monitor's |
//! | `hide` | None. At the end a CLAP host hides its window, and tells the output's peak before and after |

use std::time::Duration;

use anyhow::{Result, bail};
use earfield_host::{Call, EditorWindow, Instance, Playback, Vst3, Vst3View};
use serde_json::{Value, json};

const AZIMUTH: &str = "Source 1 Azimuth";

fn setting(name: &str) -> Result<Option<f32>> {
    let value = |word: String| Some(word.strip_prefix(name)?.strip_prefix('=')?.parse());
    Ok(std::env::args().find_map(value).transpose()?)
}

/// Gives the codes of the keys that reached the host, and the sizes of both windows at the end.
fn show(window: &EditorWindow, mut idle: impl FnMut() -> Result<()>) -> Result<Value> {
    let (input, mut keys) = (std::thread::spawn(|| std::io::stdin().lines().count()), Vec::new());
    println!("open");
    while !input.is_finished() {
        keys.extend(window.next_key()?.map(|key| key.0));
        idle()?;
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(json!({ "keys": keys, "host_size": window.size, "editor_size": window.editor_size()? }))
}

/// Plays two seconds with no input, and gives the output's peak in the last.
fn settled_peak(plugin: &mut Playback, window: &EditorWindow) -> Result<f32> {
    let mut peaks = [0.0_f32; 2];
    for peak in &mut peaks {
        window.next_key()?;
        for _ in 0..200 {
            let [left, _] = plugin.process(240)?;
            *peak = left.iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
            std::thread::sleep(Duration::from_millis(5));
        }
    }
    Ok(peaks[1])
}

fn clap() -> Result<Value> {
    let mut plugin = Instance::new()?.start(48_000.0, 256)?;
    let mut window = plugin.open_editor(setting("before")?.unwrap_or(1.0).into(), None)?;
    if let Some(scale) = setting("after")? {
        plugin.rescale_editor(&mut window, scale.into())?;
    }
    let mut heard = show(&window, || {
        plugin.idle();
        plugin.process(256).map(drop)
    })?;
    if std::env::args().any(|word| word == "hide") {
        heard["visible_peak"] = settled_peak(&mut plugin, &window)?.into();
        window.set_visible(false)?;
        heard["hidden_peak"] = settled_peak(&mut plugin, &window)?.into();
    }
    plugin.close_editor(window)?;
    heard["azimuth"] = plugin.text(AZIMUTH)?.into();
    Ok(heard)
}

fn vst3() -> Result<Value> {
    let (plugin, mut calls) = (Vst3::new(cfg!(unix))?, Vec::new());
    plugin.start(48_000.0, 256)?;
    let view = Vst3View::new(&plugin)?;
    if let Some(scale) = setting("before")? {
        view.set_scale(scale)?;
    }
    let mut window = view.attach()?;
    if let Some(scale) = setting("after")?
        && let Some(size) = view.set_scale(scale)?
    {
        window.resize(size)?;
    }
    let mut heard = show(&window, || plugin.idle().map(|new| calls.extend(new)))?;
    view.remove(window)?;
    heard["azimuth"] = plugin.text(AZIMUTH)?.into();
    heard["has_gesture"] = calls.contains(&Call::End(plugin.ids[AZIMUTH])).into();
    Ok(heard)
}

fn main() -> Result<()> {
    #[cfg(windows)]
    if let Some(awareness) = setting("awareness")? {
        earfield_host::set_dpi_awareness(awareness as i32)?;
    }
    let heard = match std::env::args().nth(1).as_deref() {
        Some("clap") => clap()?,
        Some("vst3") => vst3()?,
        _ => bail!("usage: editor clap|vst3 [before=SCALE] [after=SCALE] [awareness=0|1|2] [hide]"),
    };
    println!("{heard}");
    Ok(())
}
