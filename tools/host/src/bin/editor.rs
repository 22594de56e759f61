//! `editor clap|vst3` shows the editor until standard input ends, for a script to work it. It then tells what
//! the host has heard, as JSON.

use std::time::Duration;

use anyhow::{Result, bail};
use earfield_host::{Call, EditorWindow, Instance, Vst3};

const AZIMUTH: &str = "Source 1 Azimuth";

/// Gives the codes of the keys that reached the host.
fn show(window: &EditorWindow, mut idle: impl FnMut() -> Result<()>) -> Result<Vec<u8>> {
    let (input, mut keys) = (std::thread::spawn(|| std::io::stdin().lines().count()), Vec::new());
    println!("open");
    while !input.is_finished() {
        keys.extend(window.next_key()?.map(|key| key.0));
        idle()?;
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(keys)
}

fn main() -> Result<()> {
    let heard = match std::env::args().nth(1).as_deref() {
        Some("clap") => {
            let mut plugin = Instance::new()?.start(48_000.0, 256)?;
            let window = plugin.open_editor(1.0, None)?;
            let keys = show(&window, || {
                plugin.idle();
                plugin.process(256).map(drop)
            })?;
            plugin.close_editor(window)?;
            serde_json::json!({ "azimuth": plugin.text(AZIMUTH)?, "keys": keys })
        }
        Some("vst3") => {
            let (mut plugin, mut calls) = (Vst3::new(false)?, Vec::new());
            plugin.start(48_000.0, 256)?;
            let window = plugin.open_editor(1.0, false)?;
            let keys = show(&window, || plugin.idle().map(|new| calls.extend(new)))?;
            plugin.close_editor(window)?;
            let has_gesture = calls.contains(&Call::End(plugin.ids[AZIMUTH]));
            serde_json::json!({ "azimuth": plugin.text(AZIMUTH)?, "keys": keys, "has_gesture": has_gesture })
        }
        _ => bail!("usage: editor clap|vst3"),
    };
    println!("{heard}");
    Ok(())
}
