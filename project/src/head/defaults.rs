//! The head, the headphones and the sound that new projects start with, stored in the user's settings folder.

use std::error::Error;
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::attachment::SavedAttachment;
use super::{HeadSlot, SavedHead};
use crate::folders::{UserFolder, write_whole};
use crate::sounds::NamedSound;

#[derive(Default, Deserialize, Serialize)]
struct Saved {
    head: Option<SavedHead>,
    headphones: Option<SavedAttachment>,
    /// The name of a built-in sound. Without one, a new project offers the choice.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sound: Option<String>,
}

pub struct Defaults(pub PathBuf);

impl Default for Defaults {
    fn default() -> Self {
        let usual = || Some(UserFolder::Settings.path()?.join("defaults.json"));
        Self(
            std::env::var_os("EARFIELD_DEFAULTS")
                .map(PathBuf::from)
                .or_else(usual)
                .unwrap_or_default(),
        )
    }
}

impl Defaults {
    /// Loads the head and the headphones into a new project's `slot`. The error is a message for the user.
    pub fn apply(&self, slot: &HeadSlot) -> Result<(), String> {
        let apply = || -> Result<(), Box<dyn Error>> {
            let Saved { head, headphones, .. } = self.read()?;
            let (heads, headphones) = (
                head.map(|head| head.open_all()).transpose()?,
                headphones.map(|file| file.open()).transpose()?,
            );
            heads.into_iter().for_each(|heads| slot.load(heads));
            slot.set_sound(slot.sound().changed(|sound| sound.headphones = headphones));
            Ok(())
        };
        apply().map_err(|cause| self.did_not_open(cause))
    }

    /// The sound that new projects start with, if the user has chosen one.
    pub fn sound(&self) -> Result<Option<NamedSound>, String> {
        let find = |name: String| {
            let sound = NamedSound::built_in().into_iter().find(|sound| sound.is_called(&name));
            sound.ok_or_else(|| self.did_not_open(format!("no sound is called '{name}'")))
        };
        self.read().map_err(|cause| self.did_not_open(cause))?.sound.map(find).transpose()
    }

    /// `sound` is a built-in one. With `None`, new projects offer the choice again.
    pub fn keep_sound(&self, sound: Option<&NamedSound>) -> Result<(), String> {
        self.change(|saved| saved.sound = sound.map(|sound| sound.name.to_lowercase()))
    }

    fn did_not_open(&self, cause: impl Display) -> String {
        format!("Your defaults in {} did not open: {cause}.", self.0.display())
    }

    pub fn keep_head(&self, slot: &HeadSlot) -> Result<(), String> {
        if slot.get() != slot.get().savable() {
            return Err("A fitted model cannot be the default head.".into());
        }
        self.change(|saved| saved.head = Some(SavedHead::of(&slot.get(), Vec::new())))
    }

    pub fn keep_headphones(&self, slot: &HeadSlot) -> Result<(), String> {
        self.change(|saved| saved.headphones = slot.sound().headphones.map(|file| file.save(true)))
    }

    fn read(&self) -> Result<Saved, Box<dyn Error>> {
        match std::fs::read(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Saved::default()),
            bytes => Ok(serde_json::from_slice(&bytes?)?),
        }
    }

    /// An old file that cannot be read may hold the other defaults, so it is kept under a new name.
    fn change(&self, change: impl FnOnce(&mut Saved)) -> Result<(), String> {
        let write = || -> Result<(), Box<dyn Error>> {
            let mut saved = self.read().or_else(|_| {
                std::fs::copy(&self.0, self.0.with_extension("json.bak")).map(|_| Saved::default())
            })?;
            change(&mut saved);
            Ok(write_whole(&self.0, &serde_json::to_vec(&saved)?)?)
        };
        write()
            .map_err(|cause| format!("The default was not saved in {}: {cause}.", self.0.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_read_is_kept_when_a_default_is_saved() {
        let folder = tempfile::tempdir().unwrap();
        let (defaults, slot) = (Defaults(folder.path().join("defaults.json")), HeadSlot::default());
        std::fs::write(&defaults.0, "{\"headphones\":").unwrap();
        assert!(defaults.apply(&slot).unwrap_err().contains("did not open"));

        defaults.keep_head(&slot).unwrap();
        assert_eq!(defaults.apply(&slot), Ok(()));
        let kept = std::fs::read_to_string(folder.path().join("defaults.json.bak"));
        assert_eq!(kept.unwrap(), "{\"headphones\":");
    }
}
