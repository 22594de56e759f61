//! Loudspeaker layouts, and the low-frequency effects.

use earfield_dsp::{ChannelOrder, Layout};
use earfield_measure::{db, gain_at};

use crate::rig::{RATE, Variant, response};

/// Each speaker as `azimuth/elevation`, or `LFE`.
fn described(layout: &Layout) -> String {
    let speakers = layout.speakers().iter().map(|speaker| match speaker.is_lfe {
        true => "LFE".into(),
        false => format!("{}/{}", speaker.direction.azimuth(), speaker.direction.elevation()),
    });
    speakers.collect::<Vec<_>>().join(" ").replace("/0", "")
}

#[test]
fn named_layouts_have_the_angles_of_bs_2051() {
    for (name, expected) in [
        ("stereo", "30 -30"),
        ("quad", "45 -45 135 -135"),
        ("5.1", "30 -30 0 LFE 110 -110"),
        ("7.1", "30 -30 0 LFE 135 -135 90 -90"),
        ("5.1.4", "30 -30 0 LFE 110 -110 30/30 -30/30 110/30 -110/30"),
        ("7.1.4", "30 -30 0 LFE 135 -135 90 -90 45/30 -45/30 135/30 -135/30"),
        ("5.0", "30 -30 0 110 -110"),
        ("7.0", "30 -30 0 135 -135 90 -90"),
        ("5.1.2", "30 -30 0 LFE 110 -110 30/30 -30/30"),
        ("7.1.2", "30 -30 0 LFE 135 -135 90 -90 90/30 -90/30"),
        ("9.1.6", "30 -30 0 LFE 135 -135 90 -90 60 -60 45/30 -45/30 90/30 -90/30 135/30 -135/30"),
    ] {
        assert_eq!(described(&Layout::named(name).unwrap()), expected);
    }
    let largest = described(&Layout::named("22.2").unwrap());
    assert!(
        largest.starts_with("60 -60 0 LFE 135 -135 30 -30 180 LFE 90 -90 45/30")
            && largest.ends_with("0/-30 45/-30 -45/-30")
    );
}

#[test]
fn each_order_gives_the_speakers_its_own_channels() {
    let ordered = |name, order: &str| Layout::named(name).unwrap().in_order(order.parse().unwrap());
    for (name, order, expected) in [
        ("5.1", "film", "30 0 -30 110 -110 LFE"),
        ("7.1.2", "film", "30 0 -30 90 -90 135 -135 LFE 90/30 -90/30"),
        ("7.1.4", "bs2051", "30 -30 0 LFE 90 -90 135 -135 45/30 -45/30 135/30 -135/30"),
    ] {
        let layout = ordered(name, order).unwrap();
        assert_eq!(described(&layout), expected);
        assert!(layout.speakers().iter().map(|speaker| speaker.channel).eq(0..layout.channels()));
    }
    for name in Layout::names() {
        let back = ordered(name, "bs2051").unwrap().in_order(ChannelOrder::Wav);
        assert_eq!(back.ok(), Layout::named(name).ok());
    }
    assert!(ordered("22.2", "film").is_err());
}

#[test]
fn surrounds_called_side_stand_where_those_called_back_do() {
    assert_eq!(Layout::from_channel_mask(0x60f), Layout::named("5.1").ok());
    assert_eq!([0, 0x8000_0000].map(Layout::from_channel_mask), [None, None]);
}

#[test]
fn json_layouts_keep_their_channels_and_skip_imaginary_speakers() {
    let speakers = r#"[{"Azimuth": -20, "Elevation": 10, "Radius": 2, "IsImaginary": false, "Channel": 3, "Gain": 0.5},
        {"Azimuth": 0, "Elevation": -90, "IsImaginary": true, "Channel": 2}, {"Azimuth": 200, "Elevation": 0, "Channel": 1}]"#;
    for (outer, inner) in [("LoudspeakerLayout", "Loudspeakers"), ("GenericLayout", "Elements")] {
        let layout =
            Layout::from_json(&format!(r#"{{"{outer}": {{"{inner}": {speakers}}}}}"#)).unwrap();
        assert_eq!((described(&layout).as_str(), layout.channels()), ("-20/10 -160", 3));
        assert_eq!((layout.speakers()[0].channel, layout.speakers()[0].gain), (2, 0.5));
    }
    let error =
        Layout::from_json(r#"{"GenericLayout": {"Elements": [{"Azimuth": "left"}]}}"#).unwrap_err();
    assert!(error.to_string().contains("speaker 1 needs its Azimuth"));
}

#[test]
fn the_lfe_reaches_both_ears_alike_through_a_low_pass_and_on_time() {
    let responses: Vec<_> = Variant::engines()
        .map(|variant| {
            let mut renderer = variant.kemar(1, 256);
            renderer.set_lfe(0, true);
            response(&mut renderer, 90.0, 0.0).part(0..1500)
        })
        .collect();
    for ears in &responses {
        let swapped = earfield_measure::Ears { left: ears.right.clone(), right: ears.left.clone() };
        assert!(ears.difference_db(&swapped) < -100.0);
        assert!(
            ears.difference_db(&responses[0]) < -100.0,
            "{}",
            ears.difference_db(&responses[0])
        );
    }
    let level = |hz| db(gain_at(&responses[0].left, hz, RATE));
    assert!(level(40.0).abs() < 0.3 && (level(120.0) + 6.0).abs() < 0.2 && level(1000.0) < -70.0);
}
