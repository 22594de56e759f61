//! Reads AIFF, FLAC, MP3, Ogg Vorbis and compressed WAV, through `symphonia`.

use std::io::ErrorKind;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::audio::Channels as Positions;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::units::Duration;

use super::{Channels, Format};

pub struct CompressedReader {
    pub(super) format: Format,
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    packet: Channels,
}

impl CompressedReader {
    pub fn open(source: Box<dyn MediaSource>) -> Result<Self> {
        let stream = MediaSourceStream::new(source, Default::default());
        let mut container = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|cause| {
                anyhow!("it is not readable as WAV, AIFF, FLAC, MP3 or Ogg Vorbis ({cause})")
            })?;
        let stated_mask = stated_mask(&mut *container);
        let (format, codec, track) = first_track(&*container)?;
        let format = Format { channel_mask: stated_mask.unwrap_or(format.channel_mask), ..format };
        Ok(Self { format, codec, track, container, packet: Channels::new() })
    }

    /// Adds the next packet to `queue`. Returns false at the end of the file.
    pub fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let mut packet = match self.container.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                return Ok(false);
            }
            // Another Ogg stream follows the one that has ended.
            Err(Error::ResetRequired) => {
                let format;
                (format, self.codec, self.track) = first_track(&*self.container)?;
                ensure!(
                    format.sample_rate == self.format.sample_rate,
                    "its sample rate changes midway"
                );
                return Ok(true);
            }
            Err(error) => bail!("it is damaged ({error})"),
        };
        if self.format.is_length_a_guess {
            // The decoder would drop whatever lies beyond the guess.
            packet.trim_end = Duration::ZERO;
        }
        if packet.track_id == self.track {
            let audio =
                self.codec.decode(&packet).map_err(|error| anyhow!("it is damaged ({error})"))?;
            audio.copy_to_vecs_planar(&mut self.packet);
            ensure!(self.packet.len() == queue.len(), "its number of channels changes midway");
            queue.iter_mut().zip(&self.packet).for_each(|(queue, samples)| queue.extend(samples));
        }
        Ok(true)
    }
}

fn first_track(container: &dyn FormatReader) -> Result<(Format, Box<dyn AudioDecoder>, u32)> {
    let track = container.default_track(TrackType::Audio).context("it holds no audio")?;
    let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
    let parameters = parameters.context("it holds no audio")?;
    let (kind, channels) = (container.format_info().short_name, parameters.channels.as_ref());
    let format = Format {
        sample_rate: parameters.sample_rate.context("it states no sample rate")?,
        channels: channels
            .map(Positions::count)
            .filter(|&count| count > 0)
            .context("it has no channels")?,
        channel_mask: match (channels, kind) {
            // Only these two formats define which speaker each channel is for.
            (Some(Positions::Positioned(positions)), "flac" | "ogg") => {
                positions.bits().try_into().unwrap_or(0)
            }
            _ => 0,
        },
        frames: track.num_frames,
        is_length_a_guess: kind == "mp3",
    };
    let codec =
        symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
    let codec =
        codec.map_err(|cause| anyhow!("its kind of compression cannot be read ({cause})"))?;
    Ok((format, codec, track.id))
}

/// A FLAC file whose speakers are not the usual ones for its channel count has them in a tag.
fn stated_mask(container: &mut dyn FormatReader) -> Option<u32> {
    let mut metadata = container.metadata();
    let mut tags = metadata.skip_to_latest()?.media.tags.iter();
    let tag =
        tags.find(|tag| tag.raw.key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"))?;
    u32::from_str_radix(tag.raw.value.to_string().to_lowercase().strip_prefix("0x")?, 16).ok()
}
