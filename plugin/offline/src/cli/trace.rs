//! The `trace` command, which prints one lane's steps as CSV.

use std::io::{self, Write};
use std::process::ExitCode;

use fermata_dsp::{Choice, LANES, Pattern, SCENES, scenes};
use fermata_patch::scenes::{exists, weights_by_hand};

use super::console::print;
use super::patch::PatchArgs;
use crate::error::{Error, Result};

pub(super) const EXAMPLES: &str = "\
Examples:
  fermata trace --from 0 --to 64
  fermata trace --set lane1.source=qs --set lane1.edition=classic --from -8 --to 8
  fermata trace -p \"Fourth bar fill\" --scene 1 --from 0 --to 16";

/// The largest step that may be asked for. Up to here, a program that reads the output as `f64`
/// gets every step number exactly.
const MAX_STEP: i64 = 1 << 53;

/// The arguments of `trace`.
#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    patch: PatchArgs,
    /// The lane to trace, whether or not it is on
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=LANES as i64))]
    lane: u8,
    /// Apply this scene in full; the arrangement is always ignored
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=SCENES as i64))]
    scene: Option<u8>,
    /// The first step; may be negative
    #[arg(long, value_name = "STEP", allow_negative_numbers = true, value_parser = clap::value_parser!(i64).range(-MAX_STEP..=MAX_STEP))]
    from: i64,
    /// The step to stop at, which is not printed
    #[arg(long, value_name = "STEP", allow_negative_numbers = true, value_parser = clap::value_parser!(i64).range(-MAX_STEP..=MAX_STEP))]
    to: i64,
    /// Add two columns: whether the step is in an edit, and whether it is a rest
    #[arg(long)]
    edits: bool,
    /// Add a column with each hold's time action; it is empty unless `time.lane` chooses this lane
    #[arg(long)]
    actions: bool,
}

impl Arguments {
    pub(super) fn run(&self) -> Result<ExitCode> {
        if self.to < self.from {
            return Err(Error::Request(format!("--to {} is before --from {}", self.to, self.from)));
        }
        let full = self.patch.load_full()?;
        let mut weights = weights_by_hand(&full.patch.settings);
        if let Some(number) = self.scene {
            let scene = usize::from(number - 1);
            if !exists(&full.patch.settings, &full.scene_names, scene) {
                return Err(Error::Request(format!(
                    "the patch has no scene {number}; give it a setting with --set scene{number}.set.KEY=VALUE"
                )));
            }
            (weights.glided[scene], weights.switched[scene]) = (1.0, true);
        }
        let played = scenes::played(&full.patch.settings, &weights);
        let pattern = Pattern::new(&played, usize::from(self.lane - 1));
        print(|out| self.write_rows(&pattern, out))
    }

    fn write_rows(&self, pattern: &Pattern, out: &mut dyn Write) -> io::Result<()> {
        let more = [(self.edits, ",edited,rest"), (self.actions, ",action")];
        let more =
            String::from_iter(more.map(|(is_asked, names)| if is_asked { names } else { "" }));
        writeln!(
            out,
            "step,source,value,changed,hold_start,hold_end,progress,previous,next{more}"
        )?;
        let mut step = self.from;
        while step < self.to {
            let hold = pattern.hold(step);
            let (value, action) =
                (hold.value, pattern.action(hold.start).filter(|_| !hold.open_start));
            // A hold can be endless, so the search for its ends can fail. A cell that depends on an
            // end that was not found is left empty.
            let start = cell(!hold.open_start, hold.start);
            let previous = cell(!hold.open_start, pattern.held(hold.start - 1));
            let end = cell(!hold.open_end, hold.end);
            let next = cell(!hold.open_end, pattern.held(hold.end));
            for step in step..hold.end.min(self.to) {
                let (source, changed) = (pattern.source(step), u8::from(pattern.changed(step)));
                let progress = cell(!hold.open_start && !hold.open_end, hold.progress(step));
                write!(
                    out,
                    "{step},{source},{value},{changed},{start},{end},{progress},{previous},{next}"
                )?;
                if self.edits {
                    let [edited, rest] =
                        [pattern.is_edited(step), pattern.rests(step)].map(u8::from);
                    write!(out, ",{edited},{rest}")?;
                }
                if self.actions {
                    write!(out, ",{}", action.map_or("", Choice::name))?;
                }
                writeln!(out)?;
            }
            step = hold.end;
        }
        Ok(())
    }
}

fn cell(is_known: bool, number: impl ToString) -> String {
    if is_known { number.to_string() } else { String::new() }
}
