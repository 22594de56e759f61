//! The open files of a render, and which of their channels goes where.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};
use earfield_dsp::{Direction, Renderer};

use crate::audio::Input;
use crate::scene::{Motion, Placement, Scene};

pub struct Cast {
    /// Each file once, however many sources play it. The first sets the sample rate.
    inputs: Vec<Input>,
    /// One for each source of the renderer.
    voices: Vec<Voice>,
}

struct Voice {
    input: usize,
    channel: usize,
    motion: Motion,
    /// How far to the left of its source it sits, in widths.
    offset: f64,
    gain: f64,
}

impl Cast {
    pub fn of_scene(scene: &Scene) -> Result<Self> {
        let mut cast = Self { inputs: Vec::new(), voices: Vec::new() };
        let mut opened = HashMap::new();
        for source in &scene.sources {
            let input = *opened.entry(&source.file).or_insert(cast.inputs.len());
            if input == cast.inputs.len() {
                let sample_rate = cast.inputs.first().map(Input::sample_rate);
                cast.inputs.push(Input::open(&source.file, sample_rate)?);
            }
            cast.add(input, source.channel, &source.motion)?;
        }
        Ok(cast)
    }

    /// A stereo file that is not placed plays from a pair of loudspeakers.
    pub fn of_file(path: &Path, is_placed: bool) -> Result<Self> {
        let mut cast = Self { inputs: vec![Input::open(path, None)?], voices: Vec::new() };
        if cast.inputs[0].channels() == 2 && !is_placed {
            for (channel, azimuth) in [(1, 30.0), (2, -30.0)] {
                cast.add(
                    0,
                    Some(channel),
                    &Motion::still(Placement { azimuth, ..Placement::default() }),
                )?;
            }
        } else {
            cast.add(0, None, &Motion::still(Placement::default()))?;
        }
        Ok(cast)
    }

    fn add(&mut self, input: usize, channel: Option<usize>, motion: &Motion) -> Result<()> {
        let (path, count) = (self.inputs[input].path().display(), self.inputs[input].channels());
        let channels = match (channel, count) {
            (Some(channel), _) if channel > count => {
                bail!("{path}: it has no channel {channel}, only {count}")
            }
            (Some(channel), _) => vec![(channel - 1, 0.0)],
            (None, 1) => vec![(0, 0.0)],
            (None, 2) => vec![(0, 0.5), (1, -0.5)],
            (None, _) => {
                bail!("{path}: it has {count} channels; place each in a scene, with `channel = N`")
            }
        };
        let gain = 1.0 / channels.len() as f64;
        let voice =
            |(channel, offset)| Voice { input, channel, motion: motion.clone(), offset, gain };
        self.voices.extend(channels.into_iter().map(voice));
        Ok(())
    }

    pub fn change_placements(&mut self, change: impl Fn(&mut Placement)) {
        self.voices
            .iter_mut()
            .flat_map(|voice| &mut voice.motion.0)
            .for_each(|point| change(&mut point.1));
    }

    pub fn voices(&self) -> usize {
        self.voices.len()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(Input::path)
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
            let Placement { azimuth, elevation, width, gain_db } = voice.motion.at(seconds);
            let azimuth = (azimuth + voice.offset * width) % 360.0;
            renderer.set_direction(index, Direction::new(azimuth as f32, elevation as f32));
            renderer.set_gain(index, (voice.gain * 10.0_f64.powf(gain_db / 20.0)) as f32);
        }
    }
}
