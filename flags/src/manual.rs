//! Man pages and shell completions, from a program's own flags.

use std::fs;
use std::path::Path;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;
use earfield_dsp::{Room, Sound};

const ENGINES: [&str; 5] =
    ["auto", "convolution", "parametric", "convolution-gpu", "parametric-gpu"];

/// Writes the man pages and completions of `command` under `folder`, laid out as a system's `share` folder is.
pub fn write_manual(mut command: clap::Command, folder: &Path) -> Result<()> {
    let name = command.get_name().to_owned();
    for (shell, inside, file) in [
        (Shell::Bash, "bash-completion/completions", name.clone()),
        (Shell::Zsh, "zsh/vendor-completions", format!("_{name}")),
        (Shell::Fish, "fish/vendor_completions.d", format!("{name}.fish")),
        (Shell::PowerShell, "powershell", format!("{name}.ps1")),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut with_choices(command.clone()), &name, &mut script);
        fs::create_dir_all(folder.join(inside))?;
        fs::write(folder.join(inside).join(file), script)?;
    }
    command = command.disable_help_subcommand(true);
    fs::create_dir_all(folder.join("man/man1"))?;
    Ok(clap_mangen::generate_to(command, folder.join("man/man1"))?)
}

/// Adds the values of `--sound`, `--room` and `--engine` for completion. clap does not know them, because the
/// library parses those flags, with better messages.
fn with_choices(command: clap::Command) -> clap::Command {
    command.mut_subcommands(with_choices).mut_args(|flag| match flag.get_long() {
        Some("sound") => flag.value_parser(PossibleValuesParser::new(Sound::preset_names())),
        Some("room") => flag.value_parser(PossibleValuesParser::new(Room::preset_names())),
        Some("engine") => flag.value_parser(ENGINES),
        _ => flag,
    })
}
