//! The sounds that the user has saved. `docs/formats.md` describes their files.
//!
//! Each sound is a file of its own, so two processes never rewrite each other's sounds, and a damaged file costs only
//! itself. A file that does not open is named to the user, and is never replaced or deleted.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{CUSTOM, Centre, MEASURED, NamedSound, SoundValues};
use crate::controls::{ROOM_CONTROLS, SourceControl};
use crate::folders::write_whole;
use crate::status::cause;

const FORMAT: u64 = 1;
const MOST_BYTES: u64 = 1 << 16;
const ENDING: &str = "json";
/// What a file's name cannot hold on Windows. Sounds may be copied there.
const FORBIDDEN: &str = r#"<>:"/\|?*"#;

/// The folder of the saved sounds.
pub struct SavedSounds(PathBuf);

#[derive(Deserialize, Serialize)]
struct Stored {
    format: u64,
    head_tone: f32,
    /// Plain values, by the parameters' ids.
    settings: BTreeMap<String, f32>,
}

impl SavedSounds {
    /// In characters.
    pub const LONGEST_NAME: usize = 40;

    /// Those in the folder `sounds`, beside the file of the user's `defaults`.
    pub fn beside(defaults: &Path) -> Self {
        Self(defaults.parent().map(|folder| folder.join("sounds")).unwrap_or_default())
    }

    /// The sounds in the order of their names, and a message for each file that did not open.
    pub fn list(&self) -> (Vec<NamedSound>, Vec<String>) {
        let fault = |path: &Path, cause| format!("{} did not open: {cause}.", path.display());
        let mut paths: Vec<_> = match fs::read_dir(&self.0) {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(error) => return (Vec::new(), vec![fault(&self.0, explain(error))]),
        };
        paths.retain(|path| path.extension() == Some(OsStr::new(ENDING)));
        paths.sort_by_cached_key(|path| path.with_extension("").to_string_lossy().to_lowercase());
        let (mut sounds, mut faults) = (Vec::new(), Vec::new());
        for path in paths {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            match check_name(&name).and_then(|()| read(&path)) {
                Ok(values) => sounds.push(NamedSound { name, values }),
                Err(cause) => faults.push(fault(&path, cause)),
            }
        }
        (sounds, faults)
    }

    /// Saves a new sound. Like the next two methods, it fails with a message for the user.
    pub fn add(&self, sound: &NamedSound) -> Result<(), String> {
        self.change(&sound.name, "saved", |path| {
            fs::create_dir_all(&self.0).map_err(|error| error.to_string())?;
            // Claims the name, which another process may have taken since the sounds were listed.
            File::create_new(path).map_err(|error| match error.kind() {
                ErrorKind::AlreadyExists => format!("there is a file {} already", path.display()),
                _ => error.to_string(),
            })?;
            write(path, &sound.values).inspect_err(|_| _ = fs::remove_file(path))
        })
    }

    /// Gives a saved sound new values.
    pub fn replace(&self, sound: &NamedSound) -> Result<(), String> {
        self.change(&sound.name, "replaced", |path| {
            read(path).and_then(|_| write(path, &sound.values))
        })
    }

    pub fn delete(&self, name: &str) -> Result<(), String> {
        self.change(name, "deleted", |path| {
            read(path).and_then(|_| fs::remove_file(path).map_err(|error| error.to_string()))
        })
    }

    fn change(
        &self,
        name: &str,
        done: &str,
        change: impl FnOnce(&Path) -> Result<(), String>,
    ) -> Result<(), String> {
        let changed = check_name(name).and_then(|()| match self.0.as_os_str().is_empty() {
            true => Err("there is no home folder".into()),
            false => change(&self.0.join(format!("{name}.{ENDING}"))),
        });
        changed.map_err(|cause| format!("The sound '{name}' was not {done}: {cause}."))
    }
}

fn check_name(name: &str) -> Result<(), String> {
    let is_in_the_menu = NamedSound::built_in().iter().any(|sound| sound.is_called(name))
        || [CUSTOM, MEASURED].iter().any(|word| word.eq_ignore_ascii_case(name.trim()));
    if name.trim().is_empty() || name.chars().count() > SavedSounds::LONGEST_NAME {
        Err(format!("a name has 1 to {} characters", SavedSounds::LONGEST_NAME))
    } else if name.contains(|letter: char| letter.is_control() || FORBIDDEN.contains(letter)) {
        Err(format!("a name cannot have any of {FORBIDDEN}"))
    } else if is_in_the_menu || is_a_windows_device(name) {
        Err("that name is reserved".into())
    } else {
        Ok(())
    }
}

/// Windows opens a device in place of a file with such a name.
fn is_a_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim().to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}

fn explain(error: io::Error) -> String {
    cause(&error.into())
}

fn read(path: &Path) -> Result<SoundValues, String> {
    // Opening a pipe would block.
    if !fs::metadata(path).map_err(explain)?.is_file() {
        return Err("it is not a file".into());
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
        .map_err(explain)?;
    parse(&bytes).map_err(String::from)
}

pub(super) fn parse(bytes: &[u8]) -> Result<SoundValues, &'static str> {
    const DAMAGED: &str = "it is damaged";
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let json: serde_json::Value = serde_json::from_slice(text).or(Err(DAMAGED))?;
    if json["format"].as_u64() > Some(FORMAT) {
        return Err("it is from a newer version of Earfield");
    }
    let Stored { format, head_tone, settings } = serde_json::from_value(json).or(Err(DAMAGED))?;
    let (centre, room) = (SourceControl::Centre.row(), ROOM_CONTROLS.map(|control| control.row()));
    let is_within = room
        .iter()
        .chain([&centre])
        .all(|row| settings.get(row.id).is_none_or(|plain| row.range().contains(plain)));
    if format != FORMAT || !is_within || !(0.0..=100.0).contains(&head_tone) {
        return Err(DAMAGED);
    }
    Ok(SoundValues {
        head_tone,
        centre: settings
            .get(centre.id)
            .map_or(Centre::Unchanged, |&percent| Centre::Percent(percent)),
        room: room.map(|row| settings.get(row.id).copied().unwrap_or(row.default)),
    })
}

fn write(
    path: &Path,
    &SoundValues { head_tone, centre, room }: &SoundValues,
) -> Result<(), String> {
    let centre = match centre {
        Centre::Percent(percent) => Some((SourceControl::Centre.row(), percent)),
        Centre::Default | Centre::Unchanged => None,
    };
    let values = ROOM_CONTROLS.map(|control| control.row()).into_iter().zip(room).chain(centre);
    // A value that has been through a host may be a rounding error outside its range.
    let settings = values
        .map(|(row, plain)| (row.id.into(), plain.clamp(*row.range().start(), *row.range().end())));
    let stored = Stored { format: FORMAT, head_tone, settings: settings.collect() };
    let text = serde_json::to_vec_pretty(&stored).map_err(|error| error.to_string())?;
    write_whole(path, &text).map_err(|error| error.to_string())
}
