//! Text files as editors on any system save them.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail, ensure};

const MOST_BYTES: u64 = 64 << 20;

/// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with plain line
/// ends.
pub fn read(path: &Path) -> Result<String> {
    let (file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
    let stated_len = file.metadata()?.len();
    if stated_len <= MOST_BYTES {
        file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    }
    let len = stated_len.max(bytes.len() as u64);
    ensure!(len <= MOST_BYTES, "it is larger than the limit of {} MB", MOST_BYTES >> 20);

    let text = decode(&bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_matches(['\u{feff}', '\u{1a}', '\0']);
    ensure!(!text.trim().is_empty(), "the file is empty");
    Ok(text.to_owned())
}

fn decode(bytes: &[u8]) -> Result<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect::<Vec<_>>())
            .ok()
    };
    let widest = |unit: fn([u8; 4]) -> u32| {
        bytes.as_chunks().0.iter().map(|four| char::from_u32(unit(*four))).collect()
    };
    // Without a mark, the zero bytes of the first letter tell.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => widest(u32::from_le_bytes),
        [0, 0, _, _, ..] => widest(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => wide(u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Some(text.to_owned()),
            // Which old code page it is in cannot be told, and a wrong guess would name another file.
            Err(error) => {
                let line =
                    1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
                bail!("line {line}: this is not Unicode text; save the file as UTF-8")
            }
        },
    };
    text.ok_or_else(|| anyhow::anyhow!("it is not text; save the file as UTF-8"))
}
