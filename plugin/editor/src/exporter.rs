//! Writes exports on a background thread. An export never overwrites a file.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::{fmt, fs};

use fermata_dsp::settings::MidiSend;
use fermata_dsp::{Bars, LANES, SCENES, Settings, scenes};
use fermata_offline::Error;
use fermata_offline::export::{Excerpt, Stretch, split_cv_paths};
use fermata_patch::Patch;
use fermata_patch::library::safe_file_stem;

use crate::handles::lane;
use crate::notice::cause_of_panic;
use crate::session::Session;
use crate::{typed_path, typed_range};

#[derive(Clone, Copy)]
pub enum ExportFormat {
    Midi,
    Cv,
    /// A mono file for each value and each gate.
    SplitCv,
    /// The MIDI of one lane alone.
    LaneMidi(usize),
    /// One lane's value, as a mono file.
    LaneCv(usize),
}

/// The files that an export wrote, or an error message for the user.
pub type Finished = Result<Exported, String>;

/// The files that an export wrote, which are all in one folder. `Display` gives a message for the
/// user that says where they are.
#[derive(Debug)]
pub struct Exported(Vec<PathBuf>);

impl Exported {
    pub fn first(&self) -> Option<&Path> {
        self.0.first().map(PathBuf::as_path)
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
    /// Whether the latest export was started by a drag out of the window.
    pub is_dragged: bool,
    running: Option<JoinHandle<Finished>>,
    cancel: Arc<AtomicBool>,
}

impl Exporter {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.display().to_string(),
            splits_cv: false,
            is_dragged: false,
            running: None,
            cancel: Arc::default(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Starts an export. The file is named after the patch and the bars.
    ///
    /// A clip that `is_dragged` is often dragged again. So if the same file has been exported before,
    /// that one is used, and no second copy is left behind.
    pub fn start(
        &mut self,
        session: &Session,
        format: ExportFormat,
        beats: &Range<f64>,
        is_dragged: bool,
    ) -> Result<(), String> {
        if self.is_running() {
            return Err("Another export is still running.".to_owned());
        }
        let folder = typed_path::parse(&self.folder)
            .ok_or("Type the full path of the folder to export into.")?;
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
        let mut patch = Box::new(session.patch().clone());
        patch.settings.assign(&session.song);
        if let ExportFormat::LaneMidi(lane) = format {
            silence_other_lanes(&mut patch.settings, lane);
        }
        let is_named = patch.name.contains(char::is_alphanumeric);
        let name = safe_file_stem(if is_named { &patch.name } else { "Fermata" }, ' ');
        let stem = file_stem(&name, format, beats, session.bars());
        self.is_dragged = is_dragged;
        self.cancel.store(false, Ordering::Relaxed);
        let cancel = Arc::clone(&self.cancel);
        self.spawn(move || {
            let Exported(files) = write(&patch, &excerpt, format, &folder, &stem, &cancel)?;
            Ok(Exported(match &files[..] {
                [file] if is_dragged => vec![earlier_copy(file, &stem)],
                _ => files,
            }))
        })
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

/// Stops every lane but `lane` from sending MIDI, in the scenes too.
fn silence_other_lanes(settings: &mut Settings, lane: usize) {
    for other in (0..LANES).filter(|&other| other != lane) {
        settings.lanes[other].midi.send = MidiSend::Off;
        (0..SCENES).for_each(|scene| scenes::remove(settings, scene, lane::MIDI_SEND.of(other)));
    }
}

/// A name such as "Default bars 5 to 8", or "Default lane 2 bar 5".
fn file_stem(name: &str, format: ExportFormat, beats: &Range<f64>, bars: Bars) -> String {
    let lane = match format {
        ExportFormat::LaneMidi(lane) | ExportFormat::LaneCv(lane) => format!(" lane {}", lane + 1),
        ExportFormat::Midi | ExportFormat::Cv | ExportFormat::SplitCv => String::new(),
    };
    match typed_range::texts(beats, bars) {
        [first, last] if first == last => format!("{name}{lane} bar {first}"),
        [first, last] => format!("{name}{lane} bars {first} to {last}"),
    }
}

/// The file name for the first export with this stem, or for a later `copy` such as "(2)".
fn file_name(stem: &str, copy: usize, extension: &str) -> String {
    if copy == 1 { format!("{stem}.{extension}") } else { format!("{stem} ({copy}).{extension}") }
}

/// If an earlier export with this stem has the same contents as the `new` file, removes the new file
/// and returns the earlier one. Otherwise returns the new file.
fn earlier_copy(new: &Path, stem: &str) -> PathBuf {
    let extension = new.extension().unwrap_or_default().to_string_lossy();
    let names = (1..).map(|copy| new.with_file_name(file_name(stem, copy, &extension)));
    let length = |path: &Path| path.metadata().ok().map(|file| file.len());
    let is_same = |old: &PathBuf| {
        length(old) == length(new) && fs::read(old).is_ok_and(|old| fs::read(new).ok() == Some(old))
    };
    let same = names.take_while(|old| old != new && old.exists()).find(is_same);
    same.filter(|_| fs::remove_file(new).is_ok()).unwrap_or_else(|| new.to_owned())
}

fn write(
    patch: &Patch,
    excerpt: &Excerpt,
    format: ExportFormat,
    folder: &Path,
    stem: &str,
    cancel: &AtomicBool,
) -> Finished {
    fs::create_dir_all(folder)
        .map_err(|error| format!("Cannot make the folder {}: {error}", folder.display()))?;
    let extension = match format {
        ExportFormat::Midi | ExportFormat::LaneMidi(_) => "mid",
        ExportFormat::Cv | ExportFormat::SplitCv | ExportFormat::LaneCv(_) => "wav",
    };
    let not_exported = |error: Error| format!("Not exported: {error}");
    let (mut path, mut copy) = (folder.join(file_name(stem, 1, extension)), 1);
    // Add a number such as "(2)" to the name until no file of that name exists. The files of a
    // split export all get the same number, so every one of their names must be free.
    let files = loop {
        let files = match format {
            ExportFormat::SplitCv => split_cv_paths(patch, &path).map_err(not_exported)?,
            _ => vec![path.clone()],
        };
        if files.iter().all(|file| file.symlink_metadata().is_err()) {
            break files;
        }
        copy += 1;
        path = folder.join(file_name(stem, copy, extension));
    };
    let written = match format {
        ExportFormat::LaneCv(lane) => excerpt.lane_cv(patch, lane, &path, cancel),
        ExportFormat::Midi | ExportFormat::LaneMidi(_) => excerpt.midi(patch, &path, cancel),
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
