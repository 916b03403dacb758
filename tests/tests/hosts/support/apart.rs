//! Waiting for things, and running a test in a process of its own.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fermata_tests::built;

const PATIENCE: Duration = Duration::from_secs(120);
/// Set in a test's own process.
const INSIDE: &str = "FERMATA_TEST_APART";

/// Waits for something that should happen soon, even on a busy machine.
#[track_caller]
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        #[cfg(windows)]
        super::desktop::pump();
        thread::sleep(Duration::from_millis(20));
    }
}

/// Runs the calling test again in a process of its own, where a crash fails it alone, and `body`
/// there. What `prepare` returns is kept until that has ended.
pub fn apart<T>(prepare: impl FnOnce(&mut Command) -> T, body: impl FnOnce()) {
    if env::var_os(INSIDE).is_some() {
        return body();
    }
    let presets = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command
        .args(["--nocapture", "--exact"])
        .arg(thread::current().name().expect("a test's thread bears its name"))
        .env(INSIDE, "1")
        .env("FERMATA_PRESETS", presets.path())
        .env("FERMATA_BUNDLES", built::bundles())
        .env("FERMATA_BINARY", built::binary());
    let _kept = prepare(&mut command);
    // Not a pipe, which would stay open for as long as any program that the test has started.
    let log = tempfile::NamedTempFile::new().unwrap();
    let [out, errors] = [(); 2].map(|()| log.as_file().try_clone().unwrap());
    let status = command.stdin(Stdio::null()).stdout(out).stderr(errors).status().unwrap();
    let report = String::from_utf8_lossy(&fs::read(log.path()).unwrap()).into_owned();
    assert!(status.success() && report.contains(" 1 passed"), "{status}\n{report}");
    print!("{report}");
}
