//! Writes exports on a background thread. An export never overwrites a file.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use fermata_offline::Error;
use fermata_offline::export::{Excerpt, Stretch, split_cv_paths};
use fermata_patch::Patch;
use fermata_patch::library::safe_file_stem;

use crate::notice::cause_of_panic;
use crate::session::Session;

#[derive(Clone, Copy)]
pub enum ExportFormat {
    Midi,
    Cv,
    /// A mono file for each value and each gate.
    SplitCv,
}

/// The files that an export wrote, or an error message for the user.
pub type Finished = Result<Exported, String>;

/// The files that an export wrote, which are all in one folder. `Display` gives a message for the
/// user that says where they are.
#[derive(Debug)]
pub struct Exported(Vec<PathBuf>);

impl Exported {
    pub fn folder(&self) -> Option<&Path> {
        self.0.first()?.parent()
    }
}

impl fmt::Display for Exported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, others)) = self.0.split_first() else { return Ok(()) };
        write!(f, "Exported to {}", first.display())?;
        match others.len() {
            0 => Ok(()),
            1 => write!(f, " and 1 more file"),
            more => write!(f, " and {more} more files"),
        }
    }
}

pub struct Exporter {
    /// The folder to export into, as typed in the dialog.
    pub folder: String,
    /// Whether Export CV writes mono files, as chosen in the dialog.
    pub splits_cv: bool,
    running: Option<JoinHandle<Finished>>,
    cancel: Arc<AtomicBool>,
}

impl Exporter {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.display().to_string(),
            splits_cv: false,
            running: None,
            cancel: Arc::default(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Starts an export. The file is named after the patch and `bars`, which is a text such as
    /// "bars 5 to 8".
    pub fn start(
        &mut self,
        session: &Session,
        format: ExportFormat,
        beats: Range<f64>,
        bars: &str,
    ) -> Result<(), String> {
        let folder = PathBuf::from(self.folder.trim());
        if !folder.is_absolute() {
            return Err("Type the full path of the folder.".to_owned());
        }
        let snapshot = &session.live.snapshot;
        let stretch = Stretch {
            start_beats: beats.start,
            end_beats: beats.end,
            start_seconds: snapshot.seconds
                + (beats.start - snapshot.beats) * 60.0 / snapshot.tempo,
            tempo: snapshot.tempo,
            sample_rate: snapshot.sample_rate,
        };
        let excerpt = stretch.in_bars(session.bars());
        let patch = Patch { settings: *session.song, ..session.patch().clone() };
        let is_named = patch.name.contains(char::is_alphanumeric);
        let name = safe_file_stem(if is_named { &patch.name } else { "Fermata" }, ' ');
        let stem = format!("{name} {bars}");
        self.cancel.store(false, Ordering::Relaxed);
        let cancel = Arc::clone(&self.cancel);
        self.spawn(move || write(&patch, &excerpt, format, &folder, &stem, &cancel))
    }

    fn spawn(&mut self, work: impl FnOnce() -> Finished + Send + 'static) -> Result<(), String> {
        let spawned = thread::Builder::new().name("fermata-export".into()).spawn(work);
        self.running =
            Some(spawned.map_err(|error| format!("The export could not start: {error}"))?);
        Ok(())
    }

    pub fn cancel(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }

    /// The result of an export that has ended since the last call.
    pub fn poll(&mut self) -> Option<Finished> {
        let ended = self.running.take_if(|thread| thread.is_finished())?;
        Some(ended.join().unwrap_or_else(|panic| {
            let cause = cause_of_panic(&*panic);
            Err(format!("Not exported, because of a fault in Fermata: {cause}"))
        }))
    }
}

impl Drop for Exporter {
    /// Waits for the thread, because the host may unload the plugin's code next.
    fn drop(&mut self) {
        self.cancel();
        if let Some(thread) = self.running.take() {
            let _ = thread.join();
        }
    }
}

fn write(
    patch: &Patch,
    excerpt: &Excerpt,
    format: ExportFormat,
    folder: &Path,
    stem: &str,
    cancel: &AtomicBool,
) -> Finished {
    std::fs::create_dir_all(folder)
        .map_err(|error| format!("Cannot make the folder {}: {error}", folder.display()))?;
    let extension = match format {
        ExportFormat::Midi => "mid",
        ExportFormat::Cv | ExportFormat::SplitCv => "wav",
    };
    let not_exported = |error: Error| format!("Not exported: {error}");
    let (mut path, mut copy) = (folder.join(format!("{stem}.{extension}")), 1);
    // Add a number such as "(2)" to the name until no file of that name exists. The files of a
    // split export all get the same number, so every one of their names must be free.
    let files = loop {
        let files = match format {
            ExportFormat::SplitCv => split_cv_paths(patch, &path).map_err(not_exported)?,
            ExportFormat::Midi | ExportFormat::Cv => vec![path.clone()],
        };
        if files.iter().all(|file| file.symlink_metadata().is_err()) {
            break files;
        }
        copy += 1;
        path = folder.join(format!("{stem} ({copy}).{extension}"));
    };
    let written = match format {
        ExportFormat::Midi => excerpt.midi(patch, &path, cancel),
        ExportFormat::Cv => excerpt.cv(patch, &path, cancel),
        ExportFormat::SplitCv => excerpt.split_cv(patch, &path, cancel),
    };
    written.map(|()| Exported(files)).map_err(not_exported)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_an_export_is_an_error_that_names_its_cause() {
        let mut exporter = Exporter::new(Path::new(""));
        exporter.spawn(|| panic!("bar {} is missing", 17)).unwrap();
        let finished = std::iter::repeat_with(|| exporter.poll()).flatten().next().unwrap();
        assert!(finished.unwrap_err().ends_with("bar 17 is missing"));
        assert!(!exporter.is_running());
    }
}
