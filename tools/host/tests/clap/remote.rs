//! Real datagrams on loopback, to ports that the test has found free and given to the plugin.

use std::net::UdpSocket;

use earfield_host::{Instance, Playback};
use earfield_measure::{Ears, noise};
use rosc::OscType::{Double, Float, Int, String as Text};
use rosc::{OscBundle, OscMessage, OscPacket, OscType};

use crate::real_time::heap_calls;
use crate::rig::*;

const SOURCE: (f32, f32) = (40.0, 10.0);

/// Answers come back to its socket.
pub struct Sender {
    pub socket: UdpSocket,
    pub port: u16,
}

impl Sender {
    pub fn new() -> Self {
        let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        Self { socket: UdpSocket::bind("127.0.0.1:0").unwrap(), port }
    }

    /// The ports of a state that listens to this sender. One is taken, which must not stop the others.
    pub fn ports(&self) -> serde_json::Value {
        let own = self.socket.local_addr().unwrap().port();
        serde_json::json!({ "adm": own, "osc_tracker": self.port, "opentrack": self.port, "answers": own })
    }

    /// Sends `address` with no arguments, and gives the answers.
    pub fn ask(&self, address: &str) -> Vec<OscMessage> {
        self.deliver(&bytes(message(address, &[])));
        self.socket.set_nonblocking(true).unwrap();
        let mut packet = [0; 512];
        let next = || {
            let len = self.socket.recv(&mut packet).ok()?;
            let OscPacket::Message(answer) = rosc::decoder::decode_udp(&packet[..len]).unwrap().1
            else {
                return None;
            };
            Some(answer)
        };
        std::iter::from_fn(next).collect()
    }

    fn send(&self, packet: &[u8]) {
        self.socket.send_to(packet, ("127.0.0.1", self.port)).unwrap();
    }

    /// Returns once the plugin has dealt with `packet`, which it has when it takes the next.
    pub fn deliver(&self, packet: &[u8]) {
        self.send(packet);
        self.send(b"nothing");
        wait_until(|| {
            socket_line(self.port).is_some_and(|columns| columns[4].ends_with(":00000000"))
        });
    }
}

/// The columns of the kernel's line for any UDP socket on `port`.
fn socket_line(port: u16) -> Option<Vec<String>> {
    let table = std::fs::read_to_string("/proc/net/udp").unwrap();
    let mut lines =
        table.lines().map(|line| line.split_whitespace().map(str::to_owned).collect::<Vec<_>>());
    lines.find(|columns| columns[1].ends_with(&format!(":{port:04X}")))
}

/// Its local address, as the kernel writes it.
pub fn bound_address(port: u16) -> Option<String> {
    Some(socket_line(port)?[1].split_once(':')?.0.to_owned())
}

fn with_ports(ports: serde_json::Value) -> Playback {
    let mut plugin = Instance::new().unwrap();
    let state =
        edited(&plugin.save().unwrap(), |json| json["fields"]["ports"] = ports.to_string().into());
    plugin.load(&state).unwrap();
    let mut playback = plugin.start(RATE, 256).unwrap();
    playback.set("Source 1 Azimuth", SOURCE.0).unwrap();
    playback.set("Source 1 Elevation", SOURCE.1).unwrap();
    play(&mut playback, &[vec![0.0]]);
    playback
}

fn listening() -> (Playback, Sender) {
    let sender = Sender::new();
    let _off = with_ports(sender.ports());
    assert_eq!(bound_address(sender.port), None, "the network is off until it is turned on");
    (listening_to(&sender, sender.ports()), sender)
}

fn listening_to(sender: &Sender, ports: serde_json::Value) -> Playback {
    let mut playback = with_ports(ports);
    set(&mut playback, &[("Remote Control", "On")]);
    play(&mut playback, &[vec![0.0]]);
    wait_until(|| bound_address(sender.port).is_some());
    playback
}

pub fn message(address: &str, args: &[OscType]) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.into(), args: args.to_vec() })
}

fn bundle(content: Vec<OscPacket>) -> OscPacket {
    OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })
}

pub fn bytes(packet: OscPacket) -> Vec<u8> {
    rosc::encoder::encode(&packet).unwrap()
}

