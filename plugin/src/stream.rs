//! A saved state as bytes, the same in both formats: the length in eight bytes, and then JSON.

use std::io::{self, Read, Write};

use earfield_project::state::State;

const MAX_BYTES: u64 = 1 << 28;

/// A host's stream, as a function that reads into a slice or writes one. The function returns how many bytes it
/// transferred, or a negative number for an error.
pub struct HostStream<F>(pub F);

/// Turns a negative `count`, or one beyond the slice's `len`, into an error.
fn checked_count(count: i64, len: usize) -> io::Result<usize> {
    usize::try_from(count).ok().filter(|&count| count <= len).ok_or(io::ErrorKind::Other.into())
}

impl<F: FnMut(&mut [u8]) -> i64> Read for HostStream<F> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        checked_count(self.0(bytes), bytes.len())
    }
}

impl<F: FnMut(&[u8]) -> i64> Write for HostStream<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        checked_count(self.0(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `None` if the bytes are not a valid state.
pub fn read_state(mut stream: impl Read) -> Option<State> {
    let (mut len, mut json) = ([0; 8], Vec::new());
    stream.read_exact(&mut len).ok()?;
    let len = Some(u64::from_le_bytes(len)).filter(|&len| len <= MAX_BYTES)?;
    stream.take(len).read_to_end(&mut json).ok()?;
    serde_json::from_slice(&json).ok()
}

/// Returns whether the whole state was written.
pub fn write_state(state: &State, mut stream: impl Write) -> bool {
    serde_json::to_vec(state).is_ok_and(|json| {
        let len = (json.len() as u64).to_le_bytes();
        stream.write_all(&len).and_then(|()| stream.write_all(&json)).is_ok()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bytes(name: &str) -> Vec<u8> {
        let fields = [("name".into(), name.into())].into();
        let (state, mut bytes) = (State { version: "1".into(), params: [].into(), fields }, vec![]);
        assert!(write_state(&state, &mut bytes));
        bytes
    }

    #[test]
    fn a_state_is_its_length_and_then_json() {
        let json = br#"{"version":"1","params":{},"fields":{"name":"Harp"}}"#;
        assert_eq!(bytes("Harp"), [&[52, 0, 0, 0, 0, 0, 0, 0], &json[..]].concat());
        assert!(read_state(&[&[255; 8], &json[..]].concat()[..]).is_none(), "it is over the limit");
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(256))]

        #[test]
        fn a_whole_state_opens_and_a_cut_one_does_not(name: String, cut: prop::sample::Index) {
            let bytes = bytes(&name);
            prop_assert_eq!(&read_state(&bytes[..]).unwrap().fields["name"], &name);
            prop_assert!(read_state(&bytes[..cut.index(bytes.len())]).is_none());
        }
    }
}
