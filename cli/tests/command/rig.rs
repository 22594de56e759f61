//! A scratch folder to run the program in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub use earfield_measure::wav;
use earfield_measure::{Ears, noise};
use hound::WavReader;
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

    /// Runs another program here, with `arguments` split at spaces.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &str) {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        let outcome = outcome(command);
        assert_eq!(outcome.code, Some(0), "{program} {arguments}: {}", outcome.stderr);
    }

    #[track_caller]
    pub fn ffmpeg(&self, arguments: &str) {
        self.tool("ffmpeg", &format!("-nostdin -v error -y {arguments}"));
    }

    /// Renders, and returns what was written and what was said.
    #[track_caller]
    pub fn render_aloud(&self, arguments: &str) -> (Ears, String) {
        let outcome = self.run(&format!("render {arguments} -o out.wav"));
        assert_eq!(outcome.code, Some(0), "{arguments}: {}", outcome.stderr);
        (self.read_wav("out.wav").0, outcome.stderr)
    }

    /// Runs with `bytes` in a pipe for standard input.
    pub fn run_piped(&self, arguments: &str, bytes: &[u8]) -> Outcome {
        let mut command = self.command(arguments);
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(bytes);
        let output = child.wait_with_output().unwrap();
        Outcome {
            code: output.status.code(),
            stdout: String::new(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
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

pub fn chunk(name: &[u8], contents: &[u8]) -> Vec<u8> {
    [name, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

/// A float WAV file that says nothing of its channels, unless in the chunks `after` its samples.
pub fn bare_wav(sample_rate: f64, channels: &[Vec<f32>], after: &[u8]) -> Vec<u8> {
    let (whole, len) = (wav(sample_rate, channels), 4 * channels.len() * channels[0].len());
    let format = chunk(b"fmt ", &[&[3, 0], &whole[22..36]].concat());
    chunk(
        b"RIFF",
        &[b"WAVE", &format[..], &chunk(b"data", &whole[whole.len() - len..]), after].concat(),
    )
}

/// Quiet noise with less treble than bass, which lossy codecs can follow: another for each channel.
pub fn noises(count: usize, len: usize) -> Vec<Vec<f32>> {
    let low_pass = |state: &mut f32, sample: f32| {
        *state = 0.9 * *state + 0.04 * sample;
        Some(*state)
    };
    (0..count)
        .map(|seed| noise(seed as u64, len).into_iter().scan(0.0, low_pass).collect())
        .collect()
}
