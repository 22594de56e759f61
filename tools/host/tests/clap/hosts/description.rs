//! What the plugins tell a host about themselves and their parameters.

use earfield_host::{Format, Plugin, Product, Profile};

use crate::probe::*;

const PRODUCTS: [Product; 3] = [Product::Earfield, Product::Track, Product::Monitor];
const LISTS: [&str; 8] = [
    "Ambisonics",
    "Channel Order",
    "Engine",
    "Input Mode",
    "Layout",
    "Model Form",
    "Other Layout",
    "Path",
];

#[test]
fn lists_and_angles_that_wrap_are_flagged_alike_in_both_formats() {
    alone_with_each(PRODUCTS, |product| {
        let [clap, vst3] = Format::ALL.map(|format| {
            let mut parameters = Plugin::create(product, Profile::plain(format)).parameters.clone();
            parameters.sort_by_key(|parameter| parameter.id);
            parameters
        });
        assert!(clap.iter().any(|parameter| parameter.is_periodic));
        for parameter in &clap {
            let name = parameter.name.as_str();
            let wraps = name.ends_with("Azimuth") || ["Yaw", "Roll"].contains(&name);
            assert_eq!(
                (parameter.is_list, parameter.is_periodic),
                (LISTS.contains(&name), wraps),
                "{name}"
            );
        }
        assert_eq!(clap.len(), vst3.len());
        clap.iter().zip(&vst3).for_each(|(clap, vst3)| assert_eq!(clap, vst3));
    });
}

#[test]
fn all_plugins_are_listed_as_spatial_effects() {
    alone_with_each(PRODUCTS, |product| {
        let [clap, vst3] =
            Format::ALL.map(|format| Plugin::create(product, Profile::plain(format)).categories());
        assert!(clap.contains(&"audio-effect".into()), "{clap:?}");
        assert_eq!(vst3, ["Fx", "Spatial"]);
    });
}
