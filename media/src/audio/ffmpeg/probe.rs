//! What ffprobe says of a file's audio streams.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::super::roles::{Role, Roles};
use super::super::{Format, mp4};

/// ffmpeg's names for layouts. Any other is spelt out.
#[rustfmt::skip]
const LAYOUTS: &[(&str, &str)] = &[
    ("mono", "FC"), ("stereo", "FL FR"), ("downmix", "DL DR"), ("binaural", "BIL BIR"), ("2.1", "FL FR LFE"), ("3.0", "FL FR FC"),
    ("3.0(back)", "FL FR BC"), ("4.0", "FL FR FC BC"), ("quad", "FL FR BL BR"), ("quad(side)", "FL FR SL SR"), ("3.1", "FL FR FC LFE"),
    ("5.0", "FL FR FC BL BR"), ("5.0(side)", "FL FR FC SL SR"), ("4.1", "FL FR FC LFE BC"), ("5.1", "FL FR FC LFE BL BR"),
    ("5.1(side)", "FL FR FC LFE SL SR"), ("6.0", "FL FR FC BC SL SR"), ("6.0(front)", "FL FR FLC FRC SL SR"),
    ("3.1.2", "FL FR FC LFE TFL TFR"), ("hexagonal", "FL FR FC BL BR BC"), ("6.1", "FL FR FC LFE BC SL SR"),
    ("6.1(back)", "FL FR FC LFE BL BR BC"), ("6.1(front)", "FL FR LFE FLC FRC SL SR"), ("7.0", "FL FR FC BL BR SL SR"),
    ("7.0(front)", "FL FR FC FLC FRC SL SR"), ("7.1", "FL FR FC LFE BL BR SL SR"), ("7.1(wide)", "FL FR FC LFE BL BR FLC FRC"),
    ("7.1(wide-side)", "FL FR FC LFE FLC FRC SL SR"), ("7.1(top)", "FL FR FC LFE BL BR TFL TFR"), ("5.1.2", "FL FR FC LFE SL SR TFL TFR"),
    ("5.1.2(back)", "FL FR FC LFE BL BR TFL TFR"), ("octagonal", "FL FR FC BL BR BC SL SR"), ("cube", "FL FR BL BR TFL TFR TBL TBR"),
    ("5.1.4", "FL FR FC LFE SL SR TFL TFR TBL TBR"), ("7.1.2", "FL FR FC LFE BL BR SL SR TFL TFR"),
    ("7.1.4", "FL FR FC LFE BL BR SL SR TFL TFR TBL TBR"), ("9.1.4", "FL FR FC LFE BL BR FLC FRC SL SR TFL TFR TBL TBR"),
    ("9.1.6", "FL FR FC LFE BL BR FLC FRC SL SR TFL TFR TBL TBR TSL TSR"),
    ("hexadecagonal", "FL FR FC BL BR BC SL SR TFL TFC TFR TBL TBC TBR WL WR"),
    ("22.2", "FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR LFE2 TSL TSR BFC BFL BFR"),
];
/// These codecs report a default layout for each channel count, whatever the channels really are.
const CODECS_WITH_USUAL_LAYOUTS: [&str; 6] = ["aac", "alac", "flac", "opus", "vorbis", "wavpack"];

#[derive(Deserialize)]
struct Probe {
    #[serde(default)]
    streams: Vec<Stream>,
    format: Container,
}