/// The source after right-handed turns about the given axes (x ahead, y left, z up), in that order.
fn turned(turns: [(usize, f32); 3]) -> Ears {
    let ((left, ahead), (up, flat)) =
        (SOURCE.0.to_radians().sin_cos(), SOURCE.1.to_radians().sin_cos());
    let mut v = [ahead * flat, left * flat, up];
    for (axis, degrees) in turns {
        let ((sin, cos), a, b) = (degrees.to_radians().sin_cos(), (axis + 1) % 3, (axis + 2) % 3);
        (v[a], v[b]) = (cos * v[a] - sin * v[b], sin * v[a] + cos * v[b]);
    }
    expected(&[(v[1].atan2(v[0]).to_degrees(), v[2].asin().to_degrees(), 1.0)])
}

fn scene_turned(yaw: f32, pitch: f32, roll: f32) -> Ears {
    turned([(0, roll), (1, pitch), (2, yaw)])
}

fn head_turned(yaw: f32, pitch: f32, roll: f32) -> Ears {
    turned([(2, -yaw), (1, pitch), (0, -roll)])
}

#[test]
fn every_tracker_protocol_turns_the_head_with_the_editor_closed() {
    let (mut playback, sender) = listening();
    let one_by_one = [("/yaw", Int(-70)), ("/pitch", Double(15.0)), ("/roll", Float(5.0))]
        .map(|(address, angle)| message(address, &[angle]));
    let opentrack = [1.0, 2.0, 3.0, 25.0, 35.0, -45.0].map(f64::to_le_bytes).concat();
    for (packet, heard) in [
        (
            bytes(message("/adm/lis/ypr", &[Float(60.0), Float(20.0), Float(-30.0)])),
            head_turned(60.0, 20.0, -30.0),
        ),
        (bytes(message("/ypr", &[Int(60), Int(20), Int(-30)])), scene_turned(60.0, 20.0, -30.0)),
        (bytes(bundle(vec![bundle(one_by_one.into())])), scene_turned(-70.0, 15.0, 5.0)),
        (
            bytes(message("/SceneRotator/ypr", &[Float(10.0), Float(-40.0), Float(80.0)])),
            scene_turned(10.0, -40.0, 80.0),
        ),
        (
            bytes(message("/SceneRotator/quaternions", &[0.5; 4].map(Float))),
            scene_turned(90.0, 0.0, 90.0),
        ),
        (bytes(message("/quaternion", &[0.5; 4].map(Float))), head_turned(90.0, 0.0, 90.0)),
        (
            bytes(bundle(["/qx", "/qy"].map(|part| message(part, &[Int(0)])).into())),
            head_turned(90.0, 0.0, 0.0),
        ),
        // Qt's quaternion for a pitch of 35, a yaw of 25 and a roll of 45 degrees.
        (
            bytes(message(
                "/bridge/quat",
                &[0.885_140, 0.350_225, 0.078_362, 0.296_190].map(Float),
            )),
            head_turned(-25.0, 35.0, 45.0),
        ),
        (bytes(message("/{yaw,pitch,roll}", &[Int(10)])), scene_turned(10.0, 10.0, 10.0)),
        (opentrack, head_turned(-25.0, 35.0, 45.0)),
    ] {
        sender.send(&packet);
        wait_until_heard(&mut playback, &heard);
    }
    set(&mut playback, &[("Invert Yaw", "On")]);
    assert_same(&click_on(&mut playback, &[0, 1]), &head_turned(25.0, 35.0, 45.0));
    set(&mut playback, &[("Remote Control", "Off")]);
    wait_until_heard(&mut playback, &head_turned(0.0, 0.0, 0.0));
    assert_eq!(bound_address(sender.port), None);
}

#[test]
fn a_packet_is_heard_in_the_next_block() {
    let (mut playback, sender) = listening();
    let (mut undisturbed, input) =
        (start(&[("Source 1 Azimuth", "40"), ("Source 1 Elevation", "10")]), [noise(1, 256)]);
    assert_same(&play(&mut playback, &input), &play(&mut undisturbed, &input));
    sender.deliver(&bytes(message("/yaw", &[Float(20.0)])));
    assert!(play(&mut playback, &input).difference_db(&play(&mut undisturbed, &input)) > -30.0);
}

