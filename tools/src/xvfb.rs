//! An X server with no screen.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};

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
