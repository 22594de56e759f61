//! A folder of things that the user has saved by name: sounds, or presets. `docs/formats.md` describes their files.
//!
//! Each is a file of its own, so two processes never rewrite each other's work, and a damaged file costs only itself.
//! A file that does not open is named to the user, and is never replaced or deleted.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::folders::{is_empty_file, write_new, write_whole};
use crate::status::cause;

/// In characters.
pub const LONGEST_NAME: usize = 40;
pub const ENDING: &str = "json";
pub(crate) const DAMAGED: &str = "it is damaged";
const MOST_KIBIBYTES: usize = 64;
/// What a file's name cannot hold on Windows. The files may be copied there.
const FORBIDDEN: &str = r#"<>:"/\|?*"#;

/// Values that a user can save under a name.
pub trait Savable: Clone + Sized {
    /// What messages call one, such as `sound`. The folder's name is the plural.
    const NOUN: &str;
    /// The version that is written. No other is read.
    const FORMAT: u32;
    /// Words of the menu that a name cannot be, besides the built-in names.
    const RESERVED: &[&str] = &[];

    /// Those that come with Earfield.
    fn built_in() -> Vec<Named<Self>>;

    /// A JSON object, to which the file adds `format`.
    fn to_json(&self) -> Value;

    /// The inverse of [`Self::to_json`]. An error is a cause, such as "it is damaged".
    fn from_json(json: Value) -> Result<Self, String>;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Named<T> {
    pub name: String,
    pub values: T,
}

impl<T> Named<T> {
    pub fn is_called(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.trim().to_lowercase()
    }
}

/// Its methods fail with a message for the user.
pub struct SavedFiles<T> {
    /// Empty if the user has no home folder.
    pub folder: PathBuf,
    kind: PhantomData<T>,
}

impl<T: Savable> SavedFiles<T> {
    /// Those in their folder beside the file of the user's `defaults`.
    pub fn beside(defaults: &Path) -> Self {
        let folder = defaults.parent().map(|folder| folder.join(format!("{}s", T::NOUN)));
        Self { folder: folder.unwrap_or_default(), kind: PhantomData }
    }

    /// What is saved, in the order of the names, and a message for each file that did not open.
    pub fn list(&self) -> (Vec<Named<T>>, Vec<String>) {
        let mut paths: Vec<_> = match fs::read_dir(&self.folder) {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(error) => return (Vec::new(), vec![did_not_open(&self.folder, &explain(error))]),
        };
        // An empty file holds nothing to lose. Earlier releases left one after a crash.
        paths
            .retain(|path| path.extension().is_some_and(|it| it == ENDING) && !is_empty_file(path));
        paths.sort_by_cached_key(|path| path.with_extension("").to_string_lossy().to_lowercase());
        let (mut opened, mut faults) = (Vec::new(), Vec::new());
        for path in paths {
            match Self::open(&path) {
                Ok(named) => opened.push(named),
                Err(fault) => faults.push(fault),
            }
        }
        (opened, faults)
    }

    /// Reads one file, in any folder.
    pub fn open(path: &Path) -> Result<Named<T>, String> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let values = check_name::<T>(&name).and_then(|()| read(path));
        Ok(Named { name, values: values.map_err(|cause| did_not_open(path, &cause))? })
    }

    /// Saves under a new name. Another process may have taken the name since the folder was listed.
    pub fn add(&self, named: &Named<T>) -> Result<(), String> {
        self.change(&named.name, "saved", |path| {
            write_new(path, &to_bytes(&named.values)).map_err(|error| match error.kind() {
                ErrorKind::AlreadyExists if self.folder.is_dir() => {
                    format!("there is a file {} already", path.display())
                }
                _ => error.to_string(),
            })
        })
    }

    /// Gives a saved name new values.
    pub fn replace(&self, named: &Named<T>) -> Result<(), String> {
        self.change(&named.name, "replaced", |path| {
            read::<T>(path)?;
            write_whole(path, &to_bytes(&named.values)).map_err(|error| error.to_string())
        })
    }

    pub fn delete(&self, name: &str) -> Result<(), String> {
        self.change(name, "deleted", |path| {
            read::<T>(path)?;
            fs::remove_file(path).map_err(|error| error.to_string())
        })
    }

    fn change(
        &self,
        name: &str,
        done: &str,
        change: impl FnOnce(&Path) -> Result<(), String>,
    ) -> Result<(), String> {
        let changed =
            check_name::<T>(name).and_then(|()| match self.folder.as_os_str().is_empty() {
                true => Err("there is no home folder".into()),
                false => change(&self.folder.join(format!("{name}.{ENDING}"))),
            });
        changed.map_err(|cause| format!("The {} '{name}' was not {done}: {cause}.", T::NOUN))
    }
}

fn check_name<T: Savable>(name: &str) -> Result<(), String> {
    let is_in_the_menu = T::built_in().iter().any(|named| named.is_called(name))
        || T::RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name.trim()));
    if name.trim().is_empty() || name.chars().count() > LONGEST_NAME {
        Err(format!("a name has 1 to {LONGEST_NAME} characters"))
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

fn did_not_open(path: &Path, cause: &str) -> String {
    format!("{} did not open: {cause}.", path.display())
}

fn explain(error: io::Error) -> String {
    cause(&error.into())
}

fn read<T: Savable>(path: &Path) -> Result<T, String> {
    // Opening a pipe would block.
    if !fs::metadata(path).map_err(explain)?.is_file() {
        return Err("it is not a file".into());
    }
    let (mut bytes, most_bytes) = (Vec::new(), 1024 * MOST_KIBIBYTES);
    File::open(path)
        .and_then(|file| file.take(most_bytes as u64 + 1).read_to_end(&mut bytes))
        .map_err(explain)?;
    if bytes.len() > most_bytes {
        return Err(format!("it is larger than {MOST_KIBIBYTES} KiB"));
    }
    parse(&bytes)
}

pub(crate) fn parse<T: Savable>(bytes: &[u8]) -> Result<T, String> {
    let at_line = |error: serde_json::Error| match error.is_eof() {
        true => DAMAGED.into(),
        false => format!("{DAMAGED}: line {} is not JSON that Earfield can read", error.line()),
    };
    let mut json: serde_json::Map<_, _> = serde_json::from_str(&decode(bytes)).map_err(at_line)?;
    let own = f64::from(T::FORMAT);
    match json.remove("format").and_then(|format| format.as_f64()) {
        Some(format) if format == own => T::from_json(json.into()),
        Some(format) if format > own => Err("it is from a newer version of Earfield".into()),
        _ => Err(format!("{DAMAGED}: its 'format' must be the number {own}")),
    }
}

/// The text of a file that an editor on Windows may have saved: UTF-8, or what its byte order mark says.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit)))
    };
    match bytes {
        [0xff, 0xfe, text @ ..] => utf16(text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] => utf16(text, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => String::from_utf8_lossy(text).into_owned(),
    }
}

fn to_bytes<T: Savable>(values: &T) -> Vec<u8> {
    let mut json = values.to_json();
    json["format"] = T::FORMAT.into();
    format!("{json:#}\n").into_bytes()
}

/// `number` with its shortest digits. A plain conversion would write 0.4 as 0.4000000059604645.
pub(crate) fn json_number(number: f32) -> Value {
    number.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}
