//! The `render` command. It runs a render, shows its progress, handles Ctrl-C and prints the
//! summary.

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::{complain, print};
use super::patch::PatchArgs;
use super::signals::catch_signals;
use crate::error::{Error, Result};
use crate::render::{Options, Render};

pub(super) const EXAMPLES: &str = "\
Examples:
  Hear and see the default patch on the built-in pad:
    fermata render -o demo.wav --plot demo.png
  Hear a stutter on the built-in drums:
    fermata render -p \"Beat repeat\" --demo drums -o stutter.wav
  Process a stem that starts at bar 17 of a song:
    fermata render -p \"Hesitant filter\" -i pad.wav --bpm 96 --start 16bars -o moving.wav
  Repeat a short loop for eight bars:
    fermata render -p \"Beat repeat\" -i pad.wav --length 8bars --loop-input -o long.wav
  Write a MIDI melody that follows a song's tempo changes:
    fermata render --set lane1.midi.send=note --set midi.thru=off --midi-in song.mid --midi melody.mid
  Turn a knob of another plugin, which `fermata params` lists:
    fermata render --plugin /usr/lib/clap/ZamEQ2.clap --set \"slot1.param=Master Gain\" --set lane1.to.slot1=0.5 -o turned.wav";

/// The progress bar appears only once a render has run for this long.
const PATIENCE: Duration = Duration::from_millis(400);

const BAR_STEPS: f64 = 1000.0;

/// The arguments of `render`.
#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    patch: PatchArgs,
    #[command(flatten)]
    render: Render,
    #[command(flatten)]
    options: Options,
}

impl Arguments {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let patch = self.patch.choose(self.options.guest.plugin.is_some())?;
        let job = self.render.prepare(&self.options, patch)?;
        let streams = job.files.open_streams()?;
        // Catch Ctrl-C only from here on, where there will be temporary files to remove. Opening a
        // pipe above can block, and an uncaught Ctrl-C ends that wait.
        let caught = catch_signals()
            .map_err(|error| Error::Request(format!("cannot watch for Ctrl-C: {error}")))?;

        let began = Instant::now();
        let mut bar = None;
        let outcome = job.run(|done| {
            if began.elapsed() > PATIENCE {
                bar.get_or_insert_with(progress_bar).set_position((done * BAR_STEPS) as u64);
            }
            match caught.load(Ordering::Relaxed) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        });
        if let Some(bar) = bar {
            bar.finish_and_clear();
        }

        let summary = match outcome {
            Err(Error::Cancelled) => {
                complain("error", &Error::Cancelled);
                // Exit with 128 plus the signal's number, which is what a shell reports for a
                // process that the signal has ended.
                return Ok(ExitCode::from(128 + caught.load(Ordering::Relaxed) as u8));
            }
            outcome => outcome?,
        };
        for warning in &summary.warnings {
            complain("warning", warning);
        }
        // If any output is a pipe or a device, it may be standard output, which must then carry
        // nothing else. So the summary goes to standard error.
        if !streams.is_empty() {
            complain("note", &summary);
            return Ok(ExitCode::SUCCESS);
        }
        print(|out| writeln!(out, "{summary}"))
    }
}

/// A progress bar that draws on standard error, and only if standard error is a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}%, {eta} left");
    ProgressBar::new(BAR_STEPS as u64).with_style(style.expect("the template is valid"))
}
