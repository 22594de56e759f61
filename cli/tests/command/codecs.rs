//! Every codec and container against ffmpeg's decoding, and ffmpeg as the decoder of films.

use crate::rig::{Folder, bare_wav, noises, outcome};

const RATE: f64 = 48_000.0;
/// No codec's frames add up to this. ffmpeg trims the end of an Ogg file only if it has over a second.
const LEN: usize = 51_011;

/// Encodes noise in `layout` to `file`, and returns any fault in what that renders to.
fn fault(
    folder: &Folder,
    (layout, count): (&str, usize),
    flags: &str,
    file: &str,
) -> Option<String> {
    folder.write("in.wav", bare_wav(RATE, &noises(count, LEN), b""));
    folder.ffmpeg(&format!(
        "-i in.wav -af channelmap=channel_layout={layout} -strict -2 {flags} {file}"
    ));
    // The same channels, under the layout that went in.
    folder.ffmpeg(&format!("-i {file} -f f32le decoded.raw"));
    folder.ffmpeg(&format!(
        "-f f32le -ar 48000 -ch_layout {layout} -i decoded.raw -c:a pcm_f32le decoded.wav"
    ));
    let ((ears, said), expected) = (folder.render_aloud(file), folder.render("decoded.wav"));
    let (len, expected_len) = (ears.left.len(), expected.left.len());
    let error_db =
        ears.part(0..len.min(expected_len)).difference_db(&expected.part(0..len.min(expected_len)));
    let is_right = len == expected_len
        && error_db < -60.0
        && (said.is_empty() || count == 4 || said.contains("no channel mask"));
    (!is_right).then(|| {
        format!("{layout} {flags} {file}: {len} of {expected_len} samples, {error_db:.0} dB {said}")
    })
}

