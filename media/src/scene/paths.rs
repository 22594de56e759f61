//! File names in scenes that were written on another system.

use std::path::{Path, PathBuf};

const KEYS: [&str; 5] = ["file", "hrtf", "layout", "headphones", "room"];

/// `text` with the backslashes of Windows paths turned into slashes. In TOML's double quotes they
/// would be errors, or worse: `"takes\new.wav"` has a line break in it.
pub fn with_plain_slashes(text: &str) -> String {
    let mut pieces = text.split_inclusive('"');
    let mut result = String::new();
    while let Some(piece) = pieces.next() {
        result.push_str(piece);
        let key = piece.trim_end_matches('"').trim_end().strip_suffix('=').map(str::trim_end);
        if key.is_some_and(|key| KEYS.iter().any(|known| key.ends_with(known))) {
            result.push_str(&pieces.next().map(unslash).unwrap_or_default());
        }
    }
    result
}

/// Turns every backslash into a slash, except one that starts a Unicode escape.
fn unslash(quoted: &str) -> String {
    let quoted = quoted.replace("\\\\", "/");
    let is_escape = |rest: &str| {
        let digits = |count: usize| {
            rest.get(1..=count)
                .is_some_and(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()))
        };
        (rest.starts_with('u') && digits(4)) || (rest.starts_with('U') && digits(8))
    };
    let letter = |(index, letter)| {
        if letter == '\\' && !is_escape(&quoted[index + 1..]) { '/' } else { letter }
    };
    quoted.char_indices().map(letter).collect()
}

/// Finds the file that a scene in `folder` calls `written`. If there is no such file, Windows's rules are tried:
/// either slash, and any letter case. For a path with a drive letter, the longest tail of the path that exists in
/// `folder` is used.
pub fn locate(folder: &Path, written: &Path) -> PathBuf {
    let plain = folder.join(written);
    if plain.exists() {
        return plain;
    }
    let text = written.to_string_lossy();
    let names: Vec<&str> = text.split(['/', '\\']).collect();
    let has_drive = matches!(names[0].as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic());
    let base = if text.starts_with('/') { Path::new("/") } else { folder };
    let starts = if has_drive { 1..names.len() } else { 0..1 };
    starts
        .into_iter()
        .find_map(|start| names[start..].iter().try_fold(base.to_owned(), in_any_case))
        .unwrap_or(plain)
}

/// The entry of `folder` called `name`, or the only one that differs from that in letter case.
fn in_any_case(folder: PathBuf, name: &&str) -> Option<PathBuf> {
    if name.is_empty() || folder.join(name).exists() {
        return Some(folder.join(name));
    }
    let entries =
        Path::new(".").join(&folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    let mut alike =
        entries.filter(|entry| entry.to_string_lossy().to_lowercase() == name.to_lowercase());
    alike.next().filter(|_| alike.next().is_none()).map(|entry| folder.join(entry))
}
