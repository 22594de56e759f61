//! The open files of a render, and which of their channels goes where.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};
use earfield_dsp::{Direction, Renderer};

use crate::audio::Input;
use crate::layout;
use crate::scene::{Motion, Placement, Scene, Source};

pub struct Cast {
    /// Each file once, however many sources play it. The first sets the sample rate.
    inputs: Vec<Input>,
    motions: Vec<Motion>,
    /// One for each source of the renderer.
    voices: Vec<Voice>,
}

#[derive(Clone, Copy, Default)]
struct Voice {
    input: usize,
    motion: usize,
    channel: usize,
    /// How far to the left of its source it sits, in widths.
    spread: f64,
    /// Added to its source's angles: where its speaker stands.
    speaker: Direction,
    gain: f64,
    is_lfe: bool,
}

impl Cast {
    pub fn new(scene: &Scene) -> Result<Self> {
        let mut cast = Self { inputs: Vec::new(), motions: Vec::new(), voices: Vec::new() };
        let mut opened = HashMap::new();
        for source in &scene.sources {
            let input = *opened.entry(&source.file).or_insert(cast.inputs.len());
            if input == cast.inputs.len() {
                let sample_rate = cast.inputs.first().map(Input::sample_rate);
                cast.inputs.push(Input::open(&source.file, sample_rate)?);
            }
            let first = Voice { input, motion: cast.motions.len(), gain: 1.0, ..Voice::default() };
            cast.voices.extend(voices(source, &cast.inputs[input], first)?);
            cast.motions.push(source.motion.clone());
        }
        Ok(cast)
    }

    pub fn voices(&self) -> usize {
        self.voices.len()
    }

    pub fn first_path(&self) -> &Path {
        self.inputs[0].path()
    }

    pub fn sample_rate(&self) -> u32 {
        self.inputs[0].sample_rate()
    }

    /// The length of the longest input, if all of them state theirs.
    pub fn frames(&self) -> Option<u64> {
        self.inputs.iter().try_fold(0, |longest, input| Some(input.frames()?.max(longest)))
    }

    /// Moves every input on to its next block, and returns the length of the longest.
    pub fn advance(&mut self, block: usize) -> Result<usize> {
        self.inputs.iter_mut().try_fold(0, |longest, input| Ok(input.advance(block)?.max(longest)))
    }

    /// The current block of each voice.
    pub fn blocks(&self) -> Vec<&[f32]> {
        self.voices.iter().map(|voice| self.inputs[voice.input].block(voice.channel)).collect()
    }

    /// Sends each voice to where it is after `frames` samples.
    pub fn move_to(&self, frames: u64, renderer: &mut Renderer) {
        let seconds = frames as f64 / f64::from(self.sample_rate());
        for (index, voice) in self.voices.iter().enumerate() {
            let Placement { azimuth, elevation, distance, width, gain_db } =
                self.motions[voice.motion].at(seconds);
            let azimuth =
                ((azimuth + voice.spread * width) % 360.0) as f32 + voice.speaker.azimuth();
            renderer.set_direction(
                index,
                Direction::new(azimuth, elevation as f32 + voice.speaker.elevation()),
            );
            renderer.set_distance(index, distance as f32);
            renderer.set_gain(index, (voice.gain * 10.0_f64.powf(gain_db / 20.0)) as f32);
            renderer.set_lfe(index, voice.is_lfe);
        }
    }
}

/// The voices of `source`, each a variation of `first`.
fn voices(source: &Source, input: &Input, first: Voice) -> Result<Vec<Voice>> {
    let count = input.channels();
    Ok(match (source.channel, &source.layout, count) {
        (Some(channel), ..) => {
            ensure!(
                channel <= count,
                "{}: it has no channel {channel}, only {count}",
                input.path().display()
            );
            vec![Voice { channel: channel - 1, ..first }]
        }
        (None, None, 1) => vec![first],
        (None, None, 2) if source.is_placed => [(0, 0.5), (1, -0.5)]
            .map(|(channel, spread)| Voice { channel, spread, gain: 0.5, ..first })
            .into(),
        (None, choice, _) => {
            let layout = layout::of(input, choice.as_ref())?;
            let speakers = layout.speakers().iter();
            speakers
                .map(|s| Voice {
                    channel: s.channel,
                    speaker: s.direction,
                    gain: s.gain.into(),
                    is_lfe: s.is_lfe,
                    ..first
                })
                .collect()
        }
    })
}
