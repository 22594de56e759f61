//! Text files as editors on any system save them.

use std::io;
use std::path::Path;

use crate::Error;
use crate::file::read_file;

const MOST_BYTES: usize = 64 << 20;

/// The text of a file of up to 64 MB in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
/// with plain line ends. Any other file, and an empty one, is an [`Error::Io`].
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let bytes = read_file(path.as_ref(), MOST_BYTES, invalid)?;
    let text = decode(&bytes).map_err(invalid)?.replace("\r\n", "\n").replace('\r', "\n");
    match text.trim_matches(['\u{feff}', '\u{1a}', '\0']) {
        text if text.trim().is_empty() => Err(invalid("the file is empty".into())),
        text => Ok(text.to_owned()),
    }
}

fn invalid(cause: String) -> Error {
    io::Error::new(io::ErrorKind::InvalidData, cause).into()
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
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
                return Err(format!(
                    "line {line}: this is not Unicode text; save the file as UTF-8"
                ));
            }
        },
    };
    text.ok_or_else(|| "it is not text; save the file as UTF-8".into())
}
