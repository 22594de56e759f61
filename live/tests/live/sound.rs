//! What comes out, with no window.

use std::path::Path;
use std::process::Command;

use earfield_dsp::{Direction, Head, Hrtf, Renderer, Settings};
use earfield_measure::{Ears, Sofa, impulse, noise, wav};

use crate::probe::{CLICK, Probe, from_onset};
use crate::rig::{PROGRAM, Rig};

/// The response is the library's for that direction, and has the ITD that was measured there.
pub fn assert_heard_at(heard: &Ears, azimuth: f32, rate: f64) {
    let head = Head::new(&Hrtf::built_in("kemar").unwrap(), rate).unwrap();
    let (mut renderer, mut ears) =
        (Renderer::new(&head, &Settings::new(1, 256)).unwrap(), Ears::silence(1024));
    renderer.set_direction(0, Direction::new(azimuth, 0.0));
    let click: Vec<f32> = impulse(512).iter().map(|it| it * CLICK).collect();
    renderer.process(&[click], &mut ears.left[512..], &mut ears.right[512..]);
    let difference = heard.difference_db(&from_onset(&ears, 256).unwrap());
    let kemar = Sofa::kemar();
    let measured = kemar.horizontal().find(|it| it.0 == azimuth).unwrap().1.itd_us(44_100.0);
    println!(
        "{azimuth}°: {difference:.0} dB from the library, ITD {} µs against {measured}",
        heard.itd_us(rate)
    );
    assert!(difference < -100.0 && (heard.itd_us(rate) - measured).abs() < 30.0);
}

#[test]
fn a_click_into_the_left_surround_port_comes_out_at_110_degrees_and_stays_there_as_the_head_turns()
{
    let rig = Rig::new();
    let (_server, probe, live) = (rig.server(48_000), Probe::new(), rig.live("", None));
    live.says("Playing on JACK as earfield, at 48000 Hz.");
    assert_eq!(probe.input_ports(), ["L", "R", "C", "LFE", "Ls", "Rs", "source_7", "source_8"]);
    assert!(probe.is_connected("earfield:right_ear", "system:playback_2"));
    probe.listen();
    probe.connect("probe:click", "earfield:Ls");
    assert_heard_at(&probe.response(), 110.0, 48e3);
    live.send("/adm/lis/ypr", &[80.0, 0.0, 0.0]);
    assert_heard_at(&probe.response(), 30.0, 48e3);
}

#[test]
fn a_loose_source_after_a_field_is_moved_by_osc() {
    let rig = Rig::new();
    let (_server, probe, live) =
        (rig.server(48_000), Probe::new(), rig.live("--ports fuma1 --sources 1", None));
    probe.listen();
    assert_eq!(probe.input_ports(), ["W", "X", "Y", "Z", "source_5"]);
    probe.connect("probe:click", "earfield:source_5");
    assert_heard_at(&probe.response(), 0.0, 48e3);
    live.send("/adm/obj/5/azim", &[60.0]);
    assert_heard_at(&probe.response(), 60.0, 48e3);
}

/// Writes `scene.toml`, which starts with time to connect in. Gives most of the command's render of it.
pub fn scene(rig: &Rig, listener: &str, loose: usize, flags: &str) -> Ears {
    let late = |seed| {
        [vec![0.0; 96_000], noise(seed, 48_000).iter().map(|it| it / 8.0).collect()].concat()
    };
    for (name, channels) in [("bee.wav", 1), ("pair.wav", 2), ("bed.wav", 6)] {
        rig.write(
            name,
            wav(48e3, &(0..channels).map(|it| late(10 * channels + it)).collect::<Vec<_>>()),
        );
    }
    let mut text = format!(
        "{listener}
        [[source]]\nfile = 'bee.wav'\npath = [{{ time = 0, azimuth = 0 }}, {{ time = 3, azimuth = 400, distance = 0.5 }}]
        [[source]]\nfile = 'pair.wav'\nazimuth = -40\nwidth = 50\ngain_db = -3
        [[source]]\nfile = 'bed.wav'\nazimuth = 15\ndistance = 2\n"
    );
    (0..loose).for_each(|it| {
        text += &format!("[[source]]\nfile = 'bee.wav'\nazimuth = {it}\ngain_db = -30\n")
    });
    rig.write("scene.toml", text);
    command(rig, &format!("render scene.toml -o out.wav {flags}"));
    let samples: Vec<f32> =
        hound::WavReader::open(rig.path("out.wav")).unwrap().samples().flatten().collect();
    let [left, right] = [0, 1].map(|ear| samples.iter().skip(ear).step_by(2).copied().collect());
    from_onset(&Ears { left, right }, 47_000).unwrap()
}

