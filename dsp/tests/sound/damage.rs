//! Cut and corrupt files give an error or a finite, bounded sound.

use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::sync::LazyLock;

use earfield_dsp::{Form, Head, Hrtf, Layout, Model, Renderer, Settings};
use earfield_measure::Sofa;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::{KEMAR_FILE, read, response};

static FILE: LazyLock<Sofa> = LazyLock::new(|| {
    let mut file = KEMAR_FILE
        .clone()
        .filtered(|azimuth, elevation| azimuth % 90.0 == 0.0 && elevation % 30.0 == 0.0);
    file.responses = file.responses.iter().map(|ears| ears.part(28..76)).collect();
    file
});

type Damage = (Vec<(Index, u8)>, Option<Index>);

fn damage() -> impl Strategy<Value = Damage> {
    (
        prop::collection::vec(any::<(Index, u8)>(), 1..6),
        prop::option::weighted(0.15, any::<Index>()),
    )
}

/// Half of the changes fall near the start, where the structure of a file is.
fn damaged(bytes: &[u8], (changes, cut): &Damage) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (count, (place, value)) in changes.iter().enumerate() {
        let reach = if count % 2 == 0 { bytes.len().min(1200) } else { bytes.len() };
        bytes[place.index(reach)] = *value;
    }
    bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
    bytes
}

/// One of Earfield's own files, damaged under its checksum so that the damage reaches the reader.
fn damaged_inside(bytes: &[u8], damage: &Damage) -> Vec<u8> {
    let mut fields = Vec::new();
    flate2::read::GzDecoder::new(&bytes[12..]).read_to_end(&mut fields).unwrap();
    let mut packed =
        flate2::write::GzEncoder::new(bytes[..12].to_vec(), flate2::Compression::fast());
    packed.write_all(&damaged(&fields, damage)).unwrap();
    packed.finish().unwrap()
}

fn assert_bounded(head: &Head, most: f32) {
    let mut renderer = Renderer::new(head, &Settings::new(1, 256)).unwrap();
    for (azimuth, elevation) in [(0.0, 0.0), (100.0, 20.0), (-30.0, -80.0)] {
        let peak = response(&mut renderer, azimuth, elevation).peak();
        assert!(peak < most, "{peak}");
    }
}

fn assert_refused_or_bounded(bytes: &[u8]) {
    if let Ok(hrtf) = Hrtf::from_bytes(bytes) {
        assert_bounded(&Head::new(&hrtf, 22_050.0).unwrap(), 10.0);
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_sofa_file(damage in damage()) {
        assert_refused_or_bounded(&damaged(&FILE.to_bytes(), &damage));
    }

    #[test]
    fn a_damaged_compact_head(damage in damage()) {
        assert_refused_or_bounded(&damaged_inside(&read(&FILE).to_bytes(), &damage));
    }

    #[test]
    fn a_damaged_model(damage in damage(), form in 0..3_usize) {
        static MODELS: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
            crate::rig::FORMS.map(|form: Form| Model::fit(&read(&FILE), form, 4, |_| ControlFlow::Continue(())).unwrap().0.to_bytes())
        });
        if let Ok(model) = Model::from_bytes(&damaged_inside(&MODELS[form], &damage)) {
            assert_bounded(&Head::from_model(&model, 44_100.0).unwrap(), 100.0);
        }
    }

    #[test]
    fn a_damaged_layout(damage in damage()) {
        let text = br#"{"GenericLayout":{"Elements":[{"Azimuth":30.5,"Elevation":10,"Channel":2,"Gain":1e0}]}}"#;
        if let Ok(layout) = Layout::from_json(&String::from_utf8_lossy(&damaged(text, &damage))) {
            prop_assert!(layout.speakers().iter().all(|speaker| (speaker.gain + speaker.direction.azimuth()).is_finite()));
        }
    }
}

#[test]
fn a_file_past_the_limits_is_refused_before_it_is_read() {
    for (shape, cause) in [
        ([100_000, 2, 2048], "1024 MB"),
        ([300_000, 2, 8], "200000 directions"),
        ([2, 2, 2_000_000], "1000000 taps"),
    ] {
        let message = Hrtf::from_bytes(&Sofa::claiming(shape)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
