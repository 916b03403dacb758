//! Writes the commands' results to standard output, and their errors and warnings to standard
//! error.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use fermata_patch::library::Entry;

use crate::error::{Error, Result};

/// Writes to standard output. A reader that closes the pipe early, as `head` does, is not an error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<ExitCode> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::write(Path::new("the output"), error))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Writes each line of a message to standard error, after `label`.
pub(super) fn complain(label: &str, message: &dyn std::fmt::Display) {
    for line in message.to_string().lines() {
        // Ignore a failure, since there is nowhere else to report it.
        let _ = writeln!(io::stderr(), "{label}: {line}");
    }
}

/// Turns a command's outcome into its exit code. If the outcome is an error, also writes it to
/// standard error.
pub(super) fn report(outcome: Result<ExitCode>) -> ExitCode {
    outcome.unwrap_or_else(|error| {
        complain("error", &error);
        ExitCode::FAILURE
    })
}

pub(super) fn warn_about(entry: &Entry) {
    if let Some(warning) = &entry.warning {
        complain("warning", warning);
    }
}
