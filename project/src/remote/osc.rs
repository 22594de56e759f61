//! Parses Open Sound Control (OSC): packets, numbers and address patterns.

use rosc::{OscMessage, OscPacket, OscType};

/// In bytes. No message that we use is longer. This also limits the decoder's recursion into nested arrays.
const LONGEST_MESSAGE: usize = 256;

/// The messages of a packet, in order. Bundles are unpacked here, because the decoder would recurse without limit
/// into nested bundles.
pub fn messages(packet: &[u8]) -> impl Iterator<Item = OscMessage> {
    let mut waiting = vec![packet];
    std::iter::from_fn(move || {
        loop {
            let element = waiting.pop()?;
            if let Some(mut rest) =
                element.strip_prefix(b"#bundle\0").and_then(|rest| rest.get(8..))
            {
                let first = waiting.len();
                while let Some(size) = rest.split_off(..4).and_then(|size| size.first_chunk()) {
                    let Some(inner) = rest.split_off(..u32::from_be_bytes(*size) as usize) else {
                        break;
                    };
                    waiting.push(inner);
                }
                waiting[first..].reverse();
            } else if element.len() <= LONGEST_MESSAGE
                && element.starts_with(b"/")
                && let Ok((_, OscPacket::Message(message))) = rosc::decoder::decode_udp(element)
            {
                return Some(message);
            }
        }
    })
}

/// The arguments, if all are finite numbers.
pub fn numbers(message: &OscMessage) -> Option<Vec<f32>> {
    message.args.iter().map(number).collect()
}

fn number(argument: &OscType) -> Option<f32> {
    let number = match *argument {
        OscType::Float(number) => number,
        OscType::Double(number) => number as f32,
        OscType::Int(number) => number as f32,
        OscType::Long(number) => number as f32,
        OscType::Bool(is_on) => f32::from(is_on),
        _ => return None,
    };
    number.is_finite().then_some(number)
}

/// Whether `address` matches `pattern`, in which `?`, `*`, `[a-z]`, `[!a-z]` and `{one,two}` stand for characters
/// other than `/`. The address must be under 64 bytes.
///
/// A bit mask holds the positions in the address that the pattern so far can reach, so the time is linear in the
/// pattern's length. The `rosc` crate's matcher is not used because it does not backtrack after a `*`.
pub fn matches(pattern: &str, address: &str) -> bool {
    let (mut pattern, address, mut reached) = (pattern.as_bytes(), address.as_bytes(), 1_u64);
    let one = |reached: u64, fits: &dyn Fn(u8) -> bool| {
        let places = address
            .iter()
            .zip(0..63)
            .filter(|&(&byte, place)| reached >> place & 1 == 1 && fits(byte));
        places.fold(0, |next, (_, place)| next | 2 << place)
    };
    let word = |reached, word: &[u8]| {
        word.iter().fold(reached, |reached, &wanted| one(reached, &|byte| byte == wanted))
    };
    while let (Some(&first), 1..) = (pattern.split_off_first(), reached) {
        let mut up_to = |end: u8| {
            let inside = pattern.split_off(..pattern.iter().position(|&byte| byte == end)?);
            pattern.split_off_first().and(inside)
        };
        reached = match first {
            b'?' => one(reached, &|byte| byte != b'/'),
            b'*' => address.iter().zip(0..63).fold(reached, |reached, (&byte, place)| {
                reached | (reached >> place & u64::from(byte != b'/')) << (place + 1)
            }),
            b'[' => {
                up_to(b']').map_or(0, |set| one(reached, &|byte| byte != b'/' && is_in(set, byte)))
            }
            b'{' => up_to(b'}').map_or(0, |list| {
                list.split(|&byte| byte == b',').fold(0, |any, choice| any | word(reached, choice))
            }),
            literal => word(reached, &[literal]),
        };
    }
    reached.checked_shr(address.len() as u32).is_some_and(|bits| bits & 1 == 1)
}

fn is_in(set: &[u8], byte: u8) -> bool {
    let (is_negated, mut set) = set.strip_prefix(b"!").map_or((false, set), |rest| (true, rest));
    loop {
        let (range, rest) = match set {
            [low, b'-', high, rest @ ..] => (*low..=*high, rest),
            [only, rest @ ..] => (*only..=*only, rest),
            [] => return is_negated,
        };
        if range.contains(&byte) {
            return !is_negated;
        }
        set = rest;
    }
}
