//! The open audio files of a scene, and the library's `Scene` for each block of their samples.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result};
use earfield_dsp::{Direction, Place, Scene, Source, SourceKind};
use earfield_project::controls::SourceControl::{self, Azimuth, Centre, Elevation};

use crate::audio::Input;
use crate::content::{Content, Part};
use crate::scene::{Motion, SceneDescription, acts_on};
use crate::{Warning, named};

/// The files of a scene, read block by block.
pub struct Inputs {
    /// One for each audio stream, however many sources play that stream. The first sets the sample rate.
    files: Vec<Input>,
    /// One for each described source. Their parts become the library's sources, in order.
    entries: Vec<Entry>,
    scene: Scene,
    /// The frame at which the current block ends.
    frames_read: u64,
}

struct Entry {
    file: usize,
    parts: Vec<Part>,
    motion: Motion,
}

impl Entry {
    /// The kind of each of its sources.
    fn kinds(&self) -> Vec<SourceKind> {
        let mut kinds = Vec::new();
        self.parts.iter().for_each(|part| part.for_sources(|kind, _, _| kinds.push(kind.clone())));
        kinds
    }
}

impl Inputs {
    /// Opens the files at `seconds` from their start. All are resampled to `sample_rate`, or else to the rate of
    /// the first file.
    pub fn open(
        description: &SceneDescription,
        sample_rate: Option<u32>,
        seconds: f64,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (mut files, mut entries, mut scene) = (Vec::new(), Vec::new(), Scene::default());
        (scene.listener, scene.room) = (description.listener(), description.room());
        let (mut opened, mut reported, mut channel) = (HashMap::new(), HashSet::new(), 0);
        for source in &description.sources {
            let file = *opened.entry((&source.file, source.stream)).or_insert(files.len());
            if file == files.len() {
                files.push(Input::open_at(
                    &source.file,
                    source.stream,
                    files.first().map(Input::sample_rate).or(sample_rate),
                    seconds,
                )?);
                warnings.append(&mut files[file].late_warnings);
            }
            let format = files[file].format();
            let Content { parts, warnings: of_content, .. } =
                Content::of(format, &source.channels).with_context(named(&source.file))?;
            for warning in format.warnings.iter().chain(&of_content) {
                if reported.insert((file, warning.clone())) {
                    warnings.push(Warning::new(&source.file, warning));
                }
            }
            for part in &parts {
                part.for_sources(|kind, _, _| {
                    let source = Source::new(channel, kind.clone(), Place::default());
                    channel = source.channels().end;
                    scene.sources.push(source);
                });
            }
            entries.push(Entry { file, parts, motion: source.motion.clone() });
        }
        let frames_read = (seconds * f64::from(files[0].sample_rate())).round() as u64;
        let inputs = Self { files, entries, scene, frames_read };
        let has_pair = inputs.uses(Centre);
        for (source, entry) in description.sources.iter().zip(&inputs.entries) {
            let texts = description.warnings_of_no_effect(source, &entry.kinds(), has_pair);
            let new = texts.into_iter().filter(|text| reported.insert((entry.file, text.clone())));
            warnings.extend(new.map(|text| Warning::new(&source.file, text)));
        }
        Ok(inputs)
    }

    /// Whether `control` leaves its default at any time, on a source that it acts on.
    pub fn uses(&self, control: SourceControl) -> bool {
        let acts = |entry: &Entry| entry.kinds().iter().any(|kind| acts_on(control, kind));
        self.entries.iter().any(|entry| entry.motion.uses(control) && acts(entry))
    }

    /// Whether a source needs its place set often, however long the blocks are. The renderer joins two places by an
    /// arc, and a straight line is many short arcs.
    pub fn has_straight_lines(&self) -> bool {
        self.entries.iter().any(|entry| entry.motion.has_straight_lines())
    }

