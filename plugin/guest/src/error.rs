//! Why a guest could not do what was asked.

use std::fmt;

use crate::text::printable;

/// A failure, as a message for the user that names the cause. It begins in lower case and has no
/// full stop, so that it can follow "error: ".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// Creates an error. Control characters are removed, because the message may quote text from a
    /// guest or a file.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(printable(&message.into()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
