//! The open files of a render, and the scene that they fill.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};
use earfield_dsp::{Direction, Orientation, Place, Scene, Source, SourceKind};

use crate::audio::Input;
use crate::layout;
use crate::scene::{self, Motion, Placement};

pub struct Inputs {
    /// Each file once, however many sources play it. The first sets the sample rate.
    files: Vec<Input>,
    /// For each of the player's input channels: a file, and a channel of that.
    channels: Vec<(usize, usize)>,
    scene: Scene,
    /// One for each of the scene's sources.
    motions: Vec<Motion>,
}

impl Inputs {
    pub fn open(described: &scene::Scene, has_diffuse_field_eq: bool) -> Result<Self> {
        let (mut files, mut channels, mut scene) = (Vec::new(), Vec::new(), Scene::default());
        let [yaw, pitch, roll] = described.head_angles.map(|degrees| (degrees % 360.0) as f32);
        scene.listener.orientation = Orientation::new(yaw, pitch, roll);
        scene.listener.has_diffuse_field_eq = has_diffuse_field_eq;
        scene.room = described.room;
        let mut opened = HashMap::new();
        for source in &described.sources {
            let file = *opened.entry(&source.file).or_insert(files.len());
            if file == files.len() {
                files.push(Input::open(&source.file, files.first().map(Input::sample_rate))?);
            }
            let (kind, played) = kind_of(source, &files[file])?;
            scene.sources.push(Source::new(channels.len(), kind, Place::default()));
            channels.extend(played.into_iter().map(|channel| (file, channel)));
        }
        let motions = described.sources.iter().map(|source| source.motion.clone()).collect();
        Ok(Self { files, channels, scene, motions })
    }

    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    pub fn first_path(&self) -> &Path {
        self.files[0].path()
    }

    pub fn sample_rate(&self) -> u32 {
        self.files[0].sample_rate()
    }

    /// The length of the longest file, if all of them state theirs.
    pub fn frames(&self) -> Option<u64> {
        self.files.iter().try_fold(0, |longest, file| Some(file.frames()?.max(longest)))
    }

    /// Moves every file on to its next block, and returns the length of the longest.
    pub fn advance(&mut self, block: usize) -> Result<usize> {
        self.files.iter_mut().try_fold(0, |longest, file| Ok(file.advance(block)?.max(longest)))
    }

    /// The current block of each channel.
    pub fn blocks(&self) -> Vec<&[f32]> {
        self.channels.iter().map(|&(file, channel)| self.files[file].block(channel)).collect()
    }

    /// The scene after `frames` samples.
    pub fn scene_at(&mut self, frames: u64) -> &Scene {
        let seconds = frames as f64 / f64::from(self.sample_rate());
        for (source, motion) in self.scene.sources.iter_mut().zip(&self.motions) {
            let Placement { azimuth, elevation, distance, width, gain_db } = motion.at(seconds);
            let direction = Direction::new((azimuth % 360.0) as f32, elevation as f32);
            source.place = Place::Angles(direction, distance as f32);
            source.gain = 10.0_f64.powf(gain_db / 20.0) as f32;
            if let SourceKind::Pair(degrees) = &mut source.kind {
                *degrees = width as f32;
            }
        }
        &self.scene
    }
}

/// What `source` is, and which channels of its file it plays.
fn kind_of(source: &scene::Source, file: &Input) -> Result<(SourceKind, Vec<usize>)> {
    let count = file.channels();
    Ok(match (source.channel, &source.layout, count) {
        (Some(channel), ..) => {
            let path = file.path().display();
            ensure!(channel <= count, "{path}: it has no channel {channel}, only {count}");
            (SourceKind::Point, vec![channel - 1])
        }
        (None, None, 1) => (SourceKind::Point, vec![0]),
        (None, None, 2) if source.is_placed => (SourceKind::Pair(0.0), vec![0, 1]),
        (None, choice, _) => {
            let layout = layout::of(file, choice.as_ref())?;
            let channels = layout.speakers().iter().map(|speaker| speaker.channel).collect();
            (SourceKind::Bed(layout), channels)
        }
    })
}
