//! What containers say of their channels, and what is said when they say nothing.

use earfield_measure::{Ears, ambix_gains, encoded, fuma_gains};

use crate::rig::{Folder, RATE, bare_wav, chunk, noises, wav};

const FILM_ORDER: [usize; 6] = [0, 2, 1, 4, 5, 3];

fn signal() -> Vec<f32> {
    noises(1, 2000).remove(0)
}

fn wave(order: usize) -> Vec<Vec<f32>> {
    encoded(&signal(), &ambix_gains(order, 70.0, 25.0))
}

fn reordered(channels: &[Vec<f32>], order: &[usize]) -> Vec<Vec<f32>> {
    order.iter().map(|&channel| channels[channel].clone()).collect()
}

/// `channels` in a file that says nothing, rendered with `flags`.
fn rendered(folder: &Folder, channels: &[Vec<f32>], flags: &str) -> Ears {
    folder.write("bare.wav", bare_wav(RATE, channels, b""));
    folder.render(&format!("bare.wav {flags}"))
}

#[track_caller]
fn assert_plays_as(folder: &Folder, bytes: impl AsRef<[u8]>, expected: &Ears) {
    folder.write("file", bytes);
    let (ears, said) = folder.render_aloud("file");
    let error_db = ears.difference_db(expected);
    assert!(error_db < -80.0 && said.is_empty(), "{error_db} dB, {said}");
}

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// With one more chunk, unless that has no name.
pub fn caf(channels: &[Vec<f32>], name: &[u8], contents: &[u8]) -> Vec<u8> {
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u64).to_be_bytes(), body].concat();
    let (count, frames) = (channels.len() as u32, 0..channels[0].len());
    let format = [&RATE.to_be_bytes()[..], b"lpcm", &words(&[1, 4 * count, 1, count, 32])].concat();
    let samples: Vec<u32> =
        frames.flat_map(|frame| channels.iter().map(move |each| each[frame].to_bits())).collect();
    let more = if name.is_empty() { Vec::new() } else { chunk(name, contents) };
    [
        b"caff\0\x01\0\0".to_vec(),
        chunk(b"desc", &format),
        more,
        chunk(b"data", &[vec![0; 4], words(&samples)].concat()),
    ]
    .concat()
}

fn amb(channels: &[Vec<f32>]) -> Vec<u8> {
    let mut bytes = wav(RATE, channels);
    bytes[40..60].copy_from_slice(b"\0\0\0\0\x03\0\0\0\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\0\0\0");
    bytes
}

fn ixml(names: &str) -> Vec<u8> {
    let track = |(number, name)| {
        format!("<TRACK><INTERLEAVE_INDEX>{number}</INTERLEAVE_INDEX><NAME>{name}</NAME></TRACK>")
    };
    let tracks: String = (1..).zip(names.split(' ')).map(track).collect();
    chunk(b"iXML", format!("<BWFXML><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>").as_bytes())
}

#[test]
fn a_sound_field_is_heard_where_it_was_encoded_and_turns_with_the_head() {
    let folder = Folder::new();
    let source = rendered(&folder, &[signal()], "--azimuth 40 --elevation 25");
    for order in [3, 7] {
        let field = rendered(&folder, &wave(order), "--layout ambix --yaw 30");
        assert!(
            (field.itd_us(RATE) - source.itd_us(RATE)).abs() < 40.0
                && (field.ild_db() - source.ild_db()).abs() < 1.0
        );
        folder
            .write("scene.toml", "[[source]]\nfile = 'bare.wav'\nlayout = 'ambix'\nazimuth = -30");
        assert!(folder.render("scene.toml").difference_db(&field) < -100.0);
    }
    rendered(&folder, &noises(6, 10), "");
    folder.assert_fails("render bare.wav --layout ambix -o out.wav", &["6 channels", "4, 9, 16"]);
    folder.write("eighth.wav", bare_wav(RATE, &wave(8), b""));
    let (ears, said) = folder.render_aloud("eighth.wav --layout ambix");
    assert!(
        ears == rendered(&folder, &wave(7), "--layout ambix") && said.contains("plays at order 7")
    );
}

