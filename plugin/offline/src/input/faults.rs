//! What is wrong with an audio file, in a user's words.

use std::io::{self, ErrorKind};

use symphonia::core::errors::Error as DecodeError;

pub(super) fn unknown() -> io::Error {
    io::Error::other(
        "it is not audio in a format that Fermata reads: WAV, AIFF, FLAC, Ogg Vorbis or MP3",
    )
}

/// symphonia's errors, as what they mean for the file.
pub(super) fn explain(error: DecodeError) -> io::Error {
    match error {
        DecodeError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            io::Error::other("it is truncated: it ends before its audio does")
        }
        DecodeError::IoError(error) => error,
        DecodeError::Unsupported(_) => unknown(),
        other => io::Error::other(format!("it is damaged ({other})")),
    }
}

pub(super) fn truncated(found: u64, stated: u64) -> io::Error {
    io::Error::other(format!(
        "it is truncated or damaged: it promises {stated} samples, and {found} are there"
    ))
}
