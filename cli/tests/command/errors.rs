//! What `earfield render` says and leaves behind when it cannot go on.

use std::io::Write;
use std::process::{Command, Stdio};

use earfield_measure::noise;

use crate::rig::{Folder, RATE, outcome, wav};

fn with_sound() -> Folder {
    let folder = Folder::new();
    folder.write_wav("in.wav", RATE, &[noise(1, 100_000)]);
    folder
}

#[test]
fn a_missing_empty_or_unreadable_file_is_named_with_the_cause() {
    let folder = with_sound();
    for ending in ["wav", "toml", "sofa"] {
        folder.write(&format!("empty.{ending}"), "");
        folder.write(&format!("junk.{ending}"), "this is not what it says");
        folder.write(&format!("folder.{ending}/file"), "");
        for (name, cause) in
            [("missing", "No such file"), ("empty", "is empty"), ("junk", ""), ("folder", "")]
        {
            let file = format!("{name}.{ending}");
            let input =
                if ending == "sofa" { format!("in.wav --hrtf {file}") } else { file.clone() };
            folder.assert_fails(&format!("render {input} -o out.wav"), &[&file, cause]);
        }
    }
    folder.write_wav("hollow.wav", RATE, &[Vec::new()]);
    folder.write_wav("slow.wav", 4000.0, &[noise(1, 10)]);
    folder.assert_fails("render hollow.wav -o out.wav", &["hollow.wav", "no samples"]);
    folder.assert_fails("render slow.wav -o out.wav", &["slow.wav", "4000 Hz"]);
    folder.assert_fails("render in.wav --hrtf kemra -o out.wav", &["kemra", "kemar"]);
    folder.assert_fails("render in.wav -o nowhere/out.wav", &["nowhere/out.wav", "folder"]);
}

#[test]
fn a_fault_in_a_scene_is_named_with_its_line() {
    let folder = with_sound();
    for (line, words) in [
        ("azimut = 30", &["scene.toml", "line 3", "'azimut'", "did you mean 'azimuth'"][..]),
        ("colour = 'red'", &["scene.toml", "line 3", "'colour'", "gain_db"]),
        ("azimuth = 'left'", &["line 3", "a number"]),
        ("azimuth = nan", &["line 3", "azimuth"]),
        ("elevation = 120", &["line 3", "from -90 to 90"]),
        ("channel = 0", &["line 3", "from 1"]),
        ("channel = 2", &["in.wav", "no channel 2"]),
        ("path = [{ time = 2 },\n{ time = 1 }]", &["line 4", "time 1"]),
        ("path = [{ azimuth = 2 }]", &["line 3", "time"]),
        ("[[source]]\nfile = 'gone.wav'", &["gone.wav", "No such file"]),
    ] {
        folder.write("scene.toml", format!("[[source]]\nfile = 'in.wav'\n{line}\n"));
        folder.assert_fails("render scene.toml -o out.wav", words);
    }
    folder.write("scene.toml", "engine = 'steam'");
    folder.assert_fails("render scene.toml -o out.wav", &["line 1", "'steam'", "convolution"]);
    folder.write("scene.toml", "# nothing yet");
    folder.assert_fails("render scene.toml -o out.wav", &["scene.toml", "no [[source]]"]);
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = with_sound();
    for flags in [
        "",
        "-o o.wav --elevation 91",
        "-o o.wav --azimuth nan",
        "-o o.wav --block 0",
        "-o o.wav --engine steam",
    ] {
        assert_eq!(folder.run(&format!("render in.wav {flags}")).code, Some(2), "{flags}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = with_sound();
    let original = folder.read("in.wav");
    folder.write("scene.toml", "[[source]]\nfile = 'in.wav'");
    std::os::unix::fs::symlink("in.wav", folder.path("link.wav")).unwrap();
    for arguments in ["in.wav -o ./in.wav", "scene.toml -o link.wav", "scene.toml -o scene.toml"] {
        folder.assert_fails(&format!("render {arguments}"), &["overwrite"]);
    }
    assert_eq!(folder.read("in.wav"), original);
}

#[test]
fn a_write_that_fails_midway_leaves_the_older_output() {
    let folder = with_sound();
    folder.write("out.wav", "older");
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 100; exec \"$0\" render in.wav -o out.wav"]);
    limited.arg(env!("CARGO_BIN_EXE_earfield")).current_dir(folder.path(""));
    let outcome = outcome(limited);
    assert_eq!(outcome.code, Some(1));
    assert!(outcome.stderr.starts_with("error: out.wav: File too large"), "{}", outcome.stderr);
    assert_eq!((folder.read("out.wav"), folder.names().len()), (b"older".to_vec(), 2));
}

#[test]
fn input_is_streamed_and_an_interrupt_leaves_the_older_output() {
    let folder = Folder::new();
    folder.write("out.wav", "older");
    let mut command = folder.command("render /dev/stdin -o out.wav");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // A pipe holds far less than this, so once it is written most of it has been read.
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(&wav(RATE, &[noise(1, 1_000_000)])[..3_000_000]).unwrap();
    let unfinished = folder.names().into_iter().find(|name| name != "out.wav").unwrap();
    assert!(folder.read(&unfinished).len() > 4_000_000, "output is written as input arrives");

    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((folder.read("out.wav"), folder.names().len()), (b"older".to_vec(), 1));
}

#[test]
fn an_output_that_would_mislead_or_is_protected_is_refused() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.write_wav("in.wav", RATE, &[vec![0.5]]);
    folder.write("kept.wav", "older");
    std::fs::set_permissions(folder.path("kept.wav"), PermissionsExt::from_mode(0o444)).unwrap();
    folder.assert_fails("render in.wav -o kept.wav", &["kept.wav", "read-only"]);
    folder.assert_fails("render in.wav -o out.flac --bits 32", &["out.flac", "16 or 24"]);
    assert_eq!(folder.run("render in.wav -o out.MP3").code, Some(2));
    assert_eq!((folder.read("kept.wav"), folder.names().len()), (b"older".to_vec(), 2));
}

#[test]
fn under_nohup_a_render_outlives_its_terminal() {
    let (folder, bytes) = (Folder::new(), wav(RATE, &[vec![0.1; 400_000]]));
    let mut nohup = Command::new("nohup");
    nohup
        .args([env!("CARGO_BIN_EXE_earfield"), "render", "-", "-o", "out.wav"])
        .current_dir(folder.path(""));
    let mut child = nohup.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let (early, late) = bytes.split_at(bytes.len() / 2);
    child.stdin.as_ref().unwrap().write_all(early).unwrap();
    Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]).status().unwrap();
    child.stdin.take().unwrap().write_all(late).unwrap();
    assert!(child.wait().unwrap().success() && folder.read_wav("out.wav").0.left.len() > 400_000);
}
