//! Reads AIFF, FLAC, MP3, Ogg Vorbis and compressed WAV, through `symphonia`.

use std::io::ErrorKind;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::audio::Channels as Positions;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::units::Duration;

use super::roles::Roles;
use super::vorbis::Vorbis;
use super::{Channels, Format, SampleReader};

enum Codec {
    Vorbis(Box<Vorbis>),
    Other(Box<dyn AudioDecoder>),
}

pub struct CompressedReader {
    container: Box<dyn FormatReader>,
    codec: Codec,
    track: u32,
    sample_rate: u32,
    /// The number of padding samples that an MP3 file says it ends with. That many samples are always held back,
    /// because the stated length is wrong when files have been joined.
    padding: Option<usize>,
    decoded: Channels,
}

impl CompressedReader {
    pub fn open(source: Box<dyn MediaSource>) -> Result<(Format, Self)> {
        let stream = MediaSourceStream::new(source, Default::default());
        let mut container = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|cause| anyhow!("it is damaged ({cause})"))?;
        ensure!(container.tracks().len() == 1, "it has several streams");
        let (mut format, codec, track) = first_track(&*container)?;
        let mut metadata = container.metadata();
        let mut tags = metadata.skip_to_latest().into_iter().flat_map(|newest| {
            newest
                .media
                .tags
                .iter()
                .chain(newest.per_track.iter().flat_map(|track| &track.metadata.tags))
        });
        let stated = tags.find_map(|tag| {
            Roles::of_tag(&tag.raw.key, &tag.raw.value.to_string(), format.channels)
        });
        format.roles = stated.unwrap_or(format.roles);
        let padding =
            format.is_length_estimated.then(|| container.tracks()[0].padding.unwrap_or(0) as usize);
        let (sample_rate, decoded) = (format.sample_rate, vec![Vec::new(); format.channels]);
        Ok((format, Self { container, codec, track, sample_rate, padding, decoded }))
    }
}

impl SampleReader for CompressedReader {
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let mut packet = match self.container.next_packet() {
            Ok(Some(packet)) if packet.track_id != self.track => return Ok(true),
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                return Ok(false);
            }
            // Another Ogg stream follows the one that has ended.
            Err(Error::ResetRequired) => {
                let format;
                (format, self.codec, self.track) = first_track(&*self.container)?;
                ensure!(format.sample_rate == self.sample_rate, "its sample rate changes midway");
                return Ok(true);
            }
            Err(error) => bail!("it is damaged ({error})"),
        };
        if self.padding.is_some() {
            packet.trim_end = Duration::ZERO;
        }
        let mut samples = Channels::new();
        match &mut self.codec {
            Codec::Vorbis(vorbis) => vorbis.decode(&packet).map(|decoded| samples = decoded),
            Codec::Other(codec) => codec
                .decode(&packet)
                .map(|audio| audio.copy_to_vecs_planar(&mut samples))
                .map_err(Into::into),
        }
        .map_err(|error| anyhow!("it is damaged ({error})"))?;
        ensure!(samples.len() == queue.len(), "its number of channels changes midway");
        for ((queue, decoded), samples) in queue.iter_mut().zip(&mut self.decoded).zip(samples) {
            decoded.extend(samples);
            queue.extend(decoded.drain(..decoded.len().saturating_sub(self.padding.unwrap_or(0))));
        }
        Ok(true)
    }
}

fn first_track(container: &dyn FormatReader) -> Result<(Format, Codec, u32)> {
    let track = container.default_track(TrackType::Audio).context("it holds no audio")?;
    let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
    let parameters = parameters.context("it holds no audio")?;
    let (kind, positions) = (container.format_info().short_name, parameters.channels.as_ref());
    let (name, channels, codec) = if parameters.codec == CODEC_ID_VORBIS {
        let vorbis = Vorbis::new(parameters.extra_data.as_deref().unwrap_or_default())?;
        ("vorbis", vorbis.channels(), Codec::Vorbis(Box::new(vorbis)))
    } else {
        let codec =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
        let codec =
            codec.map_err(|cause| anyhow!("its kind of compression cannot be read ({cause})"))?;
        (codec.codec_info().short_name, positions.map_or(0, Positions::count), Codec::Other(codec))
    };
    ensure!(channels > 0, "it has no channels");
    let roles = match (positions, kind) {
        // Only these two formats define which speaker each channel is for.
        (Some(Positions::Positioned(positions)), "flac" | "ogg") if channels > 1 => {
            Roles::of_mask(positions.bits(), channels).taken_as(Roles::Assumed)
        }
        _ => Roles::Unstated,
    };
    let format = Format {
        encoding: if name == kind { name.into() } else { format!("{kind}, {name}") },
        sample_rate: parameters.sample_rate.context("it states no sample rate")?,
        channels,
        roles,
        frames: track.num_frames,
        is_length_estimated: kind == "mp3",
        ..Format::default()
    };
    Ok((format, codec, track.id))
}
