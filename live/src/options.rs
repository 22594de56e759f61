//! The flags.

use std::path::PathBuf;

use anyhow::{Error, Result, bail, ensure};
use clap::ArgGroup;
use earfield_flags::SceneFlags;

use crate::deck::MOST_PORTS;
use crate::listener;
use crate::output::OutputKind;
use crate::settings::Settings;
use crate::standalone::Standalone;

const EXAMPLES: &str = "Examples:
  earfield-live film.mkv --sound natural
  earfield-live --ports 7.1 --sources 0
  earfield-live scene.toml --loop --no-window

The manual that came with it has the rest, in docs/live.md.";

/// Plays JACK ports, files and scenes around your head, on headphones.
///
/// Source and Input flags are for FILE, but for --centre, --direct-bass and --roll-off. Those and
/// the others change the settings, as the editor would, so their defaults hold only until
/// something else has been saved.
#[derive(clap::Parser)]
#[command(name = "earfield-live", version, allow_negative_numbers = true, after_long_help = EXAMPLES)]
#[command(group = ArgGroup::new("of_file").args(SceneFlags::ids_needing_a_file()).multiple(true).requires("file"))]
pub struct Options {
    /// An audio or film file, or a scene (.toml), to play in place of the input ports
    pub file: Option<PathBuf>,
    /// Play the file over and over
    #[arg(long = "loop")]
    pub is_looping: bool,
    /// What the first input ports are: none, a bed such as 5.1 or 7.1.4, ambix1 to ambix7, or fuma1 to
    /// fuma3 [default: as last time, or 5.1]
    #[arg(long, value_name = "LAYOUT")]
    ports: Option<String>,
    /// How many ports for loose sources follow those [default: as last time, or 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=64))]
    sources: Option<u8>,
    /// Where the sound goes. Only JACK has input ports
    #[arg(long, value_name = "KIND", default_value = "auto")]
    pub output: OutputKind,
    /// Play on this device: a JACK client, the first of two JACK ports, or one of the system's devices, of
    /// which one is 'default'. A wrong name lists them [default: as last time]
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// Have no window, listen for remote control, and save no settings. It ends with its file, if it has one
    #[arg(long)]
    pub no_window: bool,
    /// Listen for remote control on this UDP port, and not on 4001, 4242 and 9000. The port is not saved
    #[arg(long, value_name = "PORT", value_parser = clap::value_parser!(u16).range(1..))]
    osc_port: Option<u16>,
    /// Take remote control from other machines too
    #[arg(long)]
    allow_lan: bool,
    /// Keep the settings in this file [default: live.json in Earfield's settings folder]
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,
    /// Write the man page and shell completions, for a package
    #[arg(long, hide = true)]
    pub write_manual: Option<PathBuf>,

    #[command(flatten)]
    pub scene: SceneFlags,
}

impl Options {
    /// Changes what was remembered.
    pub fn apply(&self, standalone: &Standalone, settings: &mut Settings) -> Result<()> {
        self.ports
            .as_ref()
            .map(|name| standalone.set_layout(name))
            .transpose()
            .map_err(Error::msg)?;
        if let Some(path) = self.file.as_ref().filter(|path| listener::is_head(path)) {
            bail!("{}: it is a head, and goes after --hrtf", path.display());
        }
        let most = (0..MOST_PORTS)
            .take_while(|&loose| standalone.input_names(loose).len() < MOST_PORTS)
            .count();
        ensure!(
            usize::from(self.sources.unwrap_or(0)) <= most,
            "there are {MOST_PORTS} ports at most, and the layout leaves room for {most} loose sources"
        );
        settings.loose_sources = self.sources.map_or(settings.loose_sources, usize::from);
        // Without a window, nothing could turn a remembered loop off.
        settings.is_looping = self.is_looping || settings.is_looping && !self.no_window;
        if self.no_window || self.osc_port.is_some() || self.allow_lan {
            standalone.listen(self.osc_port, self.allow_lan);
        }
        let listener = listener::settings(&mut self.scene.applied_to(None)?, &self.scene)?;
        match standalone.set_listener(listener).first() {
            Some(fault) => bail!("{fault}"),
            None => Ok(()),
        }
    }
}
