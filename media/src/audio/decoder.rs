//! Opens any audio file. The format is detected from the contents, not from the file's name.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::io::ReadOnlySource;

use super::bitstream::Detector;
use super::bytes::{find, read_at};
use super::compressed::CompressedReader;
use super::ffmpeg::FfmpegReader;
use super::pcm::{Header, PcmReader};
use super::roles::Roles;
use super::{Format, SampleReader, apple, caf, wav};
use crate::pending::ScratchFile;
use crate::system;

/// Enough for the header of a WAV file in a pipe, and for a few frames of a bitstream.
const START_BYTES: u64 = 1 << 18;

pub struct Decoder {
    pub format: Format,
    pub(super) samples: Box<dyn SampleReader>,
    /// How many frames were skipped at the start of the file.
    pub(super) skipped: u64,
    /// False for a pipe, which cannot be opened again.
    pub(super) is_file: bool,
    /// A temporary copy of a pipe's contents, for formats that need seeking. It is deleted with the decoder.
    _copy: Option<ScratchFile>,
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Wav,
    Caf,
    Aiff,
    /// FLAC, MP3, or Ogg with Vorbis or FLAC in it.
    Compressed,
    /// A format that ffmpeg must decode, with a phrase that names it in messages.
    Other(&'static str),
}

impl Container {
    fn of(start: &[u8]) -> Self {
        let has = |bytes: &[u8]| find(&start[..start.len().min(64)], bytes).is_some();
        let first_box = start.get(4..8);
        let is_mp4 = matches!(first_box, Some(b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free"));
        match start {
            _ if wav::is_wav(start) => Self::Wav,
            [b'c', b'a', b'f', b'f', ..] => Self::Caf,
            [b'F', b'O', b'R', b'M', ..] => Self::Aiff,
            [b'f', b'L', b'a', b'C', ..] => Self::Compressed,
            [b'O', b'g', b'g', b'S', ..] if has(b"\x01vorbis") || has(b"\x7fFLAC") => {
                Self::Compressed
            }
            [b'I', b'D', b'3', _, _, _, a, b, c, d, rest @ ..] => {
                let size =
                    [a, b, c, d].iter().fold(0, |size, &&byte| size << 7 | usize::from(byte));
                match rest.get(size..) {
                    Some([0xff, second, ..]) if second & 6 == 0 => Self::Other("it is AAC"),
                    _ => Self::Compressed,
                }
            }
            [0xff, 0xf0 | 0xf1 | 0xf8 | 0xf9, ..] => Self::Other("it is AAC"),
            [0xff, 0xe0..=0xff, ..] => Self::Compressed,
            [b'O', b'g', b'g', b'S', ..] if has(b"OpusHead") => Self::Other("it is Opus"),
            [b'O', b'g', b'g', b'S', ..] => Self::Other("it is an Ogg file"),
            [0x1a, 0x45, 0xdf, 0xa3, ..] => Self::Other("it is a Matroska or WebM file"),
            [b'w', b'v', b'p', b'k', ..] => Self::Other("it is WavPack"),
            [0x0b, 0x77, ..] => Self::Other("it is AC-3 or E-AC-3"),
            [0x7f, 0xfe, 0x80, 0x01, ..] => Self::Other("it is DTS"),
            _ if is_mp4 => Self::Other("it is an MP4 or QuickTime file"),
            _ => Self::Other(UNKNOWN),
        }
    }
}

const UNKNOWN: &str = "it is not WAV, CAF, AIFF, FLAC, MP3 or Ogg Vorbis";

impl Decoder {
    /// `stream` counts the audio streams from 1. If the format can seek quickly, up to `seconds` are skipped;
    /// [`Self::skipped`] says how far.
    pub fn open(path: &Path, stream: Option<usize>, seconds: u32) -> Result<Self> {
        ensure!(!path.is_dir(), "it is a folder, not a file");
        let (mut file, is_file) = system::open(path)?;
        let mut start = Vec::new();
        Read::by_ref(&mut file).take(START_BYTES).read_to_end(&mut start)?;
        ensure!(!start.is_empty(), "the file is empty");
        match is_file {
            true => Ok(Self { is_file, ..Self::of_file(path, file, &start, (stream, seconds))? }),
            false => Self::of_pipe(file, start, stream),
        }
    }

    fn new((format, samples): (Format, impl SampleReader + 'static)) -> Self {
        Self { format, samples: Box::new(samples), skipped: 0, is_file: false, _copy: None }
    }

    fn of_file(
        path: &Path,
        mut file: File,
        start: &[u8],
        (stream, seconds): (Option<usize>, u32),
    ) -> Result<Self> {
        let (container, len) = (Container::of(start), file.metadata()?.len());
        let by_ffmpeg = |kind: &str| -> Result<Self> {
            let (format, samples, skipped) = FfmpegReader::open(path, (stream, seconds), kind)?;
            Ok(Self { skipped, ..Self::new((format, samples)) })
        };
        let by_symphonia = |mut file: File| {
            file.rewind()?;
            CompressedReader::open(Box::new(file)).map(Self::new)
        };
        let by_either = |file| by_symphonia(file).or_else(|cause| by_ffmpeg(&cause.to_string()));
        let is_first_stream = stream.is_none_or(|number| number == 1);
        let mut header = match container {
            // An MP3 file may start with anything.
            Container::Other(UNKNOWN) if is_first_stream => {
                let is_mp3 = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mp3"));
                return match by_symphonia(file) {
                    Ok(decoder) if is_mp3 && decoder.format.is_length_estimated => Ok(decoder),
                    _ => by_ffmpeg(UNKNOWN),
                };
            }
            Container::Other(kind) => return by_ffmpeg(kind),
            Container::Compressed if is_first_stream => return by_either(file),
            Container::Compressed => return by_ffmpeg("another stream than its first is wanted"),
            _ if !is_first_stream => bail!("it has only one audio stream"),
            Container::Aiff => {
                let mut decoder = by_either(file)?;
                decoder.format.roles =
                    apple::in_aiff(&mut File::open(path)?, decoder.format.channels)?;
                return Ok(decoder);
            }
            Container::Wav => wav::read(&mut file, Some(len))?,
            Container::Caf => caf::read(&mut file)?,
        };
        let Some(encoding) = header.encoding else {
            let is_adpcm = read_at(&mut file, 0, 4)? == b"RIFF" && header.format.channels <= 2;
            let mut decoder =
                if is_adpcm { by_either(file) } else { by_ffmpeg("its samples are compressed") }?;
            if decoder.format.roles == Roles::Unstated {
                decoder.format.roles = std::mem::take(&mut header.format.roles);
            }
            return Ok(decoder);
        };
        if let Some(name) = bitstream(&header, start)? {
            // If ffmpeg cannot decode the bitstream, it is read as PCM, and `Input` refuses it with a message that
            // names it.
            let decoder = by_ffmpeg(&format!("it holds {name} bitstream"))?;
            if !decoder.format.encoding.contains("pcm") {
                return Ok(decoder);
            }
        }
        header.format.adm.iter_mut().for_each(|adm| adm.path = path.into());
        let frame_bytes = (encoding.bytes * header.format.channels).max(1) as u64;
        let bytes = header.bytes.unwrap_or(u64::MAX).min(len.saturating_sub(header.start));
        let skipped =
            (u64::from(seconds) * u64::from(header.format.sample_rate)).min(bytes / frame_bytes);
        file.seek(SeekFrom::Start(header.start + skipped * frame_bytes))?;
        let rest = header.bytes.map(|bytes| bytes - skipped * frame_bytes);
        Ok(Self { skipped, ..Self::new((header.format, PcmReader::new(file, rest, encoding))) })
    }

    fn of_pipe(pipe: File, start: Vec<u8>, stream: Option<usize>) -> Result<Self> {
        let container = Container::of(&start);
        let header = (container == Container::Wav)
            .then(|| wav::read(&mut Cursor::new(&start), None).ok())
            .flatten();
        let header = header.filter(|header| {
            header.format.adm.is_none() && matches!(bitstream(header, &start), Ok(None))
        });
        let mut start = Cursor::new(start);
        match header.and_then(|header| Some((header.encoding?, header))) {
            _ if stream.is_some_and(|number| number != 1) => {}
            Some((encoding, header)) => {
                start.set_position(header.start);
                let samples = wav::Piped(PcmReader::new(start.chain(pipe), header.bytes, encoding));
                return Ok(Self::new((header.format, samples)));
            }
            None if container == Container::Compressed => {
                return CompressedReader::open(Box::new(ReadOnlySource::new(start.chain(pipe))))
                    .map(Self::new);
            }
            None => {}
        }
        let mut copy = ScratchFile::create()?;
        io::copy(&mut start.chain(pipe), &mut copy.file)
            .context("it could not be copied to a temporary file")?;
        let decoder = Self::open(copy.path(), stream, 0)?;
        Ok(Self { _copy: Some(copy), is_file: false, ..decoder })
    }
}

/// Names the compressed bitstream, if any, that poses as PCM in `start`, the first bytes of a stereo file.
fn bitstream(header: &Header, start: &[u8]) -> Result<Option<&'static str>> {
    let Some(encoding) = header.encoding.filter(|_| header.format.channels == 2) else {
        return Ok(None);
    };
    let samples = start.get(header.start as usize..).unwrap_or_default();
    let (mut reader, mut channels) =
        (PcmReader::new(samples, header.bytes, encoding), vec![Vec::new(); 2]);
    while reader.decode_into(&mut channels)? {}
    Ok(Detector::default().find(&channels, 0))
}