    /// Whether the files can be opened again, as a pipe cannot.
    pub fn can_seek(&self) -> bool {
        self.files.iter().all(Input::is_file)
    }

    /// Whether one of the files is a pipe that does not state its length.
    pub fn may_never_end(&self) -> bool {
        self.files.iter().any(|file| !file.is_file() && file.frames().is_none())
    }

    /// A name for each source: the ADM object's name, or the file's name if the file is a single source, or else an
    /// empty string.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for Entry { file, parts, .. } in &self.entries {
            let name = self.files[*file].path().file_stem().filter(|_| parts.len() == 1);
            let name = name.unwrap_or_default().to_string_lossy();
            for part in parts {
                part.for_sources(|_, _, _| names.push(part.name().unwrap_or(&name).into()));
            }
        }
        names
    }

    /// The audio streams of a film, and the index of the one that plays. Empty unless there is exactly one file.
    pub fn streams(&self) -> (Vec<String>, usize) {
        match &self.files[..] {
            [file] => file.format().streams.clone(),
            _ => Default::default(),
        }
    }

    /// The frame at which the current block ends.
    pub fn position(&self) -> u64 {
        self.frames_read
    }

    /// The number of input channels that a player needs for this scene.
    pub fn channels(&self) -> usize {
        self.scene.channels()
    }

    pub fn highest_field_order(&self) -> usize {
        let order = |source: &Source| {
            if let SourceKind::Field(format) = source.kind { format.order() } else { 0 }
        };
        self.scene.sources.iter().map(order).max().unwrap_or(0)
    }

    pub fn first_path(&self) -> &Path {
        self.files[0].path()
    }

    /// The sample rate of the blocks, after any resampling.
    pub fn sample_rate(&self) -> u32 {
        self.files[0].sample_rate()
    }

    /// The length of the longest file, if every file states its length.
    pub fn frames(&self) -> Option<u64> {
        self.files.iter().try_fold(0, |longest, file| Some(file.frames()?.max(longest)))
    }

    /// Moves every file on to its next block, and returns the length of the longest.
    pub fn advance(&mut self, block: usize, warnings: &mut Vec<Warning>) -> Result<usize> {
        let mut longest = 0;
        for file in &mut self.files {
            longest = file.advance(block)?.max(longest);
            warnings.append(&mut file.late_warnings);
        }
        for Entry { file, parts, .. } in &mut self.entries {
            parts.iter_mut().for_each(|part| part.advance(&self.files[*file], self.frames_read));
        }
        self.frames_read += longest as u64;
        Ok(longest)
    }

    /// The current block of each of the player's channels.
    pub fn blocks(&self) -> Vec<&[f32]> {
        let mut blocks = Vec::new();
        for Entry { file, parts, .. } in &self.entries {
            parts.iter().for_each(|part| part.push_blocks(&self.files[*file], &mut blocks));
        }
        blocks
    }

    /// The scene at `frames` samples from the start. ADM objects are where the current block leaves them.
    pub fn scene_at(&mut self, frames: u64) -> &Scene {
        let (seconds, mut sources) =
            (frames as f64 / f64::from(self.sample_rate()), self.scene.sources.iter_mut());
        for entry in &self.entries {
            let of_entry = entry.motion.at(seconds);
            let mut place = |kind: &SourceKind, in_file: Direction, is_head_locked| {
                let Some(source) = sources.next() else { return };
                // The entry's angles turn the directions that the file gives its objects.
                let mut values = of_entry;
                values[Azimuth] = (in_file.azimuth() + (values[Azimuth] % 360.0) as f32).into();
                values[Elevation] = (in_file.elevation() + values[Elevation] as f32).into();
                *source = Source::new(source.channel, kind.clone(), Place::default());
                source.is_head_locked = is_head_locked;
                values.apply_to(source);
            };
            entry.parts.iter().for_each(|part| part.for_sources(&mut place));
        }
        &self.scene
    }
}
