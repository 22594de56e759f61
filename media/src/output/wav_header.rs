//! The header of a stereo WAV file.
//!
//! Past 4 GB it is an RF64 header (EBU Tech 3306), which `hound` cannot write. Both have the same
//! length, so the choice can wait until the last sample is written.

const HEADER_BYTES: u64 = 94;

/// Samples of 32 `bits` are floats. Without `frames`, the header says that the length is unknown, as a stream
/// needs.
pub fn wav_header(sample_rate: u32, bits: u16, frames: Option<u64>) -> Vec<u8> {
    let (is_endless, frames, frame_bytes) = (frames.is_none(), frames.unwrap_or(0), bits / 4);
    let data_bytes = frames * u64::from(frame_bytes);
    let riff_bytes = HEADER_BYTES - 8 + data_bytes;
    let is_long = riff_bytes >= u32::MAX.into();
    let short =
        |size: u64| if is_long || is_endless { u32::MAX } else { size as u32 }.to_le_bytes();
    let long = |size: u64| if is_long { size } else { 0 }.to_le_bytes();
    let (encoding, channels) = (if bits == 32 { 3_u16 } else { 1 }, 2_u16);
    let fields: &[&[u8]] = &[
        if is_long { b"RF64" } else { b"RIFF" },
        &short(riff_bytes),
        b"WAVE",
        if is_long { b"ds64" } else { b"JUNK" },
        &28_u32.to_le_bytes(),
        &long(riff_bytes),
        &long(data_bytes),
        &long(frames),
        &[0; 4],
        b"fmt ",
        &18_u32.to_le_bytes(),
        &encoding.to_le_bytes(),
        &channels.to_le_bytes(),
        &sample_rate.to_le_bytes(),
        &(sample_rate * u32::from(frame_bytes)).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &bits.to_le_bytes(),
        &[0; 2],
        b"fact",
        &4_u32.to_le_bytes(),
        &short(frames),
        b"data",
        &short(data_bytes),
    ];
    fields.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_four_gigabytes_the_sizes_move_to_the_ds64_chunk() {
        let [short, long] =
            [500_000_000, 600_000_000].map(|frames| wav_header(48_000, 32, Some(frames)));
        assert_eq!([short.len(), long.len()], [HEADER_BYTES as usize; 2]);
        assert_eq!(
            (&short[..4], &short[90..]),
            (&b"RIFF"[..], &4_000_000_000_u32.to_le_bytes()[..])
        );
        assert_eq!(
            (&long[..4], &long[12..16], &long[90..]),
            (&b"RF64"[..], &b"ds64"[..], &[255; 4][..])
        );
        assert_eq!(long[28..36], 4_800_000_000_u64.to_le_bytes());
    }
}
