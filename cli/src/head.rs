//! Finding the head that the user named.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use earfield_dsp::Hrtf;

use crate::named;

/// A built-in head, or a file.
#[derive(Clone)]
pub enum HeadChoice {
    BuiltIn(&'static str),
    File(PathBuf),
}

impl Default for HeadChoice {
    fn default() -> Self {
        Self::BuiltIn("kemar")
    }
}

impl HeadChoice {
    /// A built-in name wins over a file of that name, which `./` reaches. `locate` turns any other
    /// name into a path.
    pub fn new(name: &Path, locate: impl FnOnce(&Path) -> PathBuf) -> Self {
        let built_in =
            Hrtf::built_in_names().find(|known| name.as_os_str().eq_ignore_ascii_case(known));
        built_in.map_or_else(|| Self::File(locate(name)), Self::BuiltIn)
    }

    /// What to call it in messages.
    pub fn name(&self) -> &Path {
        match self {
            Self::BuiltIn(name) => Path::new(name),
            Self::File(path) => path,
        }
    }

    /// Reads the head, taking its samples to be at `true_rate` if that is given.
    pub fn read(&self, true_rate: Option<f64>) -> Result<Hrtf> {
        let hrtf = match self {
            Self::BuiltIn(name) => Hrtf::built_in(name),
            Self::File(path) if path.extension().is_none() && !path.exists() => {
                let names = Hrtf::built_in_names().collect::<Vec<_>>().join(", ");
                bail!("{}: no such file, and the built-in heads are {names}", path.display())
            }
            Self::File(path) => Hrtf::open(path),
        };
        let relabel = |hrtf: Hrtf| match true_rate {
            Some(rate) => hrtf.with_sample_rate(rate),
            None => Ok(hrtf),
        };
        hrtf.and_then(relabel).with_context(named(self.name()))
    }

    /// [`Self::read`], printing the head's warnings.
    pub fn load(&self, true_rate: Option<f64>) -> Result<Hrtf> {
        let hrtf = self.read(true_rate)?;
        for warning in hrtf.warnings() {
            eprintln!("warning: {}: {warning}", self.name().display());
        }
        Ok(hrtf)
    }
}
