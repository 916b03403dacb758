//! What a render reads: audio files, a MIDI file, or a built-in sound. `live` offers the same
//! sounds to the standalone.

pub(crate) mod audio;
pub(crate) mod audio_loop;
pub(crate) mod drums;
pub(crate) mod live;
mod memory_loop;
pub(crate) mod midi;
pub(crate) mod pad;

use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;

/// Opens a file for reading more than once. A pipe is first copied to a nameless temporary file,
/// because limits, progress and plots all need the length in advance.
pub(crate) fn open_seekable(path: &Path) -> io::Result<File> {
    let mut file = File::open(path)?;
    let kind = file.metadata()?.file_type();
    if kind.is_file() {
        return Ok(file);
    }
    if kind.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_char_device(&kind) {
        return Err(io::Error::other("it is a device, not a file or a pipe"));
    }
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut file, &mut copy)?;
    copy.rewind()?;
    Ok(copy)
}
