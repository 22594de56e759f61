//! The layouts that have names or channel masks, at the angles of ITU-R BS.2051.

use super::{Layout, Speaker};
use crate::error::choose;
use crate::{Direction, Error};

// Bits of a WAV file's channel mask.
const FRONT_CENTRE: u32 = 0x4;
const BACK_PAIR: u32 = 0x30;
const INNER_FRONT_PAIR: u32 = 0xc0;
const SIDE_PAIR: u32 = 0x600;

/// A label, an azimuth and an elevation.
type Stand = (&'static str, f32, f32);

/// Each with its channel mask, and then the speakers that no mask has. New ones go at the end.
const NAMED: &[(&str, u32, &[Stand])] = &[
    ("stereo", 0x3, &[]),
    ("quad", 0x33, &[]),
    ("5.1", 0x3f, &[]),
    ("7.1", 0x63f, &[]),
    ("5.1.4", 0x2d03f, &[]),
    ("7.1.4", 0x2d63f, &[]),
    ("22.2", 0, SYSTEM_H),
    ("5.0", 0x37, &[]),
    ("7.0", 0x637, &[]),
    ("5.1.2", 0x503f, &[]),
    ("7.1.2", 0x63f, &[("Ltm", 90.0, 30.0), ("Rtm", -90.0, 30.0)]),
    ("9.1.6", 0x63f, WIDES_AND_SIX_ABOVE),
];

#[rustfmt::skip]
const WIDES_AND_SIX_ABOVE: &[Stand] = &[
    ("Lw", 60.0, 0.0), ("Rw", -60.0, 0.0), ("Ltf", 45.0, 30.0), ("Rtf", -45.0, 30.0),
    ("Ltm", 90.0, 30.0), ("Rtm", -90.0, 30.0), ("Ltr", 135.0, 30.0), ("Rtr", -135.0, 30.0),
];

#[rustfmt::skip]
const SYSTEM_H: &[Stand] = &[
    ("FL", 60.0, 0.0), ("FR", -60.0, 0.0), ("FC", 0.0, 0.0), ("LFE1", 0.0, 0.0),
    ("BL", 135.0, 0.0), ("BR", -135.0, 0.0), ("FLc", 30.0, 0.0), ("FRc", -30.0, 0.0),
    ("BC", 180.0, 0.0), ("LFE2", 0.0, 0.0), ("SiL", 90.0, 0.0), ("SiR", -90.0, 0.0),
    ("TpFL", 45.0, 30.0), ("TpFR", -45.0, 30.0), ("TpFC", 0.0, 30.0), ("TpC", 0.0, 90.0),
    ("TpBL", 135.0, 30.0), ("TpBR", -135.0, 30.0), ("TpSiL", 90.0, 30.0), ("TpSiR", -90.0, 30.0),
    ("TpBC", 180.0, 30.0), ("BtFC", 0.0, -30.0), ("BtFL", 45.0, -30.0), ("BtFR", -45.0, -30.0),
];

impl Layout {
    /// The names that [`Self::named`] takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|layout| layout.0)
    }

    /// A standard layout at the angles of ITU-R BS.2051, with its channels in the order of a WAV file.
    pub fn named(name: &str) -> Result<Self, Error> {
        let (_, mask, more) = choose("layout", name, NAMED, |layout| layout.0)?;
        Ok(Self::numbered(of_mask(mask).chain(more.iter().copied()).map(speaker)))
    }

    /// The layout that a WAV file's channel mask describes, unless that is empty or has unknown bits.
    /// A lone pair of surrounds stands at ±110 degrees, whether it is called back or side.
    pub fn from_channel_mask(mask: u32) -> Option<Self> {
        let layout = Self::numbered(of_mask(mask).map(speaker));
        (mask != 0 && layout.channels() == mask.count_ones() as usize).then_some(layout)
    }
}

fn speaker((label, azimuth, elevation): Stand) -> Speaker {
    let plain = Speaker::new(0, Direction::new(azimuth, elevation));
    Speaker { label, is_lfe: label.starts_with("LFE"), ..plain }
}

fn of_mask(mask: u32) -> impl Iterator<Item = Stand> {
    let has = move |bits: u32| mask & bits != 0;
    let has_both_pairs = has(BACK_PAIR) && has(SIDE_PAIR);
    let is_quad = mask.count_ones() == 4 && !has(FRONT_CENTRE) && has(BACK_PAIR | SIDE_PAIR);
    let (front, side, back) = match (is_quad, has_both_pairs) {
        (true, _) => (45.0, 135.0, 135.0),
        (_, true) => (30.0, 90.0, 135.0),
        _ => (30.0, 110.0, 110.0),
    };
    let front = if has(INNER_FRONT_PAIR) && !is_quad { 60.0 } else { front };
    let (top_front, [lss, rss, lrs, rrs]) = match has_both_pairs {
        true => (45.0, ["Lss", "Rss", "Lrs", "Rrs"]),
        false => (30.0, ["Ls", "Rs", "Ls", "Rs"]),
    };
    #[rustfmt::skip]
    let by_bit = [
        ("L", front, 0.0), ("R", -front, 0.0), ("C", 0.0, 0.0), ("LFE", 0.0, 0.0),
        (lrs, back, 0.0), (rrs, -back, 0.0), ("Lc", 30.0, 0.0), ("Rc", -30.0, 0.0), ("Cs", 180.0, 0.0),
        (lss, side, 0.0), (rss, -side, 0.0), ("Top", 0.0, 90.0),
        ("Ltf", top_front, 30.0), ("Ctf", 0.0, 30.0), ("Rtf", -top_front, 30.0),
        ("Ltr", back, 30.0), ("Ctr", 180.0, 30.0), ("Rtr", -back, 30.0),
    ];
    (0..).zip(by_bit).filter(move |(bit, _)| has(1 << bit)).map(|(_, stand)| stand)
}
