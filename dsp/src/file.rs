//! Reading a whole file that a user has named, whatever it turns out to be.

use std::io::Read;
use std::path::Path;

use crate::Error;

/// The contents of a file. With more than `most_bytes`, the error is what `refusal` makes of the cause.
pub(crate) fn read_file(
    path: &Path,
    most_bytes: usize,
    refusal: fn(String) -> Error,
) -> Result<Vec<u8>, Error> {
    let file = std::fs::File::open(path)?;
    let too_large = || refusal(format!("it is larger than the limit of {} MB", most_bytes >> 20));
    let len = usize::try_from(file.metadata()?.len())
        .ok()
        .filter(|&len| len <= most_bytes)
        .ok_or_else(too_large)?;
    let mut bytes = Vec::with_capacity(len);
    // A pipe or a device states no length.
    file.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > most_bytes { Err(too_large()) } else { Ok(bytes) }
}
