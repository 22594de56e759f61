//! A file or a scene that is open, whether or not there is an output to play it on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Result, ensure};
use earfield_dsp::SourceKind;
use earfield_flags::SceneFlags;
use earfield_media::{Inputs, SceneDescription};

use crate::file::{Cursor, Problem, Reader, Transport};
use crate::output::Timing;
use crate::report::{FileState, Report};

pub struct OpenFile {
    /// What it was opened with.
    pub origin: (PathBuf, SceneFlags),
    scene: Arc<SceneDescription>,
    pub state: FileState,
    /// As they were first opened, since a pipe cannot be opened again.
    unread: Option<Inputs>,
    reader: Option<Reader>,
    has_failed: Arc<AtomicBool>,
}

impl OpenFile {
    /// Also gives the name and the kind of each source.
    pub fn new(
        scene: SceneDescription,
        (path, flags): (&Path, &SceneFlags),
        sample_rate: Option<u32>,
        is_looping: bool,
        report: &Report,
    ) -> Result<(Self, Vec<(String, SourceKind)>)> {
        let scene = Arc::new(scene);
        let mut inputs =
            report.showing_warnings(|warnings| Inputs::open(&scene, sample_rate, 0.0, warnings))?;
        ensure!(inputs.channels() > 0, "{}: it has nothing to play", path.display());
        let names = inputs.names().into_iter();
        let sources = names
            .zip(inputs.scene_at(0).sources.iter().map(|source| source.kind.clone()))
            .collect();
        let state = FileState {
            name: path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into(),
            seconds: inputs.frames().map(|frames| frames as f64 / f64::from(inputs.sample_rate())),
            can_seek: inputs.can_seek(),
            streams: inputs.streams(),
            transport: Arc::new(Transport::playing(is_looping && inputs.can_seek())),
        };
        Ok((
            Self {
                origin: (path.into(), flags.clone()),
                scene,
                state,
                unread: Some(inputs),
                reader: None,
                has_failed: Arc::default(),
            },
            sources,
        ))
    }

    /// Starts reading where the transport is. Gives the audio thread's end, and the count of its channels.
    pub fn start(&mut self, timing: Timing, report: &Arc<Report>) -> Result<(Cursor, usize)> {
        let FileState { name, transport, can_seek, .. } = &self.state;
        let seconds = transport.seconds();
        let fits = |inputs: &Inputs| inputs.sample_rate() == timing.sample_rate && seconds == 0.0;
        let inputs = match self.unread.take().filter(fits) {
            Some(inputs) => inputs,
            None => {
                ensure!(
                    *can_seek,
                    "{name}: the output has changed, and a pipe cannot be read again"
                );
                report.showing_warnings(|warnings| {
                    Inputs::open(&self.scene, Some(timing.sample_rate), seconds, warnings)
                })?
            }
        };
        let (channels, report, has_failed) =
            (inputs.channels(), Arc::clone(report), Arc::clone(&self.has_failed));
        let own = Arc::clone(transport);
        let tell = move |problem| match problem {
            Problem::Warning(warning) => report.notify(warning.to_string()),
            Problem::Error(error) => {
                has_failed.store(true, SeqCst);
                own.is_looping.store(false, SeqCst);
                report.notify(format!("{error:#}"));
            }
        };
        let (reader, cursor) = Reader::start(
            (Arc::clone(&self.scene), inputs),
            timing.block,
            Arc::clone(transport),
            tell,
        )?;
        self.reader = Some(reader);
        Ok((cursor, channels))
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed.load(SeqCst)
    }
}