#[derive(Deserialize)]
struct Container {
    format_name: String,
    duration: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Stream {
    codec_name: String,
    profile: String,
    sample_rate: String,
    channels: usize,
    channel_layout: String,
    duration: Option<String>,
    disposition: BTreeMap<String, u8>,
    tags: BTreeMap<String, String>,
}

/// Reads ffprobe's `json` about the file at `path`. Returns the index and the format of the `wanted` stream, counted
/// from 1, or else of the file's default stream.
pub fn choose(json: &[u8], path: &Path, wanted: Option<usize>) -> Result<(usize, Format)> {
    let Probe { streams, format } = serde_json::from_str(&String::from_utf8_lossy(json))
        .context("ffprobe's answer is not understood")?;
    ensure!(!streams.is_empty(), "it holds no audio");
    let described: Vec<_> = streams.iter().map(Stream::describe).collect();
    let numbered = (1..).zip(&described).map(|(number, text)| format!("{number} ({text})"));
    let all = numbered.collect::<Vec<_>>().join(", ");
    let default = streams.iter().position(|stream| stream.disposition.get("default") == Some(&1));
    let index = wanted.map_or(default.unwrap_or(0), |number| number.wrapping_sub(1));
    let stream = streams
        .get(index)
        .with_context(|| format!("it has no audio stream {}, only {all}", index.wrapping_add(1)))?;
    ensure!(stream.channels > 0, "its audio stream has no channels that ffmpeg can decode");

    let mut warnings = Vec::new();
    if wanted.is_none() && streams.len() > 1 {
        warnings.push(format!("audio stream {} plays; --stream chooses from {all}", index + 1));
    }
    if ["Atmos", "DTS:X"].iter().any(|name| stream.profile.contains(name)) {
        warnings
            .push(format!("it is {}, of which the bed plays and not the objects", stream.profile));
    }
    let container = format.format_name.split(',').next().unwrap_or_default();
    let is_pcm = stream.codec_name.starts_with("pcm");
    let in_boxes = match container {
        "mov" => mp4::roles(&mut File::open(path)?, index, is_pcm, stream.channels)?,
        _ => None,
    };
    let in_tags =
        || stream.tags.iter().find_map(|(key, value)| Roles::of_tag(key, value, stream.channels));
    let number = |text: &String| text.parse::<f64>().ok();
    let seconds = stream.duration.as_ref().or(format.duration.as_ref()).and_then(number);
    let format = Format {
        encoding: format!("{container}, {}", stream.codec_name),
        channels: stream.channels,
        roles: in_boxes.or_else(in_tags).unwrap_or_else(|| stream.roles()),
        frames: seconds
            .zip(number(&stream.sample_rate))
            .map(|(seconds, rate)| (seconds * rate) as u64),
        is_length_estimated: true,
        streams: (described, index),
        warnings,
        ..Format::default()
    };
    Ok((index, format))
}

impl Stream {
    fn describe(&self) -> String {
        let channels =
            if self.channels == 1 { "mono".into() } else { format!("{} channels", self.channels) };
        let tag = |name| self.tags.get(name);
        let language = tag("language").filter(|language| *language != "und");
        let words = [Some(&self.codec_name), Some(&channels), language, tag("title")];
        words
            .into_iter()
            .flatten()
            .map(|text| text.replace(char::is_control, " "))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Parses ffprobe's layout, such as `5.1(side)`, `ambisonic 2+stereo` or `3 channels (FL+FR+TC)`.
    fn roles(&self) -> Roles {
        let layout = &self.channel_layout;
        let is_field = layout.starts_with("ambisonic");
        let spelt_out = layout.split_once("channels (").map(|parts| parts.1.trim_end_matches(')'));
        let roles = spelt_out.unwrap_or(layout).split('+').flat_map(|name| {
            let order = name.strip_prefix("ambisonic ").and_then(|order| order.parse::<u8>().ok());
            match (order, LAYOUTS.iter().find(|known| known.0 == name)) {
                (Some(order), _) => (0..(usize::from(order) + 1).pow(2)).map(Role::sn3d).collect(),
                _ if name == "stereo" && is_field => vec![Role::Ear(0), Role::Ear(1)],
                (_, Some((_, names))) => Role::all_named(names),
                _ => vec![Role::named(name)],
            }
        });
        let is_usual = CODECS_WITH_USUAL_LAYOUTS.contains(&self.codec_name.as_str()) && !is_field;
        let roles = Roles::stated(roles.collect(), self.channels);
        if is_usual { roles.taken_as(Roles::Assumed) } else { roles }
    }
}
