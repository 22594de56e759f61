//! Finds and reads the head (HRTF set or fitted model) that the user named, and a headphone correction.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use earfield_dsp::{Head, Headphones, Hrtf, Model};

use crate::{Warning, named};

/// A built-in head, or a file.
#[derive(Clone)]
pub enum HeadChoice {
    /// The name of a head that is compiled in.
    BuiltIn(&'static str),
    /// A SOFA file or a fitted model.
    File(PathBuf),
}

impl Default for HeadChoice {
    fn default() -> Self {
        Self::BuiltIn("kemar")
    }
}

impl HeadChoice {
    /// A built-in name wins over a file of the same name; write `./name` for the file. `locate` turns any other
    /// name into a path.
    pub fn new(name: &Path, locate: impl FnOnce(&Path) -> PathBuf) -> Self {
        let built_in =
            Hrtf::built_in_names().find(|known| name.as_os_str().eq_ignore_ascii_case(known));
        built_in.map_or_else(|| Self::File(locate(name)), Self::BuiltIn)
    }

    /// The head's name in messages.
    pub fn name(&self) -> &Path {
        match self {
            Self::BuiltIn(name) => Path::new(name),
            Self::File(path) => path,
        }
    }

    /// Reads the file as a fitted model. Returns `None` for a built-in head or any other kind of file.
    pub fn stored_model(&self) -> Result<Option<Model>> {
        let Self::File(path) = self else { return Ok(None) };
        let mut start = [0; 8];
        let is_readable = path.is_file()
            && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
        let is_model = is_readable && Model::recognises(&start);
        is_model.then(|| Model::open(path)).transpose().with_context(named(path))
    }

    /// Fails for a name with no extension that is not a file: it is probably a misspelt built-in head.
    pub fn ensure_known(&self) -> Result<()> {
        match self {
            Self::File(path) if path.extension().is_none() && !path.exists() => {
                let names = Hrtf::built_in_names().collect::<Vec<_>>().join(", ");
                bail!("{}: no such file, and the built-in heads are {names}", path.display())
            }
            _ => Ok(()),
        }
    }

    /// Reads the measurements. `true_rate` replaces the sample rate that the file states.
    pub fn load(&self, true_rate: Option<f64>) -> Result<Hrtf> {
        if self.stored_model()?.is_some() {
            bail!(
                "{}: it is a fitted model, and this needs a measured head",
                self.name().display()
            );
        }
        self.ensure_known()?;
        let hrtf = match self {
            Self::BuiltIn(name) => Hrtf::built_in(name),
            Self::File(path) => Hrtf::open(path),
        };
        let relabel = |hrtf: Hrtf| match true_rate {
            Some(rate) => hrtf.with_sample_rate(rate),
            None => Ok(hrtf),
        };
        hrtf.and_then(relabel).with_context(named(self.name()))
    }
}

/// `head` with the headphone correction in the file `headphones`, if one is given.
pub fn with_headphones(
    head: &Head,
    headphones: Option<&Path>,
    warnings: &mut Vec<Warning>,
) -> Result<Head> {
    let Some(path) = headphones else { return Ok(head.clone()) };
    let headphones = Headphones::open(path).with_context(named(path))?;
    warnings.extend(headphones.warnings().iter().map(|text| Warning::new(path, text)));
    head.with_headphones(Some(&headphones)).with_context(named(path))
}
