//! The commands that `fermata` and `cargo xtask` share.

mod console;
mod live;
mod params;
mod patch;
mod presets;
mod render;
mod signals;
mod trace;

use std::path::PathBuf;
use std::process::ExitCode;

// These are exported for the standalone, and are not part of the released interface.
#[doc(hidden)]
pub use crate::guest::GuestArgs;
#[doc(hidden)]
pub use crate::input::live::{LiveSound, Moment};
use console::report;
#[doc(hidden)]
pub use live::{LiveInputs, LivePatch};
pub use params::ParamsArgs;
pub use patch::PatchArgs;

/// Examples for the end of the top-level help.
pub const EXAMPLES: &str = "\
Examples:
  fermata render -o demo.wav --plot demo.png
  fermata render -p \"Hesitant filter\" -i pad.wav --bpm 96 -o moving.wav
  fermata trace --set lane1.source=tm --from 0 --to 16
  fermata params /usr/lib/clap/ZamEQ2.clap
  fermata presets";

/// A command that needs no audio device.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Render a patch to files: audio, CV, MIDI, CSV or a plot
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
        report(match self {
            Self::Render(arguments) => arguments.run(),
            Self::Trace(arguments) => arguments.run(),
            Self::Presets { name: None } => presets::list(),
            Self::Presets { name: Some(name) } => presets::show(name),
            Self::Check { files } => presets::check(files),
        })
    }
}
