//! The commands that `fermata` and `cargo xtask` share.

mod presets;
mod render;
mod signals;
mod trace;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fermata_patch::Patch;
use fermata_patch::library::{Entry, Library};

use crate::error::{Error, Result};

/// Examples for the end of the top-level help.
pub const EXAMPLES: &str = "\
Examples:
  fermata render -o demo.wav --plot demo.png
  fermata render -p \"Hesitant filter\" -i pad.wav --bpm 96 -o moving.wav
  fermata trace --set lane1.source=tm --from 0 --to 16
  fermata presets";

/// A command that needs no audio device.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Play a patch into files: audio, CV, MIDI, CSV or a plot
    #[command(after_help = render::EXAMPLES)]
    Render(Box<render::Arguments>),
    /// Print one lane's steps and holds as CSV
    #[command(after_help = trace::EXAMPLES)]
    Trace(trace::Arguments),
    /// List the presets, or print one
    #[command(after_help = presets::EXAMPLES)]
    Presets {
        /// The preset to print as TOML
        name: Option<String>,
    },
    /// Check that preset files load
    Check {
        /// The presets to check
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
}

impl Command {
    /// Runs the command, reporting any error on standard error.
    pub fn run(&self) -> ExitCode {
        let outcome = match self {
            Self::Render(arguments) => arguments.run(),
            Self::Trace(arguments) => arguments.run(),
            Self::Presets { name: None } => presets::list(),
            Self::Presets { name: Some(name) } => presets::show(name),
            Self::Check { files } => presets::check(files),
        };
        outcome.unwrap_or_else(|error| {
            complain("error", &error);
            ExitCode::FAILURE
        })
    }
}

/// The flags that choose a patch.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct PatchArgs {
    /// A factory preset's name, a user preset's name or a path [default: the default patch]
    #[arg(short, long, value_name = "PRESET")]
    pub preset: Option<String>,
    /// Change one setting, as in lane1.source=qs; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl PatchArgs {
    /// The preset, with each `--set` applied in order.
    pub fn load(&self) -> Result<Patch> {
        Ok(self.load_with_path()?.0)
    }

    fn load_with_path(&self) -> Result<(Patch, Option<PathBuf>)> {
        let (mut patch, path) = match &self.preset {
            Some(name) => {
                let entry = Library::user().find(name)?;
                warn_about(&entry);
                (entry.patch?, entry.path)
            }
            None => (Patch::default(), None),
        };
        for assignment in &self.set {
            patch.assign(assignment)?;
        }
        Ok((patch, path))
    }
}

/// Writes to standard output. A reader that leaves early, as `head` does, is not an error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<ExitCode> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::write(Path::new("the output"), error))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Writes each line of a message to standard error, after `label`.
fn complain(label: &str, message: &dyn std::fmt::Display) {
    for line in message.to_string().lines() {
        // With standard error gone there is no one left to tell.
        let _ = writeln!(io::stderr(), "{label}: {line}");
    }
}

fn warn_about(entry: &Entry) {
    if let Some(warning) = &entry.warning {
        complain("warning", warning);
    }
}
