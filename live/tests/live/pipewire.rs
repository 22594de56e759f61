//! The manual's recipe, on a PipeWire server of the test's own. It has no session manager, and no sound card.

use std::process::{Command, Stdio};

use crate::rig::{Live, PROGRAM, Rig, Running, wait_for};

const CONFIGURATION: &str = "
context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [
    { name = libpipewire-module-protocol-native } { name = libpipewire-module-metadata }
    { name = libpipewire-module-client-node } { name = libpipewire-module-access }
    { name = libpipewire-module-adapter } { name = libpipewire-module-link-factory }
    { name = libpipewire-module-spa-node-factory }
]
context.objects = [
    { factory = spa-node-factory args = { factory.name = support.node.driver node.name = Dummy-Driver
        node.group = pipewire.dummy priority.driver = 20000 } }
]";

struct PipeWire<'a>(&'a Rig);

impl PipeWire<'_> {
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .env("PIPEWIRE_RUNTIME_DIR", self.0.path(""))
            .env("XDG_RUNTIME_DIR", self.0.path(""));
        command.env_remove("PIPEWIRE_REMOTE").env_remove("JACK_DEFAULT_SERVER");
        command.stdout(Stdio::null());
        command
    }

    fn server(&self) -> Running {
        self.0.write("pipewire.conf", CONFIGURATION);
        Running(
            self.command("pipewire").arg("-c").arg(self.0.path("pipewire.conf")).spawn().unwrap(),
        )
    }

    fn run(&self, program: &str, arguments: &[&str]) {
        let mut command = self.command(program);
        command.args(arguments).stderr(Stdio::null());
        wait_for(program, || command.status().unwrap().success().then_some(()));
    }

    fn add_sink(&self, name: &str, channels: &str) {
        let properties = format!(
            "{{ factory.name=support.null-audio-sink node.name={name} media.class=Audio/Sink
            audio.position=[{channels}] object.linger=true
            adapter.auto-port-config={{ mode=dsp monitor=true position=preserve }} }}"
        );
        self.run("pw-cli", &["create-node", "adapter", &properties]);
    }

    fn live(&self, arguments: &str) -> Live {
        let mut command = self.command("pw-jack");
        command.arg(PROGRAM);
        self.0.start(command, arguments, None)
    }
}

#[test]
fn the_ears_never_play_into_the_sink_that_feeds_the_inputs() {
    let rig = Rig::new();
    let pipewire = PipeWire(&rig);
    let _server = pipewire.server();
    pipewire.add_sink("surround", "FL FR FC LFE RL RR");
    pipewire.add_sink("headphones", "FL FR");

    // Nothing yet tells the virtual sink from a sound card.
    let live = pipewire.live("");
    live.says("The ears go to 'surround'.");
    pipewire.run("pw-link", &["surround:monitor_FL", "earfield:L"]);
    live.says(
        "Muted until this feedback loop is disconnected: earfield:left_ear > surround:playback_FL",
    );
    drop(live);

    let connections = [["ACN0", "surround:monitor_FL"], ["left_ear", "surround:playback_FL"]];
    rig.settings(serde_json::json!({ "connections": connections }));
    pipewire.live("--settings own.json").says("No sound: connecting 'surround' would feed");
    rig.settings(serde_json::json!({ "connections": connections[..1] }));
    pipewire.live("--settings own.json").says("The ears go to 'headphones'.");
}

#[test]
fn headphones_are_waited_for_after_an_unplug_and_after_a_restart() {
    let rig = Rig::new();
    let pipewire = PipeWire(&rig);
    let server = pipewire.server();
    pipewire.add_sink("headphones", "FL FR");
    pipewire.add_sink("loudspeakers", "FL FR");
    let live = pipewire.live("");
    live.says("The ears go to 'headphones'.");
    pipewire.run("pw-cli", &["destroy", "headphones"]);
    live.says("No sound: waiting for 'headphones'.");

    drop(server);
    live.says("No sound: the JACK server has stopped.");
    let _server = pipewire.server();
    pipewire.add_sink("loudspeakers", "FL FR");
    live.says("No sound: waiting for 'headphones'. Choose a device");
    pipewire.add_sink("headphones", "FL FR");
    live.says("The ears go to 'headphones'.");
}
