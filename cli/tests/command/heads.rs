//! `earfield info`.

use earfield_measure::Sofa;

use crate::rig::Folder;

#[test]
fn info_tells_what_a_file_holds_its_licence_and_what_was_corrected() {
    let folder = Folder::new();
    let mut file = Sofa::kemar().filtered(|_, elevation| elevation == 0.0);
    file.positions.iter_mut().for_each(|position| position[0] = -position[0]);
    file.attributes.push(("License".into(), "Free for\nall".into()));
    folder.write("me.sofa", file.to_bytes());

    let report: serde_json::Value =
        serde_json::from_str(&folder.run("info me.sofa --json").stdout).unwrap();
    assert_eq!(
        (&report["directions"], &report["taps"], &report["sample_rate"]),
        (&72.into(), &512.into(), &44_100.0.into())
    );
    assert_eq!(
        (&report["license"], report["warnings"].as_array().unwrap().len()),
        (&"Free for all".into(), 2)
    );
    let outcome = folder.run("info me.sofa");
    assert!(
        ["Free for all", "mirrored", "horizontal plane"]
            .iter()
            .all(|words| outcome.stdout.contains(words))
    );
    assert!(outcome.stderr.starts_with("warning: me.sofa: left and right are mirrored"));
    assert!(folder.run("info listen-1040").stdout.contains("IRCAM"));
    folder.assert_fails("info nobody.sofa", &["nobody.sofa", "No such file"]);
}

#[test]
fn a_wrong_rate_is_told_with_the_flag_that_remedies_it() {
    let folder = Folder::new();
    let mut file = Sofa::kemar().filtered(|_, elevation| elevation == 0.0);
    file.sample_rate = 48_000.0;
    file.attributes.push(("DatabaseName".into(), "LISTEN".into()));
    folder.write("me.sofa", file.to_bytes());

    let outcome = folder.run("info me.sofa --json");
    for text in [outcome.stdout, outcome.stderr] {
        assert!(text.contains("at 44100 Hz; `--hrtf-rate 44100` plays it as measured"), "{text}");
    }
}
