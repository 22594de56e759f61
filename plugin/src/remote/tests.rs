//! Packets that no sender should send. Real datagrams are tested on the built plugin.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rosc::{OscMessage, OscPacket, OscType};

use super::listener::receive;
use super::*;
use crate::routing::Routing;

static PARAMS: LazyLock<Parameters> = LazyLock::new(Parameters::default);

fn message(address: &str, numbers: &[f32]) -> Vec<u8> {
    let args = numbers.iter().copied().map(OscType::Float).collect();
    rosc::encoder::encode(&OscPacket::Message(OscMessage { addr: address.into(), args })).unwrap()
}

fn bundle(inner: &[u8]) -> Vec<u8> {
    [&b"#bundle\0\0\0\0\0\0\0\0\x01"[..], &(inner.len() as u32).to_be_bytes(), inner].concat()
}

#[test]
fn three_thousand_nested_bundles_or_arrays_need_no_deep_stack() {
    let nested = (0..3000).fold(message("/yaw", &[30.0]), |inner, _| bundle(&inner));
    let arrays = [&b"/ypr\0\0\0\0,"[..], &[b'['; 30_000], &[b']'; 30_000], &[0; 3]].concat();
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    LazyLock::force(&PARAMS);
    let understood = small_stack.spawn(move || {
        [nested, arrays].map(|packet| receive(&packet, &PARAMS, &mut Inbox::default()))
    });
    assert_eq!(understood.unwrap().join().unwrap(), [true, false]);
}

#[test]
fn recentring_makes_the_present_direction_ahead_and_switches_invert() {
    let control = RemoteControl::default();
    let turn_to = |angles: [f32; 3]| {
        receive(&message("/adm/lis/ypr", &angles), &PARAMS, &mut locked(&control.inbox))
    };
    turn_to([100.0, 0.0, 0.0]);
    control.recentre();
    turn_to([130.0, 20.0, 10.0]);
    for (inverted, expected) in
        [([false; 3], [30.0, 20.0, 10.0]), ([true, false, true], [-30.0, 20.0, -10.0])]
    {
        let angles = locked(&control.inbox).remote.orientation(inverted).angles();
        assert!(
            angles.iter().zip(expected).all(|(angle, expected)| (angle - expected).abs() < 1e-3),
            "{angles:?}"
        );
    }
}

fn packet() -> impl Strategy<Value = Vec<u8>> {
    let address = "/(ypr|yaw|SceneRotator/quaternions|adm/lis/ypr|adm/obj/(0|1|64|65|99999999999999999999)/(aed|azim|dist|dmax|xyz|x|gain|mute))";
    let numbers =
        prop::collection::vec(prop_oneof![prop::num::f32::ANY, Just(0.0), -2.0_f32..2.0], 0..5);
    let well_formed = (address, numbers, 0..3).prop_map(|(address, numbers, depth)| {
        (0..depth).fold(message(&address, &numbers), |inner, _| bundle(&inner))
    });
    let corrupt = (well_formed.clone(), any::<(prop::sample::Index, u8, bool)>()).prop_map(
        |(mut packet, (place, byte, is_cut))| {
            let place = place.index(packet.len());
            packet[place] = byte;
            packet.truncate(if is_cut { place } else { usize::MAX });
            packet
        },
    );
    prop_oneof![
        well_formed,
        corrupt,
        prop::collection::vec(any::<u8>(), 48),
        prop::collection::vec(any::<u8>(), 0..200)
    ]
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_packets_make_a_setting_that_is_not_finite_or_too_loud(packets in prop::collection::vec(packet(), 1..30)) {
        let mut inbox = Inbox::default();
        for packet in packets {
            receive(&packet, &PARAMS, &mut inbox);
        }
        let routing = Routing::new(&PARAMS, &inbox.remote, 64);
        let place = routing.place(0, |param| param.value());
        prop_assert!(routing.orientation().is_finite() && routing.gains().all(|gain| (0.0..=4.0).contains(&gain)));
        prop_assert!((place.direction.azimuth() + place.direction.elevation()).is_finite() && (0.15..=50.0).contains(&place.distance));
    }
}
