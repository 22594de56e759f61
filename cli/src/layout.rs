//! Finding the loudspeaker layout of a multichannel file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use earfield_dsp::Layout;

use crate::audio::Input;
use crate::named;

/// A standard layout or a JSON file, as the user named it.
#[derive(Clone)]
pub struct LayoutChoice {
    pub name: PathBuf,
    layout: Layout,
}

fn choices() -> String {
    let describe =
        |name| Some(format!("{name} ({} channels)", Layout::named(name).ok()?.channels()));
    Layout::names().filter_map(describe).collect::<Vec<_>>().join(", ")
        + ", or an IEM or SPARTA layout file"
}

impl LayoutChoice {
    pub fn open(name: &Path, locate: impl FnOnce(&Path) -> PathBuf) -> Result<Self> {
        if let Ok(layout) = Layout::named(&name.to_string_lossy()) {
            return Ok(Self { name: name.to_owned(), layout });
        }
        let path = locate(name);
        let looks_like_a_file =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
        ensure!(
            looks_like_a_file || path.exists(),
            "there is no layout '{}': choose from {}",
            name.display(),
            choices()
        );
        let layout = Layout::open(&path).with_context(named(&path))?;
        Ok(Self { name: path, layout })
    }
}

/// The layout that was chosen, or else the one that the file's channel mask or count points to.
pub fn of(input: &Input, choice: Option<&LayoutChoice>) -> Result<Layout> {
    let (path, count) = (input.path().display(), input.channels());
    if let Some(LayoutChoice { name, layout }) = choice {
        let (name, needed) = (name.display(), layout.channels());
        ensure!(
            needed <= count,
            "{path}: it has {count} channels, and the layout {name} needs {needed}"
        );
        let unused = (0..count)
            .filter(|&channel| layout.speakers().iter().all(|speaker| speaker.channel != channel))
            .count();
        if unused > 0 {
            eprintln!(
                "warning: {path}: {unused} of its {count} channels have no speaker in the layout {name}"
            );
        }
        return Ok(layout.clone());
    }
    let mask = input.channel_mask();
    if let Some(layout) =
        Layout::from_channel_mask(mask).filter(|layout| layout.channels() == count)
    {
        return Ok(layout);
    }
    ensure!(
        mask == 0 || count == 2,
        "{path}: its channel mask, {mask:#x}, does not fit its {count} channels; name a layout with --layout: {}",
        choices()
    );
    // Four channels are as likely to be Ambisonics, and eight or ten have two common meanings.
    let name = match count {
        2 => return Ok(Layout::named("stereo")?),
        6 => "5.1",
        12 => "7.1.4",
        24 => "22.2",
        _ => bail!(
            "{path}: it has {count} channels and no channel mask; name a layout with --layout: {}",
            choices()
        ),
    };
    eprintln!(
        "warning: {path}: it has no channel mask, and its {count} channels are taken as {name}"
    );
    Ok(Layout::named(name)?)
}
