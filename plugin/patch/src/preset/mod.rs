//! Reads and writes presets. Reading has three stages: bytes are decoded to text, the text is
//! parsed into keys and values, and those are applied to a patch. `--set` uses only the last stage.

mod document;
mod encoding;
mod format;
mod key;
mod lists;
mod syntax;
mod value;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Problem, excerpt};
use crate::patch::{Patch, UNTITLED};
use encoding::Guess;
use key::Key;

const MAX_BYTES: usize = 1 << 20;

impl Patch {
    /// Reads a preset's text. Nothing in it is ignored or clamped: it loads whole, or the error
    /// says what to change.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(*read_text(text, UNTITLED)?)
    }

    /// Reads a preset in any Unicode encoding, or else in the likeliest legacy code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(*read_bytes(bytes, UNTITLED)?.0)
    }

    /// Reads a preset file. A preset without a `name` is named after the file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(*read_boxed(path)?.0)
    }

    /// The preset's text, leaving out what is at its default.
    pub fn to_toml(&self) -> String {
        write::write(self)
    }

    /// Applies `KEY=VALUE` as `--set` does. The rules are those of a preset, except that words need
    /// no quotes. On an error, the patch is left unchanged.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        assign(self, assignment)
    }
}

/// Returns the patch, and a warning if its code page had to be guessed.
pub(crate) fn read_file(path: &Path) -> Result<(Patch, Option<String>), Error> {
    let (patch, warning) = read_boxed(path)?;
    Ok((*patch, warning))
}

fn read_boxed(path: &Path) -> Result<(Box<Patch>, Option<String>), Error> {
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

fn read_bytes(bytes: &[u8], fallback_name: &str) -> Result<(Box<Patch>, Option<Guess>), Error> {
    check_size(bytes)?;
    let (text, guess) = encoding::decode(bytes)?;
    match document::read(&encoding::tidy(&text), fallback_name) {
        Ok(patch) => Ok((patch, guess)),
        // A wrong guess at the encoding may be the cause of the error, so it is reported too. For
        // example, the second byte of a Japanese character can be read as a backslash.
        Err(error) => Err(error.and(guess.map(|guess| guess.problem()))),
    }
}

fn read_text(text: &str, fallback_name: &str) -> Result<Box<Patch>, Error> {
    check_size(text.as_bytes())?;
    document::read(&encoding::tidy(text), fallback_name)
}

fn check_size(bytes: &[u8]) -> Result<(), Error> {
    match bytes.len() {
        ..=MAX_BYTES => Ok(()),
        _ => Err(Error::new("this preset is larger than the limit of 1 MiB")),
    }
}

fn assign(patch: &mut Patch, assignment: &str) -> Result<(), Error> {
    let Some((name, text)) = assignment.split_once('=') else {
        return Err(Error::new(format!(
            "expected KEY=VALUE, as in lane1.source=qs, but found `{}`",
            excerpt(assignment)
        )));
    };
    let (name, text) = (name.trim().to_lowercase(), text.trim());
    let assigned = Key::find(&name).and_then(|key| {
        let text = &match key.takes_a_list() && text.starts_with('{') {
            true => format!("[{text}]"),
            false => text.to_owned(),
        };
        // Unless the text is a quoted TOML string, or a TOML list for a key that takes one, it is
        // treated as unquoted text.
        let parsed = DeValue::parse(text).map(|value| value.into_inner());
        if let (Err(error), true) = (&parsed, key.takes_a_list() && text.contains('{')) {
            return Err(syntax::explain(text, error).message);
        }
        let value =
            parsed.ok().filter(|value| value.is_str() || key.takes_a_list() && value.is_array());
        match value {
            None if key.takes_a_list() => {
                let items = text
                    .split_terminator(',')
                    .map(|item| toml::Spanned::new(0..0, DeValue::String(item.trim().into())));
                key.apply(patch, &DeValue::Array(items.collect()))
            }
            value => key.apply(patch, &value.unwrap_or(DeValue::String(text.into()))),
        }
        .map_err(|fault| fault.message)
    });
    assigned.map_err(|message| Problem { line: None, key: Some(name), message }.into())
}
