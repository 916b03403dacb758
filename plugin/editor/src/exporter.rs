//! Writes exports on a background thread. An export never overwrites a file.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use fermata_offline::export::{Excerpt, Stretch};
use fermata_patch::Patch;
use fermata_patch::library::safe_file_stem;

use crate::notice::cause_of_panic;
use crate::session::Session;

#[derive(Clone, Copy)]
pub enum ExportFormat {
    Midi,
    Cv,
}

/// The path of the exported file, or an error message for the user.
pub type Finished = Result<PathBuf, String>;

pub struct Exporter {
    /// As typed in the dialog.
    pub folder: String,
    running: Option<JoinHandle<Finished>>,
    cancel: Arc<AtomicBool>,
}

impl Exporter {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.display().to_string(), running: None, cancel: Arc::default() }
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
        let patch = Patch { settings: session.modulated, ..session.patch().clone() };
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
        ExportFormat::Cv => "wav",
    };
    let mut path = folder.join(format!("{stem}.{extension}"));
    for copy in 2.. {
        if path.symlink_metadata().is_err() {
            break;
        }
        path = folder.join(format!("{stem} ({copy}).{extension}"));
    }
    let written = match format {
        ExportFormat::Midi => excerpt.midi(patch, &path, cancel),
        ExportFormat::Cv => excerpt.cv(patch, &path, cancel),
    };
    written.map(|()| path).map_err(|error| format!("Not exported: {error}"))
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
