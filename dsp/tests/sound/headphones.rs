//! Headphone correction. The command's tests compare its filters with ffmpeg's.

use earfield_dsp::{Head, Headphones, Place, Player, Settings, Source, SourceKind};
use earfield_measure::{Ears, db, gain_at, impulse, sine, wav};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::{RATE, Variant, kemar_at, play};

const TEXT: &str = "Preamp: -6.5 dB\nFilter 1: ON LSC Fc 105.5 Hz Gain 6.4 dB Q 0.70\nFilter 2: ON PK Fc 1227 Hz Gain -5.1 dB Q 1.42\n";

fn head(bytes: impl AsRef<[u8]>) -> Head {
    kemar_at(RATE, None)
        .with_headphones(Some(&Headphones::from_bytes(bytes.as_ref()).unwrap()))
        .unwrap()
}

/// The correction's own response.
fn response(head: &Head) -> Ears {
    let (mut player, handle) = Player::new(head, &Settings::new(2, 256)).unwrap();
    handle.add(Source::new(0, SourceKind::Binaural, Place::default())).unwrap();
    let (mut ears, input) = (Ears::silence(30_000), [impulse(1), impulse(1)]);
    assert_no_alloc::assert_no_alloc(|| player.process(&input, &mut ears.left, &mut ears.right));
    assert_eq!(assert_no_alloc::violation_count(), 0);
    ears
}

fn level_db(ear: &[f32], hz: f64) -> f64 {
    db(gain_at(ear, hz, RATE))
}

#[test]
fn text_means_the_same_however_it_was_saved() {
    let expected = response(&head(TEXT));
    let utf_16: Vec<u8> =
        format!("\u{feff}{TEXT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        TEXT.replace('.', ",").replace('\n', "\r\n").into_bytes(),
        TEXT.replace('-', "−").replace(' ', "\u{a0} \t").replace('\n', "\r").into_bytes(),
        TEXT.to_lowercase()
            .replace(" hz", "hz")
            .replace(" db", "db")
            .replace("1227hz", "1,227 kHz")
            .into_bytes(),
        TEXT.replace("1227", "1.227,0")
            .replace("Filter 1", "Filter 3: OFF PK\nFilter:ON None\nFilter")
            .into_bytes(),
        [b"# Gr\xf6\xdfe\n", TEXT.as_bytes()].concat(),
        utf_16,
    ] {
        assert!(Headphones::from_bytes(&bytes).unwrap().warnings().is_empty());
        assert!(
            response(&head(&bytes)).difference_db(&expected) < -100.0,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_line_that_is_not_understood_is_named() {
    let read = |line: &str| Headphones::from_bytes(format!("{TEXT}{line}").as_bytes());
    for line in ["Include: other.txt", "Delay: 5 ms", "Channel: LFE", "my notes"] {
        assert!(read(line).unwrap().warnings()[0].starts_with(&format!("line 4 ('{line}')")));
    }
    for (line, cause) in [
        ("Filter: ON IIR Order 1", "type"),
        ("Filter: ON PK Fc 100 Hz Gain 3 dB", "no Q"),
        ("Filter: ON PK Fc 8.800 Hz Gain 3 dB Q 1", "8.8 or 8800"),
        ("Filter: ON PK Fc 100 Hz Gain 3 dB Q 1 Mix 50", "'MIX'"),
        ("Preamp: loud", "a number"),
        ("GraphicEQ: 20 1 30 2", "semicolons"),
    ] {
        let error = read(line).unwrap_err().to_string();
        assert!(error.starts_with("line 4") && error.contains(cause), "{error}");
    }
    let loud = Headphones::from_bytes("Preamp: 50 dB\n".repeat(9).as_bytes()).unwrap();
    assert!(kemar_at(RATE, None).with_headphones(Some(&loud)).is_err());
}

#[test]
fn a_curve_is_followed_by_the_ear_of_its_section_and_plotted() {
    let head = head(
        "Channel: R\nGraphicEQ: 20 -6; 40 0; 1000 0; 4000 6,5; 5000 -9\nChannel: all\nPreamp: -2 dB",
    );
    let ears = response(&head);
    for (hz, expected) in
        [(28.28, -3.0), (300.0, 0.0), (2000.0, 3.25), (4000.0, 6.5), (15_000.0, -9.0)]
    {
        let plotted = head.headphones_db(&[hz as f32]).unwrap();
        for ((ear, plotted), expected) in
            ears.both().into_iter().zip(plotted).zip([-2.0, expected - 2.0])
        {
            assert!(
                (level_db(ear, hz) - expected).abs() < 0.1
                    && (f64::from(plotted[0]) - expected).abs() < 0.1,
                "{hz} Hz"
            );
        }
    }
    assert!(ears.right[0].abs() == Ears { left: Vec::new(), ..ears.clone() }.peak());
}

#[test]
fn a_recorded_response_keeps_its_tone_at_any_rate_and_loses_its_latency() {
    let early = response(&head(TEXT)).part(0..4096);
    assert!(
        response(&head(wav(RATE, std::slice::from_ref(&early.left))))
            .part(0..4096)
            .difference_db(&early)
            < -100.0
    );
    for (rate, delay) in [(RATE, 2000), (48_000.0, 0), (96_000.0, 500)] {
        let file =
            wav(rate, &[[vec![0.0; delay], early.left.clone()].concat(), impulse(4096 + delay)]);
        assert_eq!(Headphones::from_bytes(&file).unwrap().warnings().len(), usize::from(delay > 0));
        let ears = response(&head(file));
        for hz in [30.0, 200.0, 1300.0, 16_000.0] {
            assert!(
                (level_db(&ears.left, hz) - db(gain_at(&early.left, hz, rate))).abs() < 0.1,
                "{rate}, {hz} Hz"
            );
        }
        assert!(ears.left[0] > 0.4 && ears.right[0] > 0.99);
    }
}

#[test]
fn switching_it_does_not_click_and_off_is_untouched() {
    let tone = [sine(440.0, RATE, 60_000)];
    let mut renderer = Variant::convolution().renderer(&head(TEXT), 1, 256);
    let ears = play(&mut renderer, &tone, 256, |renderer, end| {
        renderer.set_headphone_correction((9000..20_000).contains(&end))
    });
    let plain = play(&mut Variant::convolution().kemar(1, 256), &tone, 256, |_, _| {});
    assert!(ears.part(2000..60_000).click_db(RATE) < -64.0);
    assert!(
        ears.part(0..8000) == plain.part(0..8000)
            && ears.part(50_000..60_000) == plain.part(50_000..60_000)
    );
    assert!(db(ears.part(15_000..19_000).energy() / plain.part(15_000..19_000).energy()) < -6.0);
}

const WORDS: [&str; 14] = [
    "",
    "0",
    "-120",
    "60",
    "1e999",
    "NaN",
    "0.01",
    "192000",
    "HS 6dB",
    "BW Oct 12",
    "é",
    ":",
    "\nGraphicEQ: 5",
    ";",
];

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_text_is_refused_or_sounds_finite(damage in prop::collection::vec(any::<(Index, Index)>(), 1..3)) {
        let mut words: Vec<&str> = TEXT.split(' ').collect();
        damage.into_iter().for_each(|(place, word)| *place.get_mut(&mut words) = WORDS[word.index(WORDS.len())]);
        let headphones = Headphones::from_bytes(words.join(" ").as_bytes());
        if let Ok(head) = headphones.and_then(|headphones| kemar_at(RATE, None).with_headphones(Some(&headphones))) {
            prop_assert!(response(&head).peak() < 1e4);
        }
    }
}
