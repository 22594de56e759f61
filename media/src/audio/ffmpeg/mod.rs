//! Decodes films and their codecs through an installed ffmpeg, as a stream.
//!
//! No shell is involved. The name is passed as an absolute path under the `file` protocol, which is
//! the only one allowed, and formats that name other files, such as playlists, are not allowed.

mod probe;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::bytes::big;
use super::pcm::{Encoding, Kind, PcmReader};
use super::{Channels, Format, SampleReader};

const FORMATS: &str = "mov,matroska,ogg,caf,w64,wav,aiff,au,flac,mp3,aac,loas,ac3,eac3,dts,dtshd,truehd,mlp,spdif,wv,ape,tta,mpeg,mpegts,avi,asf,flv,mxf";

pub struct FfmpegReader {
    child: Child,
    samples: PcmReader<ChildStdout>,
    log: File,
}

impl FfmpegReader {
    /// `stream` counts the audio streams from 1. `kind` describes the file in error messages. Skips up to
    /// `seconds`, and also returns the number of frames skipped.
    pub fn open(
        path: &Path,
        (stream, seconds): (Option<usize>, u32),
        kind: &str,
    ) -> Result<(Format, Self, u64)> {
        let mut name = OsString::from("file:");
        name.push(std::fs::canonicalize(path)?);
        let command = |program: &str| {
            let mut command = Command::new(program);
            command
                .args(["-hide_banner", "-protocol_whitelist", "file", "-format_whitelist", FORMATS])
                .stdin(Stdio::null());
            command
        };
        let not_started = |error: io::Error| match error.kind() {
            ErrorKind::NotFound => {
                anyhow!("{kind}; install ffmpeg (with ffprobe) to read such files")
            }
            _ => anyhow!("{kind}, and ffmpeg did not start ({error})"),
        };
        let mut ffprobe = command("ffprobe");
        ffprobe.args([
            "-v",
            "error",
            "-of",
            "json",
            "-show_format",
            "-show_streams",
            "-select_streams",
            "a",
            "-i",
        ]);
        let output = ffprobe.arg(&name).output().map_err(not_started)?;
        if !output.status.success() {
            let log = String::from_utf8_lossy(&output.stderr);
            let cause =
                log.lines().last().and_then(|line| line.rsplit(": ").next()).unwrap_or_default();
            bail!("{kind}, and ffmpeg cannot read it ({cause})");
        }
        let (index, format) = probe::choose(&output.stdout, path, stream)?;

        let log = tempfile::tempfile().context("there is no room for ffmpeg's messages")?;
        let mut ffmpeg = command("ffmpeg");
        // A codec takes a moment to settle, and the stated length may be a little too long.
        let length = format.frames.and_then(|frames| frames.checked_div(format.sample_rate.into()));
        let seconds = u64::from(seconds).min(length.unwrap_or(0)).saturating_sub(1);
        if seconds > 0 {
            ffmpeg.args(["-ss", &seconds.to_string()]);
        }
        ffmpeg
            .args([
                "-nostdin",
                "-nostats",
                "-loglevel",
                "level+verbose",
                "-guess_layout_max",
                "0",
                "-i",
            ])
            .arg(&name);
        // The output is Sun AU, whose header gives the true rate and channel count, and needs no length.
        ffmpeg.args([
            "-map",
            &format!("0:a:{index}"),
            "-map_metadata",
            "-1",
            "-c:a",
            "pcm_f32be",
            "-f",
            "au",
            "-",
        ]);
        let mut child =
            ffmpeg.stdout(Stdio::piped()).stderr(log.try_clone()?).spawn().map_err(not_started)?;
        let output = child.stdout.take().context("ffmpeg has no output")?;
        let samples = PcmReader::new(output, None, Encoding::new(Kind::Float, 4, true)?);
        let (mut reader, mut header) = (Self { child, samples, log }, [0; 24]);
        let output = &mut reader.samples.samples;
        if output.read_exact(&mut header).is_err() {
            reader.finish()?;
            bail!("the file is empty: it holds no samples");
        }
        // The rest of the header is a comment.
        io::copy(&mut output.take(big(&header, 4..8).saturating_sub(24)), &mut io::sink())?;
        let (sample_rate, channels) = (big(&header, 16..20) as u32, big(&header, 20..24) as usize);
        ensure!(
            channels == format.channels,
            "it starts with {channels} channels and goes on with {}; cut off its start",
            format.channels
        );
        Ok((Format { sample_rate, ..format }, reader, seconds * u64::from(sample_rate)))
    }

    fn finish(&mut self) -> Result<()> {
        let has_ended_well = self.child.wait()?.success();
        ensure!(
            has_ended_well,
            "ffmpeg could not decode it ({})",
            self.first_error().unwrap_or("it stopped".into())
        );
        Ok(())
    }

    /// What follows `marker` in each line of the log that has it.
    fn logged(&self, marker: &'static str) -> impl Iterator<Item = String> {
        _ = (&self.log).rewind();
        let lines = BufReader::new(&self.log).split(b'\n').map_while(Result::ok);
        lines.filter_map(move |line| {
            Some(String::from_utf8_lossy(&line).split_once(marker)?.1.trim().to_owned())
        })
    }

    fn first_error(&self) -> Option<String> {
        self.logged("[error] ").next().or_else(|| self.logged("[fatal] ").next())
    }
}

impl SampleReader for FfmpegReader {
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let has_more = self.samples.decode_into(queue)?;
        if !has_more {
            self.finish()?;
        }
        Ok(has_more)
    }

    fn warnings(&mut self) -> Vec<String> {
        let damage = self
            .first_error()
            .map(|cause| format!("it is damaged, and parts may be missing ({cause})"));
        // ffmpeg logs its filters' input format each time that it sets them up, so two formats mean a change.
        let formats: BTreeSet<String> = self.logged(" samplerate:").collect();
        let change = (formats.len() > 1).then(|| "its channels or rate change midway, and ffmpeg converted the rest to those of its start".into());
        damage.into_iter().chain(change).collect()
    }
}

impl Drop for FfmpegReader {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
