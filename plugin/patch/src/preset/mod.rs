//! Reads and writes presets. Reading has three stages: bytes are decoded to text, the text is
//! parsed into keys and values, and those are applied to a patch. `--set` uses only the last stage.

mod assign;
mod document;
mod encoding;
mod format;
mod guest;
mod key;
mod lists;
mod syntax;
mod value;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use toml::de::DeTable;

use crate::error::Error;
use crate::full_patch::FullPatch;
use crate::patch::{Patch, UNTITLED};
use encoding::Guess;
use key::Parts;
use write::State;

const MAX_BYTES: usize = 1 << 20;

/// These methods accept a preset with a guest. They check the keys `guest.*`, `slotN.param` and
/// `sceneN.name`, but then discard them, because only a [`FullPatch`] can store them.
impl Patch {
    /// Reads a preset's text. No unknown key is ignored and no value is clamped: either the whole
    /// preset loads, or the error says what to change.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(read_text(text, UNTITLED)?.patch)
    }

    /// Reads a preset in any Unicode encoding, or else in the likeliest legacy code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(read_bytes(bytes, UNTITLED)?.0.patch)
    }

    /// Reads a preset file. A preset without a `name` is named after the file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(read_file(path)?.0.patch)
    }

    /// The preset's text. It leaves out each setting whose value is the same as in a blank patch,
    /// except that it always gives the source of a lane that is on.
    pub fn to_toml(&self) -> String {
        write::patch(self)
    }

    /// Applies `KEY=VALUE` as `--set` does. The rules are those of a preset, except that words need
    /// no quotes. On an error, the patch is left unchanged.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        let (guest, slot_params) = (&mut Some(Arc::default()), &mut Default::default());
        let scene_names = &mut Default::default();
        assign::assign(Parts { patch: self, guest, slot_params, scene_names }, assignment)
    }
}

impl FullPatch {
    /// Reads a preset's text, as [`Patch::from_toml`] does.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(*read_text(text, UNTITLED)?)
    }

    /// Reads a preset in any encoding, as [`Patch::from_bytes`] does.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(*read_bytes(bytes, UNTITLED)?.0)
    }

    /// Reads a preset file, as [`Patch::read`] does.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(*read_file(path)?.0)
    }

    /// The preset's text, as [`Patch::to_toml`] writes it, with the guest, the slots' parameters
    /// and the scenes' names. If the guest's state [is too large](Self::is_state_too_large), a TOML
    /// comment is written instead of the state, so that the text is still small enough to be read
    /// back.
    pub fn to_toml(&self) -> String {
        self.with_state().unwrap_or_else(|| write::full_patch(self, State::LeftOut))
    }

    /// Whether the guest's state would take the preset past its limit of 1 MiB. That happens at
    /// about 750 KiB of state. A song can hold a far larger state.
    pub fn is_state_too_large(&self) -> bool {
        self.with_state().is_none()
    }

    /// The preset's whole text, unless the guest's state makes it too large.
    fn with_state(&self) -> Option<String> {
        let state_bytes = self.guest.as_ref().map_or(0, |guest| guest.state.len());
        let text = (state_bytes <= MAX_BYTES).then(|| write::full_patch(self, State::Written));
        text.filter(|text| state_bytes == 0 || text.len() <= MAX_BYTES)
    }

    /// Applies `KEY=VALUE`, as [`Patch::assign`] does. `slot1.param=` frees a slot.
    ///
    /// A guest needs both an `id` and a `file`, so a new guest is given in one assignment, as
    /// `guest={ id = "…", file = "…" }`. `guest=` removes the guest.
    ///
    /// An `arrangement` can play only the scenes that the patch already has, so assign it last.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        assign::assign(self.into(), assignment)
    }
}

/// Returns the patch, and a warning if its code page had to be guessed.
pub(crate) fn read_file(path: &Path) -> Result<(Box<FullPatch>, Option<String>), Error> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::new(format!("cannot read it: {cause}")).in_file(path))?;
    let file_stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (patch, guess) = read_bytes(&bytes, &file_stem).map_err(|error| error.in_file(path))?;
    let warning = guess.map(|guess| Error::from(guess.problem()).in_file(path).to_string());
    Ok((patch, warning))
}

/// Decodes a text file in any encoding, and makes every line end `\n`.
pub(crate) fn plain_text(bytes: &[u8]) -> Result<String, Error> {
    Ok(encoding::tidy(&encoding::decode(bytes)?.0))
}

/// Returns a preset's text with its name replaced, and everything else as it was written.
pub(crate) fn renamed(bytes: &[u8], name: &str) -> Result<String, Error> {
    let mut text = plain_text(bytes)?;
    let table = DeTable::parse(&text).map_err(|error| syntax::explain(&text, &error))?;
    let is_name = |key: &str| key.trim().eq_ignore_ascii_case("name");
    let old =
        table.get_ref().iter().find(|(key, _)| is_name(key.get_ref())).map(|(_, old)| old.span());
    match old {
        Some(old) => text.replace_range(old, &write::quoted(name)),
        None => text.insert_str(0, &format!("name = {}\n", write::quoted(name))),
    }
    read_text(&text, UNTITLED).map(|_| text)
}

fn read_bytes(bytes: &[u8], fallback_name: &str) -> Result<(Box<FullPatch>, Option<Guess>), Error> {
    check_size(bytes)?;
    let (text, guess) = encoding::decode(bytes)?;
    match document::read(&encoding::tidy(&text), fallback_name) {
        Ok(patch) => Ok((patch, guess)),
        // A wrong guess at the encoding may be the cause of the error, so it is reported too. For
        // example, the second byte of a Japanese character can be read as a backslash.
        Err(error) => Err(error.and(guess.map(|guess| guess.problem()))),
    }
}

pub(crate) fn read_text(text: &str, fallback_name: &str) -> Result<Box<FullPatch>, Error> {
    check_size(text.as_bytes())?;
    document::read(&encoding::tidy(text), fallback_name)
}

fn check_size(bytes: &[u8]) -> Result<(), Error> {
    match bytes.len() {
        ..=MAX_BYTES => Ok(()),
        _ => Err(Error::new("this preset is larger than the limit of 1 MiB")),
    }
}
