//! The real window, on an X server of its own.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use earfield_measure::{sine, wav};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, MapState, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::probe::Probe;
use crate::relay::Relay;
use crate::rig::{Rig, Running, wait_for};

struct Desktop {
    x: RustConnection,
    display: String,
    _server: Running,
}

impl Desktop {
    fn new() -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -screen 0 1400x1000x24 -noreset -nolisten tcp".split(' '));
        let mut server = Running(xvfb.stdout(Stdio::piped()).spawn().unwrap());
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        Self { x: x11rb::connect(Some(&display)).unwrap().0, display, _server: server }
    }

    fn window(&self) -> u32 {
        let is_shown = |window: &u32| {
            self.x
                .get_window_attributes(*window)
                .unwrap()
                .reply()
                .is_ok_and(|it| it.map_state == MapState::VIEWABLE)
        };
        let all =
            || self.x.query_tree(self.x.setup().roots[0].root).unwrap().reply().unwrap().children;
        wait_for("the window", || all().into_iter().find(is_shown))
    }

    fn xdotool(&self, script: &str) {
        let script = format!("windowfocus {} sleep 0.3 {script} sleep 0.3", self.window());
        assert!(
            Command::new("xdotool")
                .args(script.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    /// Does a file manager's side of the XDND protocol.
    fn drop_file(&self, path: &Path) {
        let (x, target, own) = (&self.x, self.window(), self.x.generate_id().unwrap());
        let atom =
            |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let send = |name, data: [u32; 5]| {
            let message = ClientMessageEvent::new(32, target, atom(name), data);
            x.send_event(false, target, EventMask::NO_EVENT, message).unwrap().check().unwrap();
        };
        x.create_window(
            0,
            own,
            x.setup().roots[0].root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )
        .unwrap();
        x.set_selection_owner(own, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        send("XdndEnter", [own, 5 << 24, atom("text/uri-list"), 0, 0]);
        send("XdndPosition", [own, 0, 300 << 16 | 300, 0, atom("XdndActionCopy")]);
        let asked = wait_for("the request", || match x.poll_for_event().unwrap()? {
            Event::SelectionRequest(request) => Some(request),
            _ => None,
        });
        let uri =
            format!("file://{}\r\n", path.display()).replace(' ', "%20").replace('é', "%C3%A9");
        x.change_property8(PropMode::REPLACE, target, asked.property, asked.target, uri.as_bytes())
            .unwrap();
        let answer = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            requestor: target,
            selection: asked.selection,
            target: asked.target,
            property: asked.property,
            ..Default::default()
        };
        x.send_event(false, target, EventMask::NO_EVENT, answer).unwrap();
        send("XdndDrop", [own, 0, 0, 0, 0]);
    }
}

fn hears(probe: &Probe, levels: std::ops::Range<f32>) {
    wait_for(&format!("{levels:?}"), || levels.contains(&probe.record(8192).peak()).then_some(()));
}

#[test]
fn a_films_other_stream_is_chosen_from_its_name() {
    let (rig, desktop) = (Rig::new(), Desktop::new());
    let (_server, probe) = (rig.server(48_000), Probe::new());
    let streams = "-v error -f lavfi -i sine=r=8000:d=200,volume=4 -f lavfi -i sine=r=8000:d=200,volume=0.4 -map 0 -map 1 -c flac";
    let made = Command::new("ffmpeg").args(streams.split(' ')).arg(rig.path("film.mkv")).status();
    assert!(made.unwrap().success());
    let _live = rig.live("film.mkv", Some(&desktop.display));
    probe.listen();
    hears(&probe, 0.2..1.0);
    wait_for("the second stream", || {
        desktop.xdotool(
            "mousemove 1030 788 sleep 0.3 click 1 sleep 0.5 mousemove 1030 762 sleep 0.3 click 1",
        );
        (0.02..0.1).contains(&probe.record(8192).peak()).then_some(())
    });
}

#[test]
fn a_dropped_file_plays_pauses_and_seeks_and_the_settings_are_remembered() {
    let (rig, desktop) = (Rig::new(), Desktop::new());
    let (_server, probe) = (rig.server(48_000), Probe::new());
    // Its second half is 20 dB quieter.
    let tone = sine(440.0, 8e3, 2_000_000);
    let tone =
        tone.iter().enumerate().map(|(index, it)| it * if index < 1_000_000 { 0.5 } else { 0.05 });
    rig.write("un été.wav", wav(8e3, &[tone.collect()]));
    rig.write("text.wav", "no sound");
    let hears = |levels| hears(&probe, levels);

    let mut live = rig.live("--ports quad --sources 1", Some(&desktop.display));
    probe.listen();
    desktop.drop_file(&rig.path("un été.wav"));
    hears(0.2..1.0);
    desktop.drop_file(&rig.path("text.wav"));
    live.says("text.wav: it is not WAV");
    hears(0.2..1.0);
    desktop.xdotool("key space");
    hears(0.0..1e-9);
    desktop.drop_file(&rig.path("un été.wav"));
    hears(0.2..1.0);
    desktop.xdotool("mousemove 720 785 sleep 0.3 mousedown 1 sleep 0.3 mouseup 1");
    hears(0.02..0.1);
    desktop.xdotool("mousemove 420 785 sleep 0.3 click 1");
    hears(0.2..1.0);
    assert_eq!(live.program.end().code(), Some(0));

    let _live = rig.live("", Some(&desktop.display));
    wait_for("the connection", || {
        probe.is_connected("earfield:left_ear", "probe:left").then_some(())
    });
    assert_eq!(probe.input_ports(), ["L", "R", "Ls", "Rs", "source_5"]);
}

#[test]
fn one_click_unmutes_and_a_device_from_the_menu_is_remembered() {
    let (rig, desktop) = (Rig::new(), Desktop::new());
    let (_server, probe, effect) = (rig.server(48_000), Probe::new(), Relay::effect("effect"));
    let headphones = Relay::sink("headphones");
    let mut live = rig.live("", Some(&desktop.display));
    probe.listen();
    probe.connect("earfield:left_ear", "effect:in_FL");
    probe.connect("effect:out_FL", "earfield:L");
    probe.connect("probe:click", "earfield:L");
    live.says("Playing on JACK");
    probe.click_until(|| live.has_said("Muted: the ears were feeding back"));
    drop(effect);
    wait_for("Unmute", || {
        desktop.xdotool("mousemove 85 808 sleep 0.3 click 1");
        live.has_said("Playing on JACK").then_some(())
    });
    wait_for("the headphones", || {
        desktop.xdotool("key Escape mousemove 30 808 sleep 0.3 click 1 sleep 0.7 mousemove 60 762 sleep 0.3 click 1");
        live.has_said("The ears go to 'headphones'.").then_some(())
    });
    assert_eq!(probe.left_ear_targets(), ["headphones:playback_FL"]);
    assert_eq!(live.program.end().code(), Some(0));

    drop(headphones);
    rig.live("", None).says("No sound: waiting for 'headphones'.");
}
