//! What packets mean. `docs/remote-control.md` lists the messages and their signs.

use earfield_dsp::Orientation;
use rosc::{OscMessage, OscPacket, OscType};

use super::Remote;
use crate::params::{Control, METRES, Parameters, SOURCES};

/// No message that means anything here is longer. The decoder recurses into nested arrays, so this
/// also bounds its depth.
const LONGEST_MESSAGE: usize = 128;
const MOST_GAIN: f32 = 4.0;

/// What a protocol leaves to earlier messages.
pub(super) struct Memory {
    /// SPARTA's yaw, pitch and roll, which can come one at a time.
    scene_angles: [f32; 3],
    objects: [Object; SOURCES],
}

/// An ADM object's place, with x to the right, y ahead and z up.
#[derive(Clone, Copy)]
struct Object {
    azimuth: f32,
    elevation: f32,
    /// As a share of `dmax`.
    dist: f32,
    dmax: f32,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            scene_angles: [0.0; 3],
            objects: [Object { azimuth: 0.0, elevation: 0.0, dist: 1.0, dmax: 1.0 }; SOURCES],
        }
    }
}

impl Object {
    fn xyz(self) -> [f32; 3] {
        let ((left, ahead), (up, flat)) =
            (self.azimuth.to_radians().sin_cos(), self.elevation.to_radians().sin_cos());
        [-left * flat, ahead * flat, up].map(|part| part * self.dist)
    }

    fn set_xyz(&mut self, xyz: [f32; 3]) {
        let [x, y, z] = xyz.map(|part| part.clamp(-1.0, 1.0));
        (self.azimuth, self.elevation) =
            (-x.atan2(y).to_degrees(), z.atan2(x.hypot(y)).to_degrees());
        self.dist = x.hypot(y).hypot(z);
    }
}

/// Returns whether anything in `packet` was understood.
pub(super) fn apply(
    packet: &[u8],
    params: &Parameters,
    memory: &mut Memory,
    remote: &mut Remote,
) -> bool {
    let mut is_osc = false;
    let mut is_understood = false;
    for OscMessage { addr, args } in messages(packet) {
        is_osc = true;
        if let Some(numbers) = args.iter().map(number).collect::<Option<Vec<f32>>>() {
            is_understood |= tracker(&addr, &numbers, memory, remote)
                .or_else(|| object(&addr, &numbers, params, memory, remote))
                .is_some();
        }
    }
    is_understood || (!is_osc && opentrack(packet, remote).is_some())
}

/// The messages of a packet, in order. Bundles are opened here and not by the decoder, which would
/// recurse as deep as a sender cares to nest them.
fn messages(packet: &[u8]) -> impl Iterator<Item = OscMessage> {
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

/// Six little-endian doubles: x, y, z, yaw, pitch, roll. Its yaw is to the right and its roll to the left.
fn opentrack(packet: &[u8], remote: &mut Remote) -> Option<()> {
    let ([_, _, _, yaw, pitch, roll], []) = packet.as_chunks() else { return None };
    let [yaw, pitch, roll] = [yaw, pitch, roll].map(|bytes| f64::from_le_bytes(*bytes) as f32);
    [yaw, pitch, roll]
        .iter()
        .all(|angle| angle.abs() <= 720.0)
        .then(|| remote.tracked = Orientation::new(-yaw, pitch, -roll))
}

fn tracker(address: &str, numbers: &[f32], memory: &mut Memory, remote: &mut Remote) -> Option<()> {
    // SPARTA and IEM turn the scene by Rz Ry Rx, in which a positive pitch lowers the front.
    let mut scene = |axes: std::ops::Range<usize>| {
        memory.scene_angles[axes].copy_from_slice(numbers);
        let [yaw, pitch, roll] = memory.scene_angles;
        Orientation::new(yaw, -pitch, roll).inverse()
    };
    let head = match (address.strip_prefix("/SceneRotator").unwrap_or(address), numbers) {
        ("/adm/lis/ypr", &[yaw, pitch, roll]) => Orientation::new(yaw, pitch, roll),
        ("/ypr", [_, _, _]) => scene(0..3),
        ("/yaw", [_]) => scene(0..1),
        ("/pitch", [_]) => scene(1..2),
        ("/roll", [_]) => scene(2..3),
        ("/quaternions", &[w, x, y, z]) => Orientation::from_quaternion(w, x, y, z).inverse(),
        _ => return None,
    };
    head.is_finite().then(|| remote.tracked = head)
}

fn object(
    address: &str,
    numbers: &[f32],
    params: &Parameters,
    memory: &mut Memory,
    remote: &mut Remote,
) -> Option<()> {
    let (number, what) = address.strip_prefix("/adm/obj/")?.split_once('/')?;
    let index = number.parse::<usize>().ok()?.checked_sub(1)?;
    let (own, object, remote) =
        (params.sources.get(index)?, &mut memory.objects[index], &mut remote.sources[index]);
    let has_distance = remote.get(Control::Distance, &own.changes).is_some();
    let mut set = |control, value| remote.set(control, value, &own.changes);
    let [x, y, z] = object.xyz();
    match (what, numbers) {
        ("azim", &[azimuth]) => object.azimuth = azimuth,
        ("elev", &[elevation]) => object.elevation = elevation.clamp(-90.0, 90.0),
        ("dist", &[dist]) => object.dist = dist.clamp(0.0, 1.0),
        ("aed", &[azimuth, elevation, dist]) => {
            *object = Object {
                azimuth,
                elevation: elevation.clamp(-90.0, 90.0),
                dist: dist.clamp(0.0, 1.0),
                ..*object
            }
        }
        ("dmax", &[dmax]) => object.dmax = dmax.clamp(0.0, 1000.0),
        ("x", &[x]) => object.set_xyz([x, y, z]),
        ("y", &[y]) => object.set_xyz([x, y, z]),
        ("z", &[z]) => object.set_xyz([x, y, z]),
        ("xy", &[x, y]) => object.set_xyz([x, y, z]),
        ("xyz", &[x, y, z]) => object.set_xyz([x, y, z]),
        ("gain", &[gain]) => set(Control::Gain, gain.clamp(0.0, MOST_GAIN)),
        ("mute", &[mute]) => set(Control::Mute, mute),
        _ => return None,
    }
    let sets_all = ["aed", "x", "y", "z", "xy", "xyz"].contains(&what);
    if sets_all || what == "azim" {
        set(Control::Azimuth, object.azimuth);
    }
    if sets_all || what == "elev" {
        set(Control::Elevation, object.elevation);
    }
    if sets_all || what == "dist" || (what == "dmax" && has_distance) {
        set(Control::Distance, (object.dist * object.dmax).clamp(METRES.0, METRES.1));
    }
    Some(())
}