fn command(rig: &Rig, arguments: &str) {
    let mut command = Command::new(Path::new(PROGRAM).with_file_name("earfield"));
    assert!(
        command
            .args(arguments.split_whitespace())
            .current_dir(rig.path(""))
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_scene_sounds_as_the_command_renders_it_and_then_the_program_ends() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets");
    for (from, to) in [("kemar-chain.model", "me.model"), ("kemar.sofa", "me.sofa")] {
        std::fs::copy(assets.join(from), rig.path(to)).unwrap();
    }
    rig.write("cans.txt", "Filter 1: ON PK Fc 1000 Hz Gain -6 dB Q 1");
    for (listener, loose, flags) in [
        ("hrtf = 'listen-1040'\nyaw = 25\nheadphones = 'cans.txt'", 70, ""),
        ("hrtf = 'me.model'", 0, ""),
        ("hrtf = 'me.sofa'", 0, "--hrtf-rate 48000"),
    ] {
        let rendered = scene(&rig, listener, loose, flags);
        probe.record(1);
        let mut live = rig.live(&format!("scene.toml {flags}"), None);
        probe.listen();
        let difference = probe.sound(47_000).difference_db(&rendered);
        println!("{listener:?}: {difference:.0} dB from the command");
        // A head from a file plays in its compact form, of 16 bits.
        assert!(difference < if listener.contains("sofa") { -60.0 } else { -100.0 });
        assert_eq!(live.exit_code(), Some(0));
    }
}

#[test]
fn the_controls_of_a_scene_and_of_the_flags_sound_as_in_the_command() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    let keys = "yaw = 25\nhead_size = 120\ndiffuse_field_eq = false\nroom.preset = 'booth'
        [[source]]\nfile = 'bee.wav'\nazimuth = 60\nhead_locked = true\nroom_send_db = -9";
    let flags = "--yaw 25 --head-size 80 --no-eq --room booth --head-locked --room-send -9 --width 100 --gain -6";
    let natural = "sound = 'natural'\nroom.damping = 60\nroom.pre_delay = 15
        [[source]]\nfile = 'pair.wav'\nwidth = 60\ncentre = 50\ntone = 30\ndirect_bass = 90\nroll_off = 9\ndistance = 3";
    let natural_flags = "--sound natural --direct-bass 120 --roll-off 3";
    for (keys, flags) in [(keys, ""), ("", flags), (natural, ""), ("", natural_flags)] {
        let rendered = scene(&rig, keys, 0, flags);
        probe.record(1);
        let mut live = rig.live(&format!("scene.toml {flags}"), None);
        probe.listen();
        let difference = probe.sound(47_000).difference_db(&rendered);
        println!("{flags:?}: {difference:.0} dB from the command");
        assert!(difference < -100.0);
        assert_eq!(live.exit_code(), Some(0));
    }
}

#[test]
fn a_file_that_ends_early_is_told_of_as_it_plays() {
    let rig = Rig::new();
    rig.write("cut.wav", &wav(48e3, &[noise(1, 48_000)])[..20_000]);
    let _server = rig.server(48_000);
    rig.live("cut.wav", None).says("warning: cut.wav: it ends after");
}

#[test]
fn bad_input_is_an_error_that_names_it() {
    let rig = Rig::new();
    rig.write("a.wav", wav(48e3, &[noise(1, 100)]));
    rig.write("scene.toml", "hrtf = 'gone.sofa'\n[[source]]\nfile = 'a.wav'");
    for (arguments, text) in [
        ("gone.wav", "error: gone.wav"),
        ("scene.toml", "error: gone.sofa did not open"),
        ("--headphones gone.txt", "error: gone.txt did not open"),
        ("--hrtf nope", "error: nope: no such file, and the built-in heads are kemar"),
        ("me.sofa", "error: me.sofa: it is a head, and goes after --hrtf"),
        ("--ports 22.2 --sources 41", "leaves room for 40 loose sources"),
        ("--ports ambix8", "error: there is no layout 'ambix8' (choose from none, stereo"),
    ] {
        let mut live = rig.live(arguments, None);
        live.says(text);
        assert_eq!(live.exit_code(), Some(1));
    }
    assert_eq!(rig.live("--azimuth 30", None).exit_code(), Some(2));
}

#[test]
fn what_is_odd_about_a_file_is_told_with_no_window_too() {
    let rig = Rig::new();
    rig.write("cans.txt", "Filter 1: ON PK Fc 1000 Hz Gain -6 dB Q 1\nDelay: 10 ms");
    rig.live("--headphones cans.txt", None).says("warning: cans.txt: ");
}
