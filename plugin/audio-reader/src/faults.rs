//! What is wrong with an audio file, in a user's words.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use symphonia::core::errors::Error as DecodeError;

const READ: &str = "WAV, Wave64, CAF, M4A, AIFF, FLAC, Ogg Vorbis or MP3";

pub(crate) fn unknown() -> io::Error {
    io::Error::other(format!("it is not audio in a format that Fermata reads: {READ}"))
}

pub(crate) fn unsupported(name: &str) -> io::Error {
    io::Error::other(format!(
        "it is {name}, which Fermata cannot read as audio; convert it to uncompressed WAV or FLAC"
    ))
}

/// Rewords an error from symphonia to say what is wrong with the file.
pub(crate) fn explain(error: DecodeError) -> io::Error {
    match error {
        DecodeError::IoError(error) => ended(error),
        DecodeError::Unsupported(what) if what.starts_with("aac") => {
            unsupported("HE-AAC or another kind of AAC that is not AAC-LC")
        }
        DecodeError::Unsupported(_) => unknown(),
        other => damaged(other),
    }
}

pub(crate) fn damaged(how: impl Display) -> io::Error {
    io::Error::other(format!("it is damaged ({how})"))
}

/// Reports an unexpected end of file during decoding as a truncated file. Other errors are
/// unchanged.
pub(crate) fn ended(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => {
            io::Error::other("it is truncated: it ends before its audio does")
        }
        _ => error,
    }
}

pub(crate) fn truncated(found: u64, stated: u64) -> io::Error {
    io::Error::other(format!(
        "it is truncated or damaged: it should have {stated} samples, but has only {found}"
    ))
}

pub(crate) fn too_few_bytes(stated: u64, present: u64) -> io::Error {
    io::Error::other(format!(
        "it is truncated: it should have {stated} bytes of audio, but has only {present}"
    ))
}

pub(crate) fn bad_header() -> io::Error {
    io::Error::other("its format chunk is damaged")
}

pub(crate) fn changes() -> io::Error {
    io::Error::other(
        "its sample rate or number of channels changes part of the way through; convert it to WAV",
    )
}

pub(crate) fn joined() -> io::Error {
    io::Error::other("it is several recordings joined end to end; convert it to WAV")
}

pub(crate) fn wrong_checksum() -> io::Error {
    io::Error::other("it is damaged: its audio does not match the MD5 checksum stored in the file")
}

pub(crate) fn check_channels(channels: u64) -> io::Result<usize> {
    match channels {
        1 | 2 => Ok(channels as usize),
        _ => Err(io::Error::other(format!(
            "it has {channels} channels, but Fermata reads only mono or stereo; mix it down or split it first"
        ))),
    }
}