#[test]
fn ambisonics_that_says_so_needs_no_flag() {
    let folder = Folder::new();
    let [first, third] = [1, 3].map(|order| rendered(&folder, &wave(order), "--layout ambix"));
    let fuma = encoded(&signal(), &fuma_gains(70.0, 25.0));
    assert!(rendered(&folder, &fuma, "--layout fuma").difference_db(&third) < -100.0);
    assert_plays_as(&folder, amb(&fuma), &third);
    assert_plays_as(&folder, amb(&fuma[..4]), &first);
    assert_plays_as(&folder, caf(&fuma[..4], b"chan", &words(&[107 << 16 | 4, 0, 0])), &first);
    assert_plays_as(&folder, caf(&wave(3), b"chan", &words(&[190 << 16 | 16, 0, 0])), &third);
    assert_plays_as(&folder, bare_wav(RATE, &fuma[..4], &ixml("W X Y Z")), &first);
    let bext = chunk(b"bext", b"zTAKE=1\r\nzTRK1=W\r\nzTRK2=Y\r\nzTRK3=Z\r\nzTRK4=X\r\n\0\0\0");
    assert_plays_as(&folder, bare_wav(RATE, &wave(1), &bext), &first);

    let adaptor = [2.0_f32.sqrt(), 0., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 1., 0., 0.]
        .map(f32::to_bits);
    let uuid =
        [words(&[0x1ad3_18c3, 0x00e5_5576, 0xbe2d_0dca, 0x2460_bc89, 4, 4]), words(&adaptor)]
            .concat();
    assert_plays_as(&folder, caf(&fuma[..4], b"uuid", &uuid), &first);
    folder.write("basic.caf", caf(&wave(3), b"", b""));
    assert_eq!(folder.render("basic.caf"), third);

    let level = reordered(&encoded(&signal(), &fuma_gains(70.0, 0.0)), &[0, 1, 2, 7, 8, 14, 15]);
    let expected =
        rendered(&folder, &encoded(&signal(), &ambix_gains(3, 70.0, 0.0)), "--layout ambix");
    assert_plays_as(&folder, amb(&level), &expected);
    folder.write("raw.wav", bare_wav(RATE, &wave(1), &ixml("FLU FRD BLD BRU")));
    folder.assert_fails("render raw.wav -o out.wav", &["A-format"]);
}

#[test]
fn ambisonics_in_opus_or_mp4_needs_no_flag() {
    let folder = Folder::new();
    folder.write("in.wav", bare_wav(48_000.0, &wave(1), b""));
    folder.ffmpeg(
        "-guess_layout_max 0 -i in.wav -mapping_family 2 field.opus -c:a pcm_f32le field.mov",
    );
    folder.ffmpeg("-i field.opus -f f32le decoded.raw");
    folder.ffmpeg("-f f32le -ar 48000 -ac 4 -i decoded.raw -c:a pcm_f32le decoded.wav");
    assert_plays_as(
        &folder,
        folder.read("field.opus"),
        &folder.render("decoded.wav --layout ambix"),
    );

    // The box goes at the end of the sample description, and all boxes round it grow.
    let (mut bytes, spatial) = (
        folder.read("field.mov"),
        [&words(&[36])[..], b"SA3D\0\0\0\0\0\x01\0\0", &words(&[4, 0, 1, 2, 3])].concat(),
    );
    let start =
        |bytes: &[u8], name: &[u8]| bytes.windows(4).rposition(|each| each == name).unwrap() - 4;
    let (description, mut end) = (start(&bytes, b"stsd"), 0);
    let outer = [b"moov", b"trak", b"mdia", b"minf", b"stbl"].map(|name| start(&bytes, name));
    for start in outer.into_iter().chain([description, description + 16]) {
        let size = u32::from_be_bytes(bytes[start..start + 4].try_into().unwrap());
        bytes[start..start + 4].copy_from_slice(&(size + 36).to_be_bytes());
        end = start + size as usize;
    }
    bytes.splice(end..end, spatial);
    assert_plays_as(&folder, bytes, &folder.render("in.wav --layout ambix"));
}

