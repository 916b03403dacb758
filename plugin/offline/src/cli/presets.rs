//! The commands `presets`, which lists or prints presets, and `check`, which checks that preset
//! files load.

use std::path::PathBuf;
use std::process::ExitCode;

use fermata_patch::library::{Entry, Library};

use super::console::{complain, print, warn_about};
use crate::error::Result;

pub(super) const EXAMPLES: &str = "\
Examples:
  fermata presets
  fermata presets \"Hesitant filter\" > mine.toml";

/// The greatest width of the column of names. A longer name only pushes its own description to the
/// right.
const MAX_NAME_WIDTH: usize = 28;

pub(super) fn list() -> Result<ExitCode> {
    let library = Library::user();
    let entries = library.entries();
    let longest = entries.iter().map(|entry| entry.name.chars().count()).max();
    let width = longest.unwrap_or(0).min(MAX_NAME_WIDTH);
    let (user, factory): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.path.is_some());
    let user_heading = format!("\nUser presets, in {}", library.folder().display());
    print(|out| {
        for (heading, entries) in [("Factory presets", factory), (&user_heading, user)] {
            writeln!(out, "{heading}")?;
            if entries.is_empty() {
                writeln!(out, "  (none)")?;
            }
            for entry in entries {
                let line = format!("  {:width$}  {}", entry.name, describe(entry));
                writeln!(out, "{}", on_one_line(line.trim_end()))?;
            }
        }
        Ok(())
    })
}

fn describe(entry: &Entry) -> String {
    match &entry.patch {
        Ok(patch) if patch.tags.is_empty() => patch.description.clone(),
        Ok(patch) => {
            format!("{} [{}]", patch.description, patch.tags.join(", ")).trim_start().to_owned()
        }
        Err(error) => format!("BROKEN: {error}"),
    }
}

/// Replaces control characters with spaces, so that a preset's text cannot break a line of the list
/// or send commands to the terminal.
fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(super) fn show(name: &str) -> Result<ExitCode> {
    let entry = Library::user().find(name)?;
    warn_about(&entry);
    let full = entry.full_patch()?;
    if full.is_state_too_large() {
        complain("warning", &"the guest's state is left out, since with it the text exceeds 1 MiB");
    }
    let text = full.to_toml();
    print(|out| out.write_all(text.as_bytes()))
}

pub(super) fn check(files: &[PathBuf]) -> Result<ExitCode> {
    let mut code = ExitCode::SUCCESS;
    for file in files {
        let entry = Entry::read(file);
        warn_about(&entry);
        let guest = entry.guest().map(|guest| format!(", with a guest from {:?}", guest.file));
        match entry.patch {
            Ok(patch) => {
                let guest = guest.unwrap_or_default();
                print(|out| writeln!(out, "{}: ok, {:?}{guest}", file.display(), patch.name))?;
            }
            Err(error) => {
                complain("error", &error);
                code = ExitCode::FAILURE;
            }
        }
    }
    Ok(code)
}
