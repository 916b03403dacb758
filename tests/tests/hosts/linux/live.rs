//! A JACK server of the test's own, and the standalone on it.

use std::ffi::{CString, c_char};
use std::io::{BufRead, BufReader, Read};
use std::process::{self, Child, ChildStderr, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fermata_tests::built;
use jack::{Client, ClientOptions, jack_sys as sys};

use tempfile::NamedTempFile;

use crate::support::{run, wait_for};

// The jack crate can choose a server only through the environment, which tests share.
#[link(name = "jack")]
unsafe extern "C" {
    fn jack_client_open(
        name: *const c_char,
        options: u32,
        status: *mut u32,
        ...
    ) -> *mut sys::jack_client_t;
}

pub const JACK_RATE: f64 = 44_100.0;

/// A child process that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    /// Sends a signal by its name.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        run(Command::new("sh").args(["-c", &kill]));
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a process to end", || self.0.try_wait().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Politely, since a server that is killed stays in JACK's short list of servers.
        if let Ok(None) = self.0.try_wait() {
            self.signal("TERM");
            self.wait();
        }
    }
}

pub struct Server {
    pub process: Process,
    name: String,
    log: NamedTempFile,
    /// libjack can talk to only one server at a time.
    _turn: MutexGuard<'static, ()>,
}

impl Server {
    /// A name that no other server has.
    pub fn unused_name() -> String {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        format!("fermata-test-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
    }

    pub fn start() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        built::binary();
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let name = Self::unused_name();
        let log = NamedTempFile::new().unwrap();
        // In synchronous mode the server waits for slow clients instead of skipping them.
        let child = Command::new("jackd")
            .args(["--name", &name, "--no-realtime", "--sync", "--timeout", "5000"])
            .args(["-d", "dummy", "--rate", "44100", "--period", "1024"])
            .env("JACK_NO_AUDIO_RESERVATION", "1")
            .stdout(Stdio::null())
            .stderr(log.reopen().unwrap())
            .spawn()
            .expect("jackd is missing: `cargo xtask test` installs it");
        let process = Process(child);
        run(Command::new("jack_wait").args(["--server", &name, "--wait", "--timeout", "100"]));
        Self { process, name, log, _turn: turn }
    }

    /// The server's complaints so far.
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    pub fn client(&self, name: &str) -> Client {
        let [name, server] = [name, &self.name].map(|text| CString::new(text).unwrap());
        let options = ClientOptions::NO_START_SERVER | ClientOptions::SERVER_NAME;
        // SAFETY: with that option JACK takes one more string, and the client is new and ours.
        unsafe {
            let client = jack_client_open(name.as_ptr(), options.bits(), &mut 0, server.as_ptr());
            assert!(!client.is_null(), "the server refused a client");
            Client::from_raw(client)
        }
    }

    /// Has a program join this server.
    pub fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("JACK_DEFAULT_SERVER", &self.name)
    }

    /// The standalone's command for this server.
    pub fn fermata(&self) -> Command {
        fermata_on(&self.name)
    }
}

/// The standalone's command with no window, and with some `KEY=VALUE` words applied.
pub fn headless(mut command: Command, assignments: &str) -> Command {
    command.arg("--no-gui");
    for assignment in assignments.split_whitespace() {
        command.args(["--set", assignment]);
    }
    command
}

pub fn fermata_on(server: &str) -> Command {
    let mut command = Command::new(built::binary());
    command.env("JACK_DEFAULT_SERVER", server);
    command
}

/// A running standalone.
pub struct Live {
    pub process: Process,
    stderr: BufReader<ChildStderr>,
}

impl Live {
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        Self { stderr: BufReader::new(child.stderr.take().unwrap()), process: Process(child) }
    }

    /// Starts it, and waits until it says that it is playing.
    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        let mut live = Self::spawn(command);
        live.until_it_says("Playing");
        live
    }

    /// Waits for a line that holds `words`, and returns all that it has said since the last wait.
    #[track_caller]
    pub fn until_it_says(&mut self, words: &str) -> String {
        let mut said = String::new();
        while !said.contains(words) {
            let length = self.stderr.read_line(&mut said).unwrap();
            assert!(length > 0, "it ended, saying: {said}");
        }
        said
    }

    /// Waits for it to end, and returns its exit code and what else it said.
    pub fn ending(mut self) -> (Option<i32>, String) {
        let status = self.process.wait();
        let mut said = String::new();
        self.stderr.read_to_string(&mut said).unwrap();
        (status.code(), said)
    }
}