#[test]
fn a_bed_in_film_order_is_obeyed_whichever_chunk_says_so() {
    let (folder, bed) = (Folder::new(), noises(6, 2000));
    let (expected, film) = (rendered(&folder, &bed, "--layout 5.1"), reordered(&bed, &FILM_ORDER));
    assert!(rendered(&folder, &film, "--order film").difference_db(&expected) < -100.0);
    folder.write("scene.toml", "[[source]]\nfile = 'bare.wav'\nlayout = '5.1'\norder = 'film'");
    assert!(folder.render("scene.toml").difference_db(&expected) < -100.0);

    let labels = [1, 3, 2, 5, 6, 4].map(|label| [label, 0, 0, 0, 0]);
    assert_plays_as(
        &folder,
        caf(&film, b"chan", &[words(&[0, 0, 6]), words(labels.as_flattened())].concat()),
        &expected,
    );
    assert_plays_as(&folder, caf(&film, b"chan", &words(&[123 << 16 | 6, 0, 0])), &expected);
    assert_plays_as(&folder, bare_wav(RATE, &film, &ixml("L C R Ls Rs LFE")), &expected);
    for (file, codec) in [("film.mov", "pcm_s24le"), ("film.aiff", "pcm_s24be")] {
        folder.ffmpeg(&format!(
            "-i bare.wav -af channelmap=channel_layout=5.1(side) -c:a {codec} {file}"
        ));
        let mut bytes = folder.read(file);
        let name = bytes.windows(4).rposition(|name| name.eq_ignore_ascii_case(b"chan")).unwrap();
        bytes[name + 8..name + 12].copy_from_slice(&words(&[123 << 16 | 6]));
        assert_plays_as(&folder, bytes, &expected);
    }
    folder.ffmpeg("-i bare.wav -ac 4 -c:a libvorbis -metadata WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0xF tagged.ogg");
    assert!(folder.run("info tagged.ogg").stdout.contains("L R C LFE"));
}

#[test]
fn a_stem_a_loudspeaker_by_its_angles_and_a_binaural_pair_are_obeyed() {
    let (folder, pair) = (Folder::new(), noises(2, 2000));
    let expected = rendered(&folder, &[signal()], "--azimuth 110");
    assert_plays_as(&folder, caf(&[signal()], b"chan", &words(&[1 << 16, 0x10, 0])), &expected);
    assert_plays_as(
        &folder,
        caf(&[signal()], b"chan", &words(&[0, 0, 1, 100, 2, (-110.0_f32).to_bits(), 0, 0])),
        &expected,
    );
    folder.write("ears.caf", caf(&pair, b"chan", &words(&[106 << 16 | 2, 0, 0])));
    for flags in ["--yaw 50 --no-eq", "--engine convolution-gpu"] {
        assert_eq!(
            folder.render(&format!("ears.caf {flags}")).part(0..2000).both(),
            [&pair[0][..], &pair[1]]
        );
    }
}

#[test]
fn a_guess_is_said_with_its_order_and_the_flag_that_changes_it() {
    let folder = Folder::new();
    for (count, expected) in [
        (4, "AmbiX Ambisonics of order 1 (W Y Z X, SN3D); --layout"),
        (16, "order 3"),
        (5, "5.0, in the order L R C Ls Rs; --layout or --order"),
        (8, "7.1, in the order L R C LFE Lrs Rrs Lss Rss; --layout or --order"),
    ] {
        folder.write("bare.wav", bare_wav(RATE, &noises(count, 2000), b""));
        let said = folder.render_aloud("bare.wav").1;
        assert!(said.contains(expected) && said.lines().count() == 1, "{said}");
    }
    folder.write("bare.wav", bare_wav(48_000.0, &wave(1), b""));
    folder.write_wav("lowest-bits.wav", RATE, &wave(2));
    for file in ["a.flac", "a.ogg", "a.opus", "a.m4a"] {
        folder.ffmpeg(&format!("-i bare.wav -af channelmap=channel_layout=quad {file}"));
    }
    for file in ["a.flac", "a.ogg", "a.opus", "a.m4a", "lowest-bits.wav"] {
        let said = folder.render_aloud(file).1;
        assert!(
            said.contains("in the order L R") && said.contains("--layout (ambix"),
            "{file}: {said}"
        );
        assert_eq!(folder.render_aloud(&format!("{file} --layout ambix")).1, "");
    }
}
