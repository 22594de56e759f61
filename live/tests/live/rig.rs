//! A server, and the program.

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket};
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_earfield-live");

pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "it never came: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// It is asked to end when dropped.
pub struct Running(pub Child);

impl Running {
    pub fn end(&mut self) -> ExitStatus {
        if self.0.try_wait().unwrap().is_none() {
            Command::new("kill").arg(self.0.id().to_string()).status().unwrap();
        }
        self.0.wait().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.end();
    }
}

/// One test's turn: JACK's library knows one server at a time.
pub struct Rig {
    folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Rig {
    pub fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        static NAMED: Once = Once::new();
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        #[expect(unsafe_code, reason = "the crate has no other way to name a server")]
        // SAFETY: every other test is waiting for its turn.
        NAMED.call_once(|| unsafe { std::env::set_var("JACK_DEFAULT_SERVER", "earfield-tests") });
        let rig = Self { folder: tempfile::tempdir().unwrap(), _turn };
        rig.write("alsa.conf", "");
        rig
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Writes `own.json`, with these of the program's own settings.
    pub fn settings(&self, live: serde_json::Value) {
        let stored = include_bytes!("../stored/version-1.json");
        let mut settings: serde_json::Value = serde_json::from_slice(stored).unwrap();
        settings["live"] = live;
        self.write("own.json", settings.to_string());
    }

    /// It waits for every client, so that a busy machine loses no period.
    pub fn server(&self, rate: u32) -> Running {
        let arguments = format!("--no-realtime --sync --timeout 5000 -d dummy -r {rate} -p 512");
        let mut jackd = Command::new("jackd");
        Running(
            jackd
                .args(arguments.split(' '))
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    /// With only this test's settings, ALSA devices and port.
    pub fn live(&self, arguments: &str, display: Option<&str>) -> Live {
        self.start(Command::new(PROGRAM), arguments, display)
    }

    /// As [`Self::live`], where the `command` ends with the program.
    pub fn start(&self, mut command: Command, arguments: &str, display: Option<&str>) -> Live {
        let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        command.args(arguments.split_whitespace()).args(["--osc-port", &port.to_string()]);
        match display {
            Some(display) => command.env("DISPLAY", display),
            None => command.arg("--no-window"),
        };
        command
            .env("XDG_CONFIG_HOME", self.path(""))
            .env("ALSA_CONFIG_PATH", self.path("alsa.conf"));
        let mut child = command.current_dir(&self.folder).stderr(Stdio::piped()).spawn().unwrap();
        let (lines, log) =
            (BufReader::new(child.stderr.take().unwrap()).lines(), Arc::<Mutex<String>>::default());
        let own = Arc::clone(&log);
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| *own.lock().unwrap() += &(line + "\n"))
        });
        Live { program: Running(child), log, port }
    }
}

pub struct Live {
    pub program: Running,
    log: Arc<Mutex<String>>,
    port: u16,
}

impl Live {
    /// Waits for it on standard error, after what was last waited for.
    pub fn says(&self, text: &str) {
        wait_for(text, || self.has_said(text).then_some(()));
    }

    /// As [`Self::says`], with no wait.
    pub fn has_said(&self, text: &str) -> bool {
        let mut log = self.log.lock().unwrap();
        log.find(text).map(|start| drop(log.drain(..start + text.len()))).is_some()
    }

    pub fn send(&self, address: &str, values: &[f32]) {
        let message =
            OscMessage { addr: address.into(), args: values.iter().map(|&it| it.into()).collect() };
        let bytes = rosc::encoder::encode(&OscPacket::Message(message)).unwrap();
        UdpSocket::bind("127.0.0.1:0").unwrap().send_to(&bytes, ("127.0.0.1", self.port)).unwrap();
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        wait_for("the end", || self.program.0.try_wait().unwrap()).code()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        eprintln!("{}", self.log.lock().unwrap());
    }
}
