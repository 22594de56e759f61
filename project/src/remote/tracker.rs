//! Head-tracker messages, which turn and move the listener: ADM-OSC, SPARTA, IEM and opentrack.

use earfield_dsp::Orientation;
use rosc::OscType;

use super::{adm, osc};
use crate::listener::{Listener, Tracking};

#[rustfmt::skip]
const ADDRESSES: [&str; 18] = [
    "/adm/lis/ypr", "/adm/lis/xyz",
    "/ypr", "/yaw", "/pitch", "/roll", "/quaternion", "/qw", "/qx", "/qy", "/qz", "/quaternions",
    "/SceneRotator/ypr", "/SceneRotator/yaw", "/SceneRotator/pitch", "/SceneRotator/roll",
    "/SceneRotator/quaternions",
    "/bridge/quat",
];

/// The tracker addresses that match `pattern`.
pub fn addresses(pattern: &str) -> impl Iterator<Item = &'static str> {
    ADDRESSES.into_iter().filter(move |address| osc::matches(pattern, address))
}

/// Reads an opentrack packet, and returns whether it is valid. It has six little-endian doubles: x, y, z, yaw,
/// pitch, roll. Positive yaw is to the right, and positive roll to the left.
pub fn opentrack(packet: &[u8], tracking: &mut Tracking) -> bool {
    let ([_, _, _, yaw, pitch, roll], []) = packet.as_chunks() else { return false };
    let [yaw, pitch, roll] = [yaw, pitch, roll].map(|bytes| f64::from_le_bytes(*bytes) as f32);
    let are_angles = [yaw, pitch, roll].iter().all(|angle| angle.abs() <= 720.0);
    are_angles
        .then(|| tracking.reading.orientation = Orientation::new(-yaw, pitch, -roll))
        .is_some()
}

/// Applies a tracker message. Returns whether the `numbers` are valid for the `address`.
pub fn set(address: &str, numbers: &[f32], is_for_ambibin: bool, tracking: &mut Tracking) -> bool {
    let Tracking { reading, angles, quaternion, .. } = tracking;
    let for_iem = address.strip_prefix("/SceneRotator");
    // The rotation is Rz Ry Rx, in which a positive pitch lowers the front. AmbiBIN applies it to the head, but
    // Binauraliser and IEM apply it to the scene.
    let mut by_angles = |first: usize| {
        angles[first..][..numbers.len()].copy_from_slice(numbers);
        let turn = Orientation::new(angles[0], -angles[1], angles[2]);
        if is_for_ambibin && for_iem.is_none() { turn } else { turn.inverse() }
    };
    // Only SPARTA's Rotator uses these addresses, and it turns as AmbiBIN does.
    let mut by_quaternion = |first: usize| {
        let parts = quaternion.get_or_insert([1.0, 0.0, 0.0, 0.0]);
        parts[first..][..numbers.len()].copy_from_slice(numbers);
        Orientation::from_quaternion(parts[0], parts[1], parts[2], parts[3])
    };
    let head = match (for_iem.unwrap_or(address), numbers) {
        ("/adm/lis/xyz", &[x, y, z]) => {
            reading.position = adm::to_own_axes([x, y, z]);
            return true;
        }
        ("/adm/lis/ypr", &[yaw, pitch, roll]) => Orientation::new(yaw, pitch, roll),
        ("/ypr", [_, _, _]) | ("/yaw", [_]) => by_angles(0),
        ("/pitch", [_]) => by_angles(1),
        ("/roll", [_]) => by_angles(2),
        ("/quaternion", [_, _, _, _]) | ("/qw", [_]) => by_quaternion(0),
        ("/qx", [_]) => by_quaternion(1),
        ("/qy", [_]) => by_quaternion(2),
        ("/qz", [_]) => by_quaternion(3),
        ("/quaternions", &[w, x, y, z]) => Orientation::from_quaternion(w, x, y, z).inverse(),
        // As opentrack fills them, Qt's axes are x to the right, y down and z ahead.
        ("/bridge/quat", &[w, x, y, z]) => Orientation::from_quaternion(w, z, -x, -y),
        _ => return false,
    };
    head.is_finite().then(|| reading.orientation = head).is_some()
}

pub fn query(address: &str, listener: &Listener) -> Option<Vec<OscType>> {
    let snapshot = listener.snapshot(listener.tracker_reading());
    let numbers = match address {
        "/adm/lis/ypr" => snapshot.listener.orientation.angles(),
        "/adm/lis/xyz" => adm::from_own_axes(snapshot.position),
        _ => return None,
    };
    Some(numbers.map(OscType::Float).into())
}
