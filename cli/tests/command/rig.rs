//! A scratch folder to run the program in.

use std::path::PathBuf;
use std::process::Command;

use earfield_measure::Ears;
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use tempfile::TempDir;

pub const RATE: f64 = 44_100.0;

pub struct Folder(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn write_wav(&self, name: &str, sample_rate: f64, channels: &[Vec<f32>]) {
        self.write(name, wav(sample_rate, channels));
    }

    /// The program, with `arguments` split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earfield"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        outcome(self.command(arguments))
    }

    /// Renders, and returns what was written with its sample rate.
    #[track_caller]
    pub fn render_with_rate(&self, arguments: &str) -> (Ears, f64) {
        let outcome = self.run(&format!("render {arguments} -o out.wav"));
        assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
        assert!(!outcome.stderr.contains("the processor finished"), "{}", outcome.stderr);
        self.read_wav("out.wav")
    }

    #[track_caller]
    pub fn render(&self, arguments: &str) -> Ears {
        self.render_with_rate(arguments).0
    }

    pub fn read_wav(&self, name: &str) -> (Ears, f64) {
        let mut file = WavReader::open(self.path(name)).unwrap();
        assert_eq!((file.spec().channels, file.spec().bits_per_sample), (2, 32));
        let samples: Vec<f32> = file.samples().map(Result::unwrap).collect();
        let (left, right) = samples.chunks(2).map(|frame| (frame[0], frame[1])).unzip();
        (Ears { left, right }, file.spec().sample_rate.into())
    }

    /// Asserts exit code 1, one line that holds all of `words`, and no new file.
    #[track_caller]
    pub fn assert_fails(&self, arguments: &str, words: &[&str]) {
        let before = self.names();
        let Outcome { code, stderr, .. } = self.run(arguments);
        assert_eq!((code, stderr.lines().count()), (Some(1), 1), "{arguments}: {stderr}");
        assert!(words.iter().all(|word| stderr.contains(word)), "{arguments}: {stderr}");
        assert_eq!(self.names(), before);
    }
}

pub fn outcome(mut command: Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn wav(sample_rate: f64, channels: &[Vec<f32>]) -> Vec<u8> {
    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate: sample_rate as u32,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for frame in 0..channels[0].len() {
        channels.iter().for_each(|channel| writer.write_sample(channel[frame]).unwrap());
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}