#[test]
fn a_tracker_and_a_sender_of_positions_move_the_sound_cleanly() {
    for (address, updates_a_second) in [("/yaw", 30.0), ("/yaw", 100.0), ("/adm/obj/1/azim", 60.0)]
    {
        let (mut playback, sender) = listening();
        assert_smooth(&mut playback, updates_a_second, address, |_, seconds| {
            sender.deliver(&bytes(message(address, &[Float(90.0 * seconds as f32)])));
        });
    }
}

#[test]
fn adm_osc_moves_a_source_until_its_parameter_takes_it_back() {
    let (mut playback, sender) = listening();
    for (address, args, heard) in [
        ("azim", vec![Int(-100)], (-100.0, 10.0, 1.0)),
        ("aed", vec![Float(20.0), Float(-30.0), Int(1)], (20.0, -30.0, 1.0)),
        ("xyz", vec![Float(0.6), Float(-0.8), Int(0)], (-143.130_1, 0.0, 1.0)),
        ("x", vec![Float(-0.6)], (143.130_1, 0.0, 1.0)),
        ("gain", vec![Float(0.25)], (143.130_1, 0.0, 0.25)),
    ] {
        sender.send(&bytes(message(&format!("/adm/obj/1/{address}"), &args)));
        wait_until_heard(&mut playback, &expected(&[heard]));
    }
    set(&mut playback, &[("Source 1 Azimuth", "5")]);
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(5.0, 0.0, 0.25)]));
    // The remote azimuth came while the parameter was 40, and does not return with it.
    set(&mut playback, &[("Source 1 Azimuth", "40")]);
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(40.0, 0.0, 0.25)]));

    sender.send(&bytes(bundle(vec![
        message("/adm/obj/1/dmax", &[Int(20)]),
        message("/adm/obj/1/dref", &[Int(0)]),
        message("/adm/obj/1/dist", &[Float(0.5)]),
    ])));
    wait_until(|| click_on(&mut playback, &[0, 1]).energy() < 0.002);
    sender.send(&bytes(message("/adm/obj/1/mute", &[Int(1)])));
    wait_until(|| click_on(&mut playback, &[0, 1]).peak() == 0.0);
}

#[test]
fn one_switch_turns_spartas_angles_the_way_of_ambibin_and_leaves_the_others() {
    let sender = Sender::new();
    let mut ports = sender.ports();
    ports["is_for_ambibin"] = true.into();
    let mut playback = listening_to(&sender, ports);
    for (address, heard) in [
        ("/ypr", head_turned(60.0, -20.0, -30.0)),
        ("/SceneRotator/ypr", scene_turned(60.0, 20.0, -30.0)),
    ] {
        sender.deliver(&bytes(message(address, &[Int(60), Int(20), Int(-30)])));
        assert_same(&click_on(&mut playback, &[0, 1]), &heard);
    }
}

#[test]
fn adm_osc_distance_width_and_the_listeners_position_sound_as_the_parameters_would() {
    let (mut playback, sender) = listening();
    let mut reference = start(&[]);
    for (address, numbers, [azimuth, metres, width]) in [
        // Within the reference distance, which is all the way at first, distance changes nothing.
        ("/adm/obj/1/aed", &[0.0, 0.0, 0.25][..], [0.0, 1.0, 0.0]),
        ("/adm/obj/*/dmax", &[20.0], [0.0, 1.0, 0.0]),
        ("/adm/obj/[1-3]/dref", &[0.1], [0.0, 2.5, 0.0]),
        ("/adm/obj/1/dRef", &[0.0], [0.0, 5.0, 0.0]),
        ("/adm/obj/1/w", &[0.5], [0.0, 5.0, 90.0]),
        ("/adm/lis/xyz", &[0.2, 0.1, 0.0], [53.130_1, 5.0, 90.0]),
        ("/adm/lis/xyz", &[0.0, 0.35, 0.0], [180.0, 2.0, 90.0]),
    ] {
        sender.deliver(&bytes(message(
            address,
            &numbers.iter().copied().map(Float).collect::<Vec<_>>(),
        )));
        for (name, value) in [("Azimuth", azimuth), ("Distance", metres), ("Width", width)] {
            reference.set(&format!("Source 1 {name}"), value).unwrap();
        }
        assert_same(&click_on(&mut playback, &[0]), &click_on(&mut reference, &[0]));
    }
}