/// Layouts, the encoder's flags between bars, and file endings.
type Case<'a> = (&'a [(&'a str, usize)], &'a str, &'a str);

fn assert_all_right(cases: &[Case]) {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for (layouts, flags, endings) in cases {
        for (layout, flags) in
            layouts.iter().flat_map(|&layout| flags.split('|').map(move |flags| (layout, flags)))
        {
            let files = endings.split(' ').map(|ending| format!("coded.{ending}"));
            faults.extend(files.filter_map(|file| fault(&folder, layout, flags, &file)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const ALL: &[(&str, usize)] = &[
    ("mono", 1),
    ("stereo", 2),
    ("3.0", 3),
    ("quad", 4),
    ("5.0", 5),
    ("5.1", 6),
    ("6.1", 7),
    ("7.1", 8),
];
const NARROW: &[(&str, usize)] = &[("mono", 1), ("stereo", 2)];
const FIVE_ONE: &[(&str, usize)] = &[("5.1", 6)];
const FILM: &[(&str, usize)] = &[("stereo", 2), ("5.1(side)", 6)];
const SEVEN_ONE: &[(&str, usize)] = &[("7.1", 8)];

#[test]
fn vorbis_is_right_with_any_channels_and_quality() {
    assert_all_right(&[
        (ALL, "-c:a libvorbis|-c:a libvorbis -q:a 7", "ogg"),
        (
            FIVE_ONE,
            "-c:a libvorbis -q:a -1|-c:a libvorbis -q:a 1|-c:a libvorbis -q:a 4|-c:a libvorbis -q:a 10",
            "ogg",
        ),
        (FIVE_ONE, "-c:a libvorbis", "mka"),
    ]);
}

#[test]
fn mp3_and_flac_are_right_to_the_sample() {
    assert_all_right(&[
        (NARROW, "-b:a 64k|-b:a 320k|-q:a 2|-q:a 9|-write_xing 0", "mp3"),
        (ALL, "-c:a flac", "flac"),
        (FIVE_ONE, "-c:a flac|-c:a flac -sample_fmt s16", "oga mka"),
    ]);
}

#[test]
fn plain_samples_are_right_in_any_container() {
    assert_all_right(&[
        (FIVE_ONE, "-c:a pcm_s16le|-c:a pcm_s24le|-c:a pcm_f32le", "w64 caf"),
        (FIVE_ONE, "-c:a pcm_s24be|-c:a pcm_f64be", "caf aiff"),
        (&ALL[5..], "-c:a pcm_s24le", "caf mov"),
        (FIVE_ONE, "-c:a pcm_s24le", "mkv"),
        (NARROW, "-c:a pcm_alaw|-c:a adpcm_ms|-c:a adpcm_ima_wav", "wav"),
    ]);
}

#[test]
fn the_codecs_of_films_are_right() {
    assert_all_right(&[
        (FILM, "-c:a ac3|-c:a eac3|-c:a dca", "mp4 mkv"),
        (FIVE_ONE, "-c:a aac|-c:a alac|-c:a libopus", "mp4 mkv"),
        (SEVEN_ONE, "-c:a aac -b:a 256k", "m4a aac"),
        (FIVE_ONE, "-c:a alac", "caf mov"),
        (&ALL[3..], "-c:a libopus", "opus"),
        (SEVEN_ONE, "-c:a wavpack", "wv mka"),
        (&FILM[1..], "", "ac3 eac3 dts"),
    ]);
}

fn with_film() -> Folder {
    let folder = Folder::new();
    folder.write("in.wav", bare_wav(RATE, &noises(6, LEN), b""));
    let streams =
        "-map 1 -map 0 -map 0 -ac:a:0 2 -c:a flac -c:v mjpeg -metadata:s:a:1 language=fra";
    folder.ffmpeg(&format!("-i in.wav -f lavfi -i color=d=0.4:s=16x16 {streams} -disposition:a:0 0 -disposition:a:1 default film.mkv"));
    folder
}

#[test]
fn a_films_default_stream_plays_and_the_others_are_named() {
    let folder = with_film();
    let (ears, said) = folder.render_aloud("film.mkv");
    assert!(ears.difference_db(&folder.render("in.wav")) < -100.0);
    assert!(
        said.contains("stream 2 plays; --stream") && said.contains("6 channels, fra"),
        "{said}"
    );
    folder.write("scene.toml", "[[source]]\nfile = 'film.mkv'\nstream = 1\nlayout = 'stereo'");
    assert_eq!(
        folder.render_aloud("film.mkv --stream 1"),
        (folder.render("scene.toml"), String::new())
    );
    folder.assert_fails("render film.mkv --stream 3 -o out.wav", &["no audio stream 3", "2 (flac"]);
    folder.assert_fails("render in.wav --stream 2 -o out.wav", &["only one audio stream"]);
    assert_eq!(folder.run_piped("render - -o piped.wav", &folder.read("film.mkv")).code, Some(0));
    assert_eq!(folder.read_wav("piped.wav").0, ears);
}

#[test]
fn a_name_stays_a_name_and_a_playlist_opens_nothing() {
    let folder = with_film();
    let expected = folder.render("film.mkv");
    for name in ["concat:in.wav|in.wav", "pipe:0", "-y", "$(touch${IFS}x);%d'\".mkv"] {
        folder.write(name, folder.read("film.mkv"));
        assert_eq!(folder.run(&format!("render -o out.wav -- {name}")).code, Some(0), "{name}");
        assert_eq!(folder.read_wav("out.wav").0, expected);
    }
    for playlist in [
        "ffconcat version 1.0\nfile film.mkv\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfilm.mkv\n#EXT-X-ENDLIST\n",
    ] {
        folder.write("list.m3u8", playlist);
        folder.assert_fails("render list.m3u8 -o out.wav", &["ffmpeg cannot read it"]);
    }
}

#[test]
fn a_film_that_cannot_be_played_whole_says_why() {
    let folder = with_film();
    let mut command = folder.command("render film.mkv -o out.wav");
    command.env("PATH", folder.path("nothing"));
    let said = outcome(command).stderr;
    assert!(
        said.lines().count() == 1 && said.contains("Matroska") && said.contains("install ffmpeg"),
        "{said}"
    );

    folder.ffmpeg("-i film.mkv -an -c copy mute.mkv");
    folder.assert_fails("render mute.mkv -o out.wav", &["no audio"]);
    let whole = folder.read("film.mkv");
    folder.write("cut.mkv", &whole[..whole.len() / 2]);
    assert!(folder.render_aloud("cut.mkv").1.contains("parts may be missing"));
    folder.ffmpeg("-i in.wav six.ac3 -ac 2 two.ac3");
    folder.write("both.ac3", [folder.read("six.ac3").repeat(20), folder.read("two.ac3")].concat());
    assert!(folder.render_aloud("both.ac3").1.contains("change midway"));
}

#[test]
fn a_bitstream_in_a_stereo_file_is_decoded_or_refused_by_name() {
    let folder = Folder::new();
    folder.write("in.wav", bare_wav(RATE, &noises(6, LEN), b""));
    for (encode, order, name) in
        [("-c:a ac3 -f spdif", "le", "AC-3"), ("-c:a dca -b:a 1536k -f dts", "be", "DTS")]
    {
        folder.ffmpeg(&format!("-i in.wav -strict -2 {encode} bits.raw"));
        let packed = format!("-f s16{order} -ar 48000 -ac 2 -i bits.raw");
        folder.ffmpeg(&format!("{packed} packed.wav packed.flac -af adelay=3000:all=1 late.wav"));
        folder.ffmpeg("-i bits.raw -c:a pcm_f32le decoded.wav");
        assert!(folder.render("packed.wav").difference_db(&folder.render("decoded.wav")) < -100.0);
        for file in ["packed.flac", "late.wav"] {
            folder.assert_fails(&format!("render {file} -o out.wav"), &[name, "bitstream"]);
        }
    }
    let square =
        |sign: f32| (0..9000).map(|index| sign * [1.0, -1.0][index / 300 % 2] * 0.99995).collect();
    folder.write_wav("square.wav", RATE, &[square(1.0), square(-1.0)]);
    assert!(folder.render("square.wav").peak() > 0.1);
}
