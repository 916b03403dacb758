//! An X server with no screen.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::{env, thread};

/// A running server, which ends when this is dropped.
pub struct Xvfb {
    server: Child,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl Xvfb {
    /// Starts one of a size in pixels, on the first display that is free.
    pub fn start(width: u16, height: u16) -> io::Result<Self> {
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor"])
            .args(["-screen", "0", &format!("{width}x{height}x24")])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|error| io::Error::other(format!("no Xvfb (in Debian: xvfb): {error}")))?;
        let mut xvfb = Self { server, display: ":".to_owned() };
        let said = xvfb.server.stdout.as_mut().expect("its output is piped");
        if BufReader::new(said).read_line(&mut xvfb.display)? == 0 {
            return Err(io::Error::other("Xvfb did not start"));
        }
        xvfb.display.truncate(xvfb.display.trim_end().len());
        Ok(xvfb)
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // Politely, so that it removes its lock file.
        let asked = Command::new("sh").arg("-c").arg(format!("kill {}", self.server.id())).status();
        if !asked.is_ok_and(|status| status.success()) {
            _ = self.server.kill();
        }
        _ = self.server.wait();
    }
}

/// Runs the calling test again in a process of its own, and `body` there. A plugin finds its display
/// in the environment, which the threads of one process share. `None` gives the process no display.
pub fn with_display(xvfb: impl FnOnce() -> Option<Xvfb>, body: impl FnOnce()) {
    const INSIDE: &str = "FERMATA_TEST_HAS_ITS_DISPLAY";
    if env::var_os(INSIDE).is_some() {
        return body();
    }
    let xvfb = xvfb();
    let output = Command::new(env::current_exe().expect("a test knows its program"))
        .args(["--nocapture", "--exact"])
        .arg(thread::current().name().expect("a test's thread bears its name"))
        .env(INSIDE, "1")
        .env_remove("DISPLAY")
        .envs(xvfb.as_ref().map(|xvfb| ("DISPLAY", &xvfb.display)))
        .output()
        .expect("the test starts again");
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && report.contains(" 1 passed"), "{}\n{report}", output.status);
}

/// Runs the calling test again on a display of its own, and `body` there.
pub fn on_a_display(body: impl FnOnce()) {
    with_display(|| Some(Xvfb::start(1280, 1024).expect("`cargo xtask test` installs Xvfb")), body);
}