#[test]
fn queries_are_answered_on_the_askers_answer_port_at_a_limited_rate() {
    let (_playback, sender) = listening();
    let values = |address: &str| {
        sender.ask(address).into_iter().flat_map(|answer| answer.args).collect::<Vec<_>>()
    };
    let numbers = |address: &str| {
        values(address)
            .into_iter()
            .map(|value| (1e3 * value.float().unwrap()).round() / 1e3)
            .collect::<Vec<_>>()
    };
    assert_eq!(numbers("/adm/obj/1/aed"), [40.0, 10.0, 1.0]);
    assert_eq!(numbers("/adm/obj/1/xyz"), [-0.633, 0.754, 0.174]);
    sender.deliver(&bytes(message("/adm/obj/2/name", &[Text("Kick".into())])));
    sender.deliver(&bytes(message("/adm/lis/ypr", &[Int(5), Int(6), Int(7)])));
    assert_eq!(values("/adm/obj/2/{name,mute}"), [Int(0), Text("Kick".into())]);
    assert_eq!(numbers("/adm/lis/ypr"), [5.0, 6.0, 7.0]);
    assert_eq!(
        sender.ask("/adm/obj/6?/gain").iter().map(|answer| &answer.addr[9..11]).collect::<Vec<_>>(),
        ["60", "61", "62", "63", "64"]
    );
    assert!(values("/adm/obj/65/azim").is_empty() && values("/ypr").is_empty());

    let start = std::time::Instant::now();
    let answers: usize = (0..40).map(|_| sender.ask("/adm/obj/*/azim").len()).sum();
    assert!(
        answers > 200 && answers as f64 <= 256.0 * (1.0 + start.elapsed().as_secs_f64()) + 64.0,
        "{answers}"
    );
}

#[test]
fn one_datagram_turns_every_instance_that_listens_and_the_port_closes_with_the_last() {
    let (first, sender) = listening();
    let mut instances = [
        first,
        listening_to(&sender, sender.ports()),
        listening_to(&sender, sender.ports()),
        with_ports(sender.ports()),
    ];
    sender.deliver(&bytes(message("/adm/lis/ypr", &[Int(70), Int(0), Int(0)])));
    for (playback, yaw) in instances.iter_mut().zip([70.0, 70.0, 70.0, 0.0]) {
        assert_same(&click_on(playback, &[0, 1]), &head_turned(yaw, 0.0, 0.0));
    }
    let [first, second, mut third, _off] = instances;
    drop((first, second));
    sender.deliver(&bytes(message("/adm/lis/ypr", &[Int(-20), Int(0), Int(0)])));
    assert_same(&click_on(&mut third, &[0, 1]), &head_turned(-20.0, 0.0, 0.0));
    drop(third);
    wait_until(|| bound_address(sender.port).is_none());
}

#[test]
fn a_project_with_remote_control_on_listens_on_loopback_only() {
    let (mut playback, sender) = listening();
    let state = playback.save().unwrap();
    drop(playback);
    wait_until(|| bound_address(sender.port).is_none());
    let mut reopened = Instance::new().unwrap();
    reopened.load(&state).unwrap();
    wait_until(|| bound_address(sender.port).is_some());
    assert_eq!(bound_address(sender.port).unwrap(), "0100007F");
}

#[test]
fn a_flood_of_nonsense_does_not_disturb_the_sound() {
    let (mut playback, sender) = listening();
    let mut undisturbed = start(&[("Source 1 Azimuth", "40"), ("Source 1 Elevation", "10")]);
    let nested = (0..2500).fold(bytes(message("/nothing", &[])), |inner, _| {
        [&bytes(bundle(Vec::new()))[..], &(inner.len() as u32).to_be_bytes(), &inner].concat()
    });
    let mut random = fastrand::Rng::with_seed(1);
    for block in 0..100 {
        sender.send(&nested);
        sender.send(&bytes(message("/ypr", &[Float(f32::NAN), Int(0), Int(0)])));
        (0..100).for_each(|_| {
            sender.send(&(0..random.usize(49..400)).map(|_| random.u8(..)).collect::<Vec<_>>())
        });
        let input = [noise(block, 256)];
        playback.feed(&input, 0);
        assert_eq!(heap_calls(|| _ = playback.process(128).unwrap()), 0);
        undisturbed.feed(&input, 0);
        undisturbed.process(128).unwrap();
        assert_eq!(play(&mut playback, &input), play(&mut undisturbed, &input));
    }
}
