//! Tests of packet handling, mostly with malformed packets. Real datagrams are tested on the built plugin.

use proptest::prelude::*;
use rosc::{OscMessage, OscPacket, OscType};

use super::packet::Packet;
use super::*;
use crate::controls::SourceControl;
use crate::parameters::InstanceParameters;
use crate::status::SharedStatus;

/// A receiver with remote control on, and sources 1, 12 and 64.
struct Instance(Arc<Listener>, Vec<(usize, Arc<SourceParameters>)>);

impl Instance {
    fn new() -> Self {
        let params = InstanceParameters::new(&Arc::default());
        let listener = Listener::new(&params, SharedStatus::new(&Default::default()));
        let source = |number| (number, SourceParameters::new(Some(number)));
        Self(Arc::new(listener), [1, 12, 64].map(source).into())
    }

    /// Returns whether the packet was understood.
    fn receive(&self, packet: &[u8]) -> bool {
        locked(&self.0.tracking).last_packet = None;
        Packet::read(packet).apply(self, &mut drop);
        locked(&self.0.tracking).last_packet.is_some()
    }
}

impl Receiver for Instance {
    fn is_listening(&self) -> bool {
        true
    }

    fn listener(&self) -> Arc<Listener> {
        self.0.clone()
    }

    fn sources(&self) -> Vec<(usize, Arc<SourceParameters>)> {
        self.1.clone()
    }

    fn name(&self, _: usize) -> String {
        Default::default()
    }

    fn publish(&self) {}
}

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
    let deepest = [&b"/ypr\0\0\0\0,"[..], &[b'['; 122], &[b']'; 122], &[0; 3]].concat();
    let instance = Instance::new();
    let understood = small_stack
        .spawn(move || [nested, arrays, deepest].map(|packet| instance.receive(&packet)));
    assert_eq!(understood.unwrap().join().unwrap(), [true, false, false]);
}

#[test]
fn recentring_makes_the_current_direction_straight_ahead() {
    let instance = Instance::new();
    instance.receive(&message("/adm/lis/ypr", &[100.0, 0.0, 0.0]));
    instance.0.recentre();
    instance.receive(&message("/adm/lis/ypr", &[130.0, 20.0, 10.0]));
    let angles = instance.0.tracked_orientation(instance.0.tracker_reading()).angles();
    assert!(
        angles
            .iter()
            .zip([30.0, 20.0, 10.0])
            .all(|(angle, expected)| (angle - expected).abs() < 1e-3),
        "{angles:?}"
    );
}

#[test]
fn another_machine_reaches_only_the_instances_that_allow_it_and_gets_only_their_answers() {
    let instances = [0, 1].map(|_| Arc::new(Instance::new()));
    let receivers = instances.clone().map(|instance| instance as Arc<dyn Receiver>);
    // Nothing is sent: the address is only handed to the function that decides.
    let from_afar = |packet: &[u8]| deliver(&receivers, 4001, [192, 0, 2, 1].into(), packet);
    assert!(from_afar(&message("/adm/obj/1/azim", &[])).is_empty());
    instances[1].0.allows_lan.store(true, Relaxed);
    from_afar(&message("/adm/obj/1/azim", &[30.0]));
    assert_eq!(
        instances.each_ref().map(|it| it.1[0].1.values().direction().azimuth()),
        [0.0, 30.0]
    );
    assert_eq!(from_afar(&message("/adm/obj/1/azim", &[]))[0].message.args, [OscType::Float(30.0)]);
}

#[test]
fn patterns_match_as_the_osc_specification_says() {
    let address = "/adm/obj/121/azim";
    for pattern in [
        "/adm/obj/*/azim",
        "/*/*/*1/a*m",
        "/adm/obj/1?1/{elev,azim}",
        "/adm/obj/[0-3][!3-9]*/azim",
        "/adm/obj/{1,12}1/azim*",
    ] {
        assert!(osc::matches(pattern, address), "{pattern}");
    }
    for pattern in [
        "/adm/*/azim",
        "/adm/obj/12/azim",
        "/adm/obj/??/azim",
        "/adm?obj/121/azim",
        "/adm/obj/[!1]21/azim",
        "/adm/obj/[121/azim",
        "/adm/obj/{121/azim",
        "",
    ] {
        assert!(!osc::matches(pattern, address), "{pattern}");
    }
}

fn packet() -> impl Strategy<Value = Vec<u8>> {
    let address = r"/(ypr|yaw|qw|quaternion|bridge/quat|SceneRotator/quaternions|adm/lis/(ypr|xyz|\*)|adm/obj/(0|1|64|65|99999999999999999999|[\[\]{},!*?1-]{1,6})/(aed|azim|dist|dmax|dref|xyz|x|w|gain|mute|\*))";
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
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn no_packets_make_a_setting_that_is_not_finite_or_too_loud(packets in prop::collection::vec(packet(), 1..30)) {
        let instance = Instance::new();
        packets.iter().for_each(|packet| _ = instance.receive(packet));
        let (snapshot, source) = (instance.0.snapshot(instance.0.tracker_reading()), &instance.1[0].1);
        let (values, remote) = (source.values(), source.remote.read().unwrap_or_default());
        let [distance, width] = [SourceControl::Distance, SourceControl::Width].map(|control| values[control] as f32);
        let (direction, metres) = remote.heard_from(values.direction(), distance, snapshot.position).seen_from([0.0; 3]);
        prop_assert!(snapshot.listener.orientation.is_finite() && (0.0..=4.0).contains(&values.gain()));
        prop_assert!((direction.azimuth() + direction.elevation() + metres + width).is_finite());
        prop_assert!((0.15..=50.0).contains(&distance));
    }
}
