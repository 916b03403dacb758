//! The errors of renders and exports. Each displays as a message for the user.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a render or an export wrote nothing.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A preset or a `--set` was refused.
    Patch(fermata_patch::Error),
    /// The request contradicts itself or is past a limit.
    Request(String),
    /// An input file cannot be read or used.
    Read {
        /// The file, as it was named.
        path: PathBuf,
        /// What is wrong with the file.
        cause: String,
    },
    /// An output cannot be written.
    Write {
        /// The file, as it was named.
        path: PathBuf,
        /// Why it cannot be written.
        cause: io::Error,
    },
    /// The caller asked to stop.
    Cancelled,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn read(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Read { path: path.to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn write(path: &Path, cause: io::Error) -> Self {
        Self::Write { path: path.to_owned(), cause }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Patch(error) => error.fmt(f),
            Self::Request(message) => f.write_str(message),
            Self::Read { path, cause } => write!(f, "cannot read {}: {cause}", path.display()),
            Self::Write { path, cause } => write!(f, "cannot write {}: {cause}", path.display()),
            Self::Cancelled => f.write_str("interrupted; nothing was written"),
        }
    }
}

impl std::error::Error for Error {}

impl From<fermata_patch::Error> for Error {
    fn from(error: fermata_patch::Error) -> Self {
        Self::Patch(error)
    }
}
