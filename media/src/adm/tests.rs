//! Damaged files and oversized XML, read through all the code that parses a header.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::document::Document;
use super::values::time;
use crate::audio::Input;
use crate::content::{ChannelOptions, Content};
use crate::xml;

const XML: &str = r#"<?xml version="1.0"?><ebu:main xmlns:ebu="urn"><audioFormatExtended>
<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="A &amp; B"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001"><audioObjectIDRef>AO_1001</audioObjectIDRef></audioContent>
<audioObject audioObjectID="AO_1001" start="00:00:00.001"><audioObjectIDRef>AO_1001</audioObjectIDRef><gain gainUnit="dB">-3</gain>
<audioTrackUIDRef>ATU_00000001</audioTrackUIDRef><audioTrackUIDRef>ATU_00000002</audioTrackUIDRef></audioObject>
<audioChannelFormat audioChannelFormatID="AC_00031001">
<audioBlockFormat rtime="00:00:00.0" duration="0.48S48000"><position coordinate="azimuth">30</position><width>40</width></audioBlockFormat>
<audioBlockFormat rtime="0.001" duration="0.01"><position coordinate="X">1</position><height>0.5</height><jumpPosition interpolationLength="0.001">1</jumpPosition></audioBlockFormat>
</audioChannelFormat>
<audioChannelFormat audioChannelFormatID="AC_00041001"><audioBlockFormat><order>1</order><degree>-1</degree></audioBlockFormat></audioChannelFormat>
</audioFormatExtended></ebu:main>"#;

fn chunk(name: &[u8], contents: &[u8]) -> Vec<u8> {
    [name, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

fn wav(xml: &[u8]) -> Vec<u8> {
    let chunks = [
        chunk(b"fmt ", b"\x01\0\x02\0\x80\xbb\0\0\0\0\0\0\x04\0\x10\0"),
        chunk(b"chna", b"\x02\0\x02\0\x01\0ATU_00000001AT_00031001_01AP_00031001\0\x02\0ATU_00000002AC_00041001_00AP_00041001\0"),
        chunk(b"data", &[9; 1024]),
        chunk(b"axml", xml),
    ];
    chunk(b"RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

fn caf() -> Vec<u8> {
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u64).to_be_bytes(), body].concat();
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let chunks = [
        chunk(b"desc", &[&48e3_f64.to_be_bytes()[..], b"lpcm", &words(&[0, 4, 1, 2, 16])].concat()),
        chunk(b"chan", &words(&[0, 0, 2, 100, 2, 1, 2, 3, 0x2_0001, 0, 0, 0, 0])),
        chunk(b"uuid", &[&b"IEM.AT/AMBIX/XML"[..], &words(&[4, 1, 1, 2, 3, 4])].concat()),
        chunk(b"data", &[9; 68]),
    ];
    [b"caff\0\x01\0\0".to_vec(), chunks.concat()].concat()
}

/// Reads the file and plays all of it. Returns its number of parts.
fn play(bytes: &[u8]) -> anyhow::Result<usize> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    let mut input = Input::open(file.path(), None, None)?;
    let (mut parts, mut start) =
        (Content::of(input.format(), &ChannelOptions::default())?.parts, 0);
    while input.advance(64)? > 0 {
        for part in &mut parts {
            part.advance(&input, start);
            part.for_sources(|_, direction, _| {
                assert!(direction.azimuth().is_finite() && direction.elevation().is_finite())
            });
        }
        start += 64;
    }
    Ok(parts.len())
}

#[test]
fn the_files_that_are_damaged_below_play_while_whole() {
    assert_eq!([wav(XML.as_bytes()), caf()].map(|bytes| play(&bytes).unwrap()), [2, 1]);
}

const ODD_WORDS: [&str; 12] =
    ["", "0", "-1", "NaN", "inf", "1e39", "999999", "1S0", "AO_1001", "&lol;", "<", "é"];

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_headers_never_panic(
        is_caf: bool,
        damage in prop::collection::vec((any::<Index>(), prop_oneof![Just(0), Just(255), any::<u8>()], 1..9_usize), 1..4),
        cut: Option<Index>,
    ) {
        // Leave the first bytes and a CAF file's codec alone, or the file would be passed to ffmpeg.
        let (mut bytes, headers) = if is_caf { (caf(), 32..200) } else { (wav(XML.as_bytes()), 22..140) };
        for (place, value, len) in damage {
            bytes[headers.start + place.index(headers.len())..][..len].fill(value);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| 16 + cut.index(bytes.len())));
        _ = play(&bytes);
    }

    #[test]
    fn damaged_xml_never_panics(damage in prop::collection::vec((any::<Index>(), any::<Index>()), 1..4)) {
        let mut pieces: Vec<String> = XML.split_inclusive(['"', '<', '>']).map(Into::into).collect();
        for (place, word) in damage {
            let piece = place.get_mut(&mut pieces);
            *piece = word.get(&ODD_WORDS).to_string() + &piece[piece.len() - 1..];
        }
        _ = play(&wav(pieces.concat().as_bytes()));
    }

    #[test]
    fn xml_that_is_cut_short_is_an_error(cut: Index) {
        prop_assert!(play(&wav(&XML.as_bytes()[..cut.index(XML.len())])).is_err());
    }
}

#[test]
fn entities_and_documents_past_the_limits_are_refused() {
    let inside = |text: &str| {
        format!("<audioFormatExtended><audioObject>{text}</audioObject></audioFormatExtended>")
    };
    for (text, cause) in [
        (format!(r#"<!DOCTYPE a [<!ENTITY b SYSTEM "b.txt">]>{}"#, inside("&b;")), "DOCTYPE"),
        (inside("&b;"), "entity"),
        ("<a>".repeat(100), "deep"),
        (inside(&"x".repeat(17 << 20)), "MB long"),
        (inside(&"<a/>".repeat(700_000)), "holds over"),
    ] {
        let error = Document::default().read(text.as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_lone_track_has_its_objects_name_and_one_of_several_its_channels() {
    let named = XML
        .replace(r#""AO_1001" start"#, r#""AO_1001" audioObjectName="Bee" start"#)
        .replace(r#""AC_00031001">"#, r#""AC_00031001" audioChannelFormatName="Wing">"#);
    let lone = named.replace("<audioTrackUIDRef>ATU_00000002</audioTrackUIDRef>", "");
    let common = named.replace("</audioFormatExtended>", r#"<audioTrackUID UID="ATU_00000001"><audioChannelFormatIDRef>AC_00010001</audioChannelFormatIDRef></audioTrackUID></audioFormatExtended>"#);
    for (xml, name) in [(named, "Wing"), (lone, "Bee"), (common, "Bee")] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, wav(xml.as_bytes())).unwrap();
        let scene = crate::SceneDescription::open(file.path()).unwrap();
        assert_eq!(
            crate::Inputs::open(&scene, None, 0.0, &mut Vec::new()).unwrap().names()[0],
            name
        );
    }
}

#[test]
fn times_are_decimal_or_in_samples() {
    let text = br#"<a b="01:02:03.5" c="00:00:02.12000S48000" d="240S48000" e="0.25"/>"#;
    let mut times = Vec::new();
    xml::read(&text[..], |_, element| {
        times.extend(["b", "c", "d", "e"].map(|name| time(&element, name).unwrap().unwrap()));
        Ok(None)
    })
    .unwrap();
    assert_eq!(times, [3723.5, 2.25, 0.005, 0.25]);
}
