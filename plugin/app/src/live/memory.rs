//! Keeps the window's patch in a file, so that neither closing the program nor a crash loses it.
//!
//! The file is an ordinary preset in the user's preset folder. Its name ends in `.txt`, so that the
//! browser does not list it. It is written only after the user has changed the patch, and a file
//! that this run neither started from nor wrote is first renamed, and never simply replaced.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use fermata_dsp::settings::MainOut;
use fermata_offline::cli::LivePatch;
use fermata_patch::FullPatch;
use fermata_patch::library::{Entry, Library, write_whole};
use fermata_plugin::StandalonePatch;

use super::messages::Messages;
use super::options::Options;
use super::stop;

/// How often to check whether the patch has changed.
const POLL: Duration = Duration::from_secs(2);

pub struct Memory {
    file: PathBuf,
    has_guest: bool,
    /// What the file held when this run last read it or wrote it.
    known: Option<Vec<u8>>,
    /// Whether the last attempt to write failed, so that the user is told only once.
    is_failing: bool,
    messages: Messages,
}

impl Memory {
    /// A patch with a guest has a file of its own, since it is of no use without `--plugin`.
    pub fn new(options: &Options, messages: Messages) -> Self {
        let has_guest = options.guest.plugin.is_some();
        let name = if has_guest { "last-patch-with-guest.txt" } else { "last-patch.txt" };
        let file = Library::user().folder().join(name);
        Self { file, has_guest, known: None, is_failing: false, messages }
    }

    /// The patch to start with. That is the remembered one only if there is a window, and the
    /// command line says nothing of the patch.
    pub fn recall(&mut self, options: &Options) -> Result<LivePatch> {
        let is_given = options.patch.preset.is_some() || !options.patch.set.is_empty();
        let may_recall = !(is_given || self.has_guest || options.no_gui);
        Ok(match may_recall.then(|| self.read()).flatten() {
            Some(full) => LivePatch::without_guest(full),
            None => LivePatch::choose(&options.patch, &options.guest)?,
        })
    }

    /// Puts audio on the main output, if `patch` was remembered with CV there. Call this when there
    /// is no JACK server, since today's device may not be the one that the CV was meant for.
    pub fn withhold_cv(&self, patch: &mut LivePatch) {
        let main_out = &mut patch.patch_mut().settings.main_out;
        if self.known.is_some() && std::mem::replace(main_out, MainOut::Audio) == MainOut::Cv {
            self.messages.tell(
                "The last patch sent CV to the main output, which could harm speakers, so it now \
                 sends audio. Choose CV again in the options."
                    .to_owned(),
            );
        }
    }

    fn read(&mut self) -> Option<FullPatch> {
        self.file.symlink_metadata().ok()?;
        let error = match Entry::read(&self.file).full_patch() {
            Ok(full) => {
                self.known = fs::read(&self.file).ok();
                return Some(full);
            }
            Err(error) => error,
        };
        let fate = match self.set_aside_damaged() {
            Ok(path) => format!("It is kept as {}", path.display()),
            Err(_) => "It is left as it is".to_owned(),
        };
        self.messages.warn(format!(
            "the last patch cannot be read, so this is the default patch. {fate}. The cause: {error}"
        ));
        None
    }

    /// Gives the file a name that no other file has, and returns its new path.
    fn set_aside_damaged(&self) -> io::Result<PathBuf> {
        let mut paths = (1..).map(|number| self.sibling(&format!("damaged-{number}")));
        let free = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        fs::rename(&self.file, &free).map(|()| free)
    }

    fn sibling(&self, ending: &str) -> PathBuf {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        self.file.with_file_name(format!("{stem}-{ending}.txt"))
    }

    /// From now on, writes the patch soon after each change, and when the program ends.
    pub fn keep(self, patch: StandalonePatch) {
        let (seen, saved) = (patch.get(), patch.with_guest_state());
        let keeper =
            Arc::new(Mutex::new(Keeper { memory: self, patch, seen, saved, has_finished: false }));
        let at_the_end = keeper.clone();
        stop::before_exit(move || {
            at_the_end.lock().unwrap_or_else(PoisonError::into_inner).finish();
        });
        thread::spawn(move || {
            loop {
                thread::sleep(POLL);
                keeper.lock().unwrap().follow();
            }
        });
    }

    /// Returns whether the patch was written.
    fn write(&mut self, full: &FullPatch) -> bool {
        let text = full.to_toml();
        let written = self.make_room().and_then(|()| write_whole(&self.file, text.as_bytes()));
        match &written {
            Ok(()) => self.known = Some(text.into_bytes()),
            Err(_) if self.is_failing => {}
            Err(error) => self.messages.warn(format!(
                "the patch will not be remembered, because {} cannot be written: {error}",
                self.file.display()
            )),
        }
        self.is_failing = written.is_err();
        written.is_ok()
    }

    /// Moves away a file that an earlier run or another instance wrote.
    fn make_room(&self) -> io::Result<()> {
        fs::create_dir_all(self.file.parent().unwrap_or(Path::new(".")))?;
        match fs::read(&self.file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Ok(bytes) if Some(&bytes) == self.known.as_ref() => Ok(()),
            _ if Entry::read(&self.file).patch.is_err() => self.set_aside_damaged().map(drop),
            _ => fs::rename(&self.file, self.sibling("before")),
        }
    }
}

struct Keeper {
    memory: Memory,
    patch: StandalonePatch,
    /// The patch at the last check, without a guest's present state, which is slow to get.
    seen: Box<FullPatch>,
    /// The patch that was last written, or else the one that the program started with.
    saved: Box<FullPatch>,
    /// Whether the program is ending. A guest is then unloaded, and has no state to give.
    has_finished: bool,
}

impl Keeper {
    fn follow(&mut self) {
        let now = self.patch.get();
        if !self.has_finished && (now != self.seen || self.memory.is_failing) {
            self.seen = now;
            self.save();
        }
    }

    fn save(&mut self) {
        let now = self.patch.with_guest_state();
        if now != self.saved && self.memory.write(&now) {
            self.saved = now;
        }
    }

    fn finish(&mut self) {
        (self.has_finished, self.memory.is_failing) = (true, false);
        self.save();
        if self.memory.has_guest && self.memory.known.is_some() {
            let file = self.memory.file.display();
            eprintln!("To go on with this patch, add --preset \"{file}\" to --plugin.");
            if self.saved.is_state_too_large() {
                eprintln!("warning: the guest's own settings are too large to be kept with it");
            }
        }
    }
}
