//! Keeps the output open and the right deck playing, takes the window's commands, and saves the settings.

mod open_file;
mod sound;
mod status;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use earfield_flags::SceneFlags;

use self::open_file::OpenFile;
use self::sound::Sound;
use crate::deck::Deck;
use crate::listener;
use crate::options::Options;
use crate::output::Destination;
use crate::report::Report;
use crate::settings::SettingsFile;
use crate::standalone::Standalone;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
const SAVE_INTERVAL: Duration = Duration::from_secs(10);

pub enum Command {
    Open(PathBuf),
    Close,
    /// Of the open film, counted from 1.
    ChooseStream(u16),
    SetLooseSources(usize),
    ForgetConnections,
    ListDestinations,
    PlayOn(Destination),
    Unmute,
    SetLooping(bool),
    SetWindowSize([f32; 2]),
    Quit,
}

pub struct Session {
    standalone: Arc<Standalone>,
    report: Arc<Report>,
    stored: SettingsFile,
    sound: Sound,
    file: Option<OpenFile>,
    has_window: bool,
}

impl Session {
    pub fn new(
        standalone: Arc<Standalone>,
        report: Arc<Report>,
        stored: SettingsFile,
        options: &Options,
    ) -> Self {
        let sound = Sound::new(options, &stored.settings, Arc::clone(&report));
        Self { standalone, report, stored, sound, file: None, has_window: !options.no_window }
    }

    /// Until it is told to quit, or without a window until its file has rung out.
    pub fn run(mut self, options: &Options, commands: &Receiver<Command>) -> Result<()> {
        if let Some(path) = &options.file {
            self.keep_output();
            match self.open(path, &options.scene) {
                Err(error) if self.has_window => self.report.notify(format!("{error:#}")),
                other => other?,
            }
        }
        let (mut saved, mut last_played) = (Instant::now(), Instant::now());
        loop {
            self.keep_output();
            self.keep_deck()?;
            match commands.recv_timeout(POLL_INTERVAL) {
                Ok(Command::Quit) | Err(RecvTimeoutError::Disconnected) => break,
                Ok(command) => self.obey(command),
                Err(RecvTimeoutError::Timeout) => {}
            }
            self.pass_on_faults();
            if self.file.as_ref().is_none_or(|file| file.state.transport.is_playing.load(SeqCst)) {
                last_played = Instant::now();
            } else if !self.has_window
                && last_played.elapsed().as_secs_f32() > self.standalone.tail_seconds()
            {
                break;
            }
            if self.file.is_none() && saved.elapsed() > SAVE_INTERVAL {
                saved = Instant::now();
                self.save();
            }
        }
        let has_failed = self.file.as_ref().is_some_and(OpenFile::has_failed);
        self.close();
        self.save();
        match has_failed && !self.has_window {
            true => bail!("the file could not be played to its end"),
            false => Ok(()),
        }
    }

    fn obey(&mut self, command: Command) {
        let settings = &mut self.stored.settings;
        match command {
            Command::Open(path) => _ = self.open_or_tell(&path, &SceneFlags::default()),
            Command::ChooseStream(number) => self.choose_stream(number),
            Command::Close => {
                self.report.change(|state| state.notices.clear());
                self.close();
            }
            Command::SetLooseSources(count) => settings.loose_sources = count,
            // Those that are there are learnt again.
            Command::ForgetConnections => settings.connections.clear(),
            Command::ListDestinations => self.sound.list_destinations(),
            Command::PlayOn(destination) => self.sound.play_on(destination),
            Command::Unmute => self.sound.unmute(),
            Command::SetLooping(is_looping) => settings.is_looping = is_looping,
            Command::SetWindowSize(size) => settings.window_size = Some(size),
            Command::Quit => {}
        }
    }

    /// The film goes on from where it is.
    fn choose_stream(&mut self, number: u16) {
        let Some(file) = &self.file else { return };
        let ((path, mut flags), old) = (file.origin.clone(), Arc::clone(&file.state.transport));
        flags.stream = Some(number);
        if self.open_or_tell(&path, &flags)
            && let Some(file) = &self.file
        {
            file.state.transport.seek(old.seconds());
            file.state.transport.is_playing.store(old.is_playing.load(SeqCst), SeqCst);
        }
    }

    /// Returns whether it opened.
    fn open_or_tell(&mut self, path: &Path, flags: &SceneFlags) -> bool {
        self.report.change(|state| state.notices.clear());
        self.open(path, flags).map_err(|error| self.report.notify(format!("{error:#}"))).is_ok()
    }

    /// What plays goes on if the file does not open.
    fn open(&mut self, path: &Path, flags: &SceneFlags) -> Result<()> {
        let sample_rate = self.sound.timing().map(|timing| timing.sample_rate);
        let mut scene = flags.applied_to(Some(path))?;
        let settings = listener::settings(&mut scene, flags)?;
        let (file, sources) = OpenFile::new(
            scene,
            (path, flags),
            sample_rate,
            self.stored.settings.is_looping,
            &self.report,
        )?;
        self.close();
        // Until it closes, the settings are partly the file's.
        self.save();
        let faults = self.standalone.open_file(sources, settings);
        self.report.change(|state| state.file = Some(file.state.clone()));
        self.file = Some(file);
        match faults.join("; ") {
            faults if faults.is_empty() => Ok(()),
            faults => bail!(faults),
        }
    }

    fn close(&mut self) {
        self.sound.play(None);
        self.standalone.close_file();
        self.file = None;
        self.report.change(|state| state.file = None);
    }

    fn keep_output(&mut self) {
        let settings = &mut self.stored.settings;
        self.sound.keep(&self.standalone.input_names(settings.loose_sources), settings);
    }

    /// Without a window, a file that cannot go on is an error.
    fn keep_deck(&mut self) -> Result<()> {
        let Some(timing) = self.sound.timing() else {
            self.standalone.stop();
            return Ok(());
        };
        let ports = self.standalone.input_names(self.stored.settings.loose_sources).len();
        // A file does not start until it can be heard.
        if self.sound.plays_for((timing, ports))
            || self.file.is_some() && !self.sound.is_connected()
        {
            return Ok(());
        }
        // The file's position is known only once it has stopped.
        self.sound.play(None);
        let (cursor, channels) =
            match self.file.as_mut().map(|file| file.start(timing, &self.report)).transpose() {
                Ok(started) => started.unzip(),
                Err(error) if self.has_window => {
                    self.report.notify(format!("{error:#}"));
                    self.close();
                    (None, None)
                }
                Err(error) => return Err(error),
            };
        let processor = self.standalone.processor(
            channels.unwrap_or(ports),
            timing.sample_rate.into(),
            timing.block,
        );
        self.sound.play(Some((Deck::new(processor, cursor, timing.block), (timing, ports))));
        Ok(())
    }

    fn pass_on_faults(&self) {
        if self
            .file
            .as_ref()
            .is_some_and(|file| file.state.transport.has_starved.swap(false, SeqCst))
        {
            self.report.notify("The file was not read in time, and the sound had a gap.".into());
        }
        // The editor shows these itself.
        if !self.has_window {
            self.standalone.faults().into_iter().for_each(|fault| self.report.notify(fault));
        }
    }

    fn save(&mut self) {
        if self.has_window
            && let Err(error) = self.stored.save(&self.standalone)
        {
            self.report.notify(format!("{error:#}"));
        }
    }
}
