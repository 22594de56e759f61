//! What each shipped crate may depend on. `docs/development.md` has the same table in words.

/// Each crate, and those of the workspace that it may use. All are above it in this list.
const OWN: [(&str, &[&str]); 11] = [
    ("earfield-heads", &[]),
    ("earfield-kernels", &[]),
    ("earfield-dsp", &["earfield-heads", "earfield-kernels"]),
    ("earfield-workload", &["earfield-dsp"]),
    ("earfield-project", &["earfield-dsp"]),
    ("earfield-media", &["earfield-dsp", "earfield-project"]),
    ("earfield-flags", &["earfield-dsp", "earfield-project", "earfield-media"]),
    ("earfield-editor", &["earfield-dsp", "earfield-project"]),
    ("earfield-plugin", &["earfield-project", "earfield-editor"]),
    (
        "earfield",
        &[
            "earfield-dsp",
            "earfield-workload",
            "earfield-project",
            "earfield-media",
            "earfield-flags",
        ],
    ),
    (
        "earfield-live",
        &[
            "earfield-dsp",
            "earfield-project",
            "earfield-media",
            "earfield-flags",
            "earfield-editor",
        ],
    ),
];

/// Families of other people's crates, and the only ones of ours that may know them.
const FOREIGN: [(&[&str], &[&str]); 3] = [
    (&["nice-plug", "nice-plug-egui", "nice-plug-core", "clap-sys", "vst3"], &["earfield-plugin"]),
    (&["egui", "eframe"], &["earfield-editor", "earfield-plugin", "earfield-live"]),
    (&["clap", "indicatif"], &["earfield-flags", "earfield", "earfield-live"]),
];

/// Why the shipped crate `name` must not have this `dependency`, if it must not. A crate of the workspace `is_own`.
pub fn fault(name: &str, dependency: &str, is_own: bool) -> Option<String> {
    let is_allowed = match is_own {
        true => OWN.iter().any(|(user, below)| *user == name && below.contains(&dependency)),
        false => FOREIGN
            .iter()
            .all(|(family, users)| !family.contains(&dependency) || users.contains(&name)),
    };
    (!is_allowed)
        .then(|| format!("{name}: it depends on {dependency}, which it must know nothing of"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_crate_uses_only_those_listed_before_it() {
        for (index, (_, below)) in OWN.iter().enumerate() {
            assert!(below.iter().all(|name| OWN[..index].iter().any(|earlier| earlier.0 == *name)));
        }
    }

    #[test]
    fn a_front_end_a_tool_or_a_framework_below_its_place_is_a_fault() {
        for (name, dependency, is_own) in [
            ("earfield-live", "earfield-plugin", true),
            ("earfield-project", "earfield-editor", true),
            ("earfield-dsp", "earfield-measure", true),
            ("earfield-project", "egui", false),
            ("earfield-editor", "nice-plug", false),
            ("earfield-media", "clap", false),
        ] {
            assert!(fault(name, dependency, is_own).is_some(), "{name} may use {dependency}");
        }
        assert_eq!(
            [
                fault("earfield-live", "earfield-editor", true),
                fault("earfield-media", "toml", false)
            ],
            [None, None]
        );
    }
}
