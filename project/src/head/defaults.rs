//! The head and the headphones that new projects start with, stored in the user's settings folder.

use std::error::Error;
use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::attachment::SavedAttachment;
use super::{HeadSlot, SavedHead};
use crate::folders::UserFolder;

#[derive(Default, Deserialize, Serialize)]
struct Saved {
    head: Option<SavedHead>,
    headphones: Option<SavedAttachment>,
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
    /// Loads the defaults into a new project's `slot`. The error is a message for the user.
    pub fn apply(&self, slot: &HeadSlot) -> Result<(), String> {
        let apply = || -> Result<(), Box<dyn Error>> {
            let Saved { head, headphones } = self.read()?;
            let (heads, headphones) = (
                head.map(|head| head.open_all()).transpose()?,
                headphones.map(|file| file.open()).transpose()?,
            );
            heads.into_iter().for_each(|heads| slot.load(heads));
            slot.set_sound(slot.sound().changed(|sound| sound.headphones = headphones));
            Ok(())
        };
        apply().map_err(|cause| {
            format!("Your defaults in {} did not open: {cause}.", self.0.display())
        })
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

    /// Writes a temporary file and renames it, so that a failed write leaves the old file intact. An old file that
    /// cannot be read may hold the other default, so it is kept under a new name.
    fn change(&self, change: impl FnOnce(&mut Saved)) -> Result<(), String> {
        let unfinished = self.0.with_extension(std::process::id().to_string());
        let write = || -> Result<(), Box<dyn Error>> {
            let mut saved = self.read().or_else(|_| {
                std::fs::copy(&self.0, self.0.with_extension("json.bak")).map(|_| Saved::default())
            })?;
            change(&mut saved);
            std::fs::create_dir_all(self.0.parent().ok_or("there is no home folder")?)?;
            std::fs::write(&unfinished, serde_json::to_vec(&saved)?)?;
            Ok(std::fs::rename(&unfinished, &self.0)?)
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
