//! The error for a preset that cannot be read or saved. It gives the file, the line and the key at
//! fault, where those are known, and says how to fix the problem.

use std::fmt;
use std::path::{Path, PathBuf};

/// One problem, with a message that says how to fix it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    pub line: Option<usize>,
    pub key: Option<String>,
    pub message: String,
}

/// The problems that were found in a preset, in a `KEY=VALUE` assignment, or in using the library's
/// files.
///
/// It displays each problem on its own line, as `file:line: key: what was expected`.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    file: Option<PathBuf>,
    problems: Vec<Problem>,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Problem { line: None, key: None, message: message.to_string() }.into()
    }

    /// `Ok` if there are no problems.
    pub(crate) fn check(problems: Vec<Problem>) -> Result<(), Self> {
        if problems.is_empty() { Ok(()) } else { Err(Self { file: None, problems }) }
    }

    pub(crate) fn and(mut self, problem: Option<Problem>) -> Self {
        self.problems.extend(problem);
        self
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self { file: None, problems: vec![problem] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Problem { line, key, message }) in self.problems.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            match (&self.file, line) {
                (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
                (Some(file), None) => write!(f, "{}: ", file.display())?,
                (None, Some(line)) => write!(f, "line {line}: ")?,
                (None, None) => {}
            }
            if let Some(key) = key {
                write!(f, "{}: ", excerpt(key))?;
            }
            f.write_str(message)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Shortens a user's text and replaces its control characters, so that a one-line message can quote
/// it.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    let mut characters = text.chars().map(|c| if c.is_control() { '\u{FFFD}' } else { c });
    let start: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// The candidate that is closest to `typed`, by the number of typing mistakes between them.
pub(crate) fn nearest<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = excerpt(typed).to_lowercase();
    candidates
        .into_iter()
        .min_by_key(|candidate| strsim::osa_distance(&typed, &candidate.to_lowercase()))
}
