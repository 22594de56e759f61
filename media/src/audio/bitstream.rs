//! Detects a compressed surround bitstream (DTS, AC-3, Dolby E) stored as a pair of PCM channels, which would play
//! as full-scale noise.

/// Sync words: the top 16 bits of the interleaved samples that start a frame, a mask of the bits that must match,
/// and the format's name.
#[rustfmt::skip]
const SYNCS: [(u64, u64, &str); 7] = [
    (0x7ffe_8001_fc00, 0xffff_ffff_fc00, "a DTS"),
    (0xfe7f_0180_00fc, 0xffff_ffff_00fc, "a DTS"),
    (0x1fff_e800_07f0, 0xffff_ffff_fff0, "a DTS"),
    (0xff1f_00e8_f007, 0xffff_ffff_f0ff, "a DTS"),
    (0xf872_4e1f_0000, 0xffff_ffff_0000, "an S/PDIF (AC-3, E-AC-3 or DTS)"),
    (0x6f87_54e1_0000, 0xffff_ffff_0000, "a Dolby E or other SMPTE 337"),
    (0x96f8_a54e_0000, 0xffff_ffff_0000, "a Dolby E or other SMPTE 337"),
];
/// The distance between sync words, in samples. Real sound can match a sync word, but hardly at a steady distance.
const FRAME_LENGTHS: std::ops::RangeInclusive<u64> = 512..=32_768;
/// Bitstreams are carried in the first pairs.
const MOST_PAIRS: usize = 8;

#[derive(Default)]
pub struct Detector([Pair; MOST_PAIRS]);

#[derive(Default)]
struct Pair {
    words: u64,
    position: u64,
    /// The positions of the last two sync words.
    hits: [u64; 2],
}

impl Detector {
    /// Scans `channels` from sample `start` on. Returns the name of any bitstream found, such as "a DTS".
    pub fn find(&mut self, channels: &[Vec<f32>], start: usize) -> Option<&'static str> {
        let mut pairs = channels.as_chunks().0.iter().zip(&mut self.0);
        pairs.find_map(|([left, right], pair)| {
            left[start..]
                .iter()
                .zip(&right[start..])
                .find_map(|(&left, &right)| pair.push(left).or_else(|| pair.push(right)))
        })
    }
}

impl Pair {
    #[inline(always)]
    fn push(&mut self, sample: f32) -> Option<&'static str> {
        self.words = self.words << 16 | u64::from(((sample * 2_147_483_648.0) as i32 >> 16) as u16);
        self.position += 1;
        let (.., name) = SYNCS.iter().find(|(pattern, mask, _)| self.words & mask == *pattern)?;
        let [older, last] = self.hits;
        self.hits = [last, self.position];
        let lengths = [last - older, self.position - last];
        // At 44.1 kHz, frames differ by a word or two.
        (FRAME_LENGTHS.contains(&lengths[0]) && lengths[0].abs_diff(lengths[1]) <= 4)
            .then_some(name)
    }
}
