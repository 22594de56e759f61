//! Audio files as other programs write them.

use earfield_measure::{Ears, db, sine};

use crate::rig::{Folder, RATE, chunk, wav};

fn tones() -> [Vec<f32>; 2] {
    [sine(440.0, RATE, 20_000), sine(1000.0, RATE, 20_000)]
}

fn with_tones() -> (Folder, Ears) {
    let folder = Folder::new();
    folder.write_wav("tones.wav", RATE, &tones());
    let expected = folder.render("tones.wav");
    (folder, expected)
}

#[test]
fn every_ordinary_format_plays_whatever_its_name() {
    let (folder, expected) = with_tones();
    for (format, limit_db) in [
        ("-t wav -b 8 -e unsigned", -35.0),
        ("-t wav -b 16 -e signed", -85.0),
        ("-t wav -b 24 -e signed", -110.0),
        ("-t wav -b 32 -e signed", -110.0),
        ("-t wav -b 64 -e float", -110.0),
        ("-t wav -e u-law", -30.0),
        ("-t aiff -b 16", -85.0),
        ("-t aiff -b 24", -110.0),
        ("-t flac -b 24", -110.0),
        ("-t ogg", -20.0),
    ] {
        folder.tool("sox", &format!("--no-dither tones.wav {format} Größe-声.DAT"));
        let error = folder.render("Größe-声.DAT").difference_db(&expected);
        assert!(error < limit_db, "{format}: {error} dB");
    }
    // An MP3 encoder adds silence at both ends.
    folder.tool("sox", "tones.wav tones.MP3");
    assert!(db(folder.render("tones.MP3").energy() / expected.energy()).abs() < 0.7);
}

#[test]
fn joined_mp3_and_ogg_files_play_to_their_end() {
    let (folder, expected) = with_tones();
    // From the first MP3's high bit rate, the whole would be guessed far too short.
    for (first, second) in [("-C 320 a.mp3", "-C 96 b.mp3"), ("a.ogg", "b.ogg")] {
        let parts = [first, second].map(|output| {
            folder.tool("sox", &format!("tones.wav {output}"));
            folder.read(output.rsplit(' ').next().unwrap())
        });
        folder.write("joined", parts.concat());
        let level = db(folder.render("joined").energy() / expected.energy());
        assert!((level - 3.0).abs() < 0.5, "{first}: {level} dB");
    }
}

#[test]
fn a_flac_files_own_channel_mask_is_believed() {
    let folder = Folder::new();
    folder.write_wav("four.wav", RATE, &[0.0, 0.0, 0.0, 0.5].map(|sample| vec![sample; 100]));
    folder.tool(
        "sox",
        "--no-dither four.wav -b 16 --comment WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x000F 3.1.flac",
    );
    let lfe = folder.render("3.1.flac");
    assert!(lfe.left == lfe.right && lfe.peak() > 0.1);
}

/// The tones as a WAV file with the given tag, chunks before the samples, and stated sizes.
fn variant(tag: &[u8], chunks: &[u8], size: u32) -> Vec<u8> {
    let plain = wav(RATE, &tones());
    let data = plain.windows(4).position(|tag| tag == b"data").unwrap();
    [
        tag,
        &size.to_le_bytes(),
        b"WAVE",
        chunks,
        &plain[12..data + 4],
        &size.to_le_bytes(),
        &plain[data + 8..],
    ]
    .concat()
}

#[test]
fn broadcast_rf64_and_endless_wav_files_play() {
    let (folder, expected) = with_tones();
    let ds64 = [&b"ds64\x1c\0\0\0"[..], &[0; 8], &160_000_u64.to_le_bytes(), &[0; 12]].concat();
    let trailer = b"LIST\x04\0\0\0INFO";
    for bytes in [
        [&variant(b"RIFF", b"bext\x03\0\0\0odd\0", 160_000)[..], trailer].concat(),
        [&variant(b"RF64", &ds64, u32::MAX)[..], trailer].concat(),
        variant(b"RIFF", b"", u32::MAX),
        variant(b"RIFF", b"", 0),
        [&b"RIFF\x3c\0\0\0"[..], &variant(b"RIFF", b"", 0)[8..]].concat(),
    ] {
        folder.write("other.wav", &bytes);
        assert_eq!(folder.render("other.wav"), expected);
        assert_eq!(folder.run_piped("render - -o piped.wav", &bytes).code, Some(0));
        assert_eq!(folder.read_wav("piped.wav").0, expected);
    }
}

#[test]
fn a_file_that_is_cut_short_plays_with_a_warning() {
    let folder = Folder::new();
    folder.write("cut.wav", &wav(RATE, &tones())[..80_000]);
    let outcome = folder.run("render cut.wav -o out.wav");
    assert!(
        outcome.code == Some(0) && outcome.stderr.contains("of the 20000 samples"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_size_that_wrapped_past_4_gb_loses_nothing() {
    // The file is sparse, and its frames are as wide as they come, so that there are few.
    let (folder, channels, frames) = (Folder::new(), 8000, 67_200);
    let size = 8 * channels * frames;
    let format = [3, channels, 48_000, 0, 0, 0, 8 * channels, 64]
        .map(|word: u64| (word as u16).to_le_bytes());
    let header = [
        b"RIFF",
        &(size as u32 + 36).to_le_bytes()[..],
        b"WAVE",
        &chunk(b"fmt ", format.as_flattened()),
        b"data",
        &(size as u32).to_le_bytes(),
    ];
    folder.write("long.wav", header.concat());
    std::fs::File::options()
        .write(true)
        .open(folder.path("long.wav"))
        .unwrap()
        .set_len(44 + size)
        .unwrap();
    let outcome = folder.run("info long.wav --json");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&outcome.stdout).unwrap()["frames"],
        frames
    );
}

#[test]
fn samples_past_a_stated_length_play_with_a_warning() {
    let (folder, expected) = with_tones();
    let bytes = variant(b"RIFF", b"", 8000);
    folder.write("crashed.wav", &bytes);
    let (ears, said) = folder.render_aloud("crashed.wav");
    assert!(ears == expected && said.contains("past the length"), "{said}");
    let piped = folder.run_piped("render - -o piped.wav", &bytes);
    assert!(piped.code == Some(1) && piped.stderr.contains("past the length"), "{}", piped.stderr);

    folder.write("joined.wav", folder.read("tones.wav").repeat(2));
    assert!(folder.render_aloud("joined.wav").1.contains("joined on"));
}
