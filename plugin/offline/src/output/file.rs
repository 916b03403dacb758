//! Writes each output under a temporary name first, so that it appears whole or not at all.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::error::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// The most symbolic links that are followed in a row. Linux has the same limit.
const MAX_LINKS: usize = 40;

/// An output being written under a temporary name. Dropping the draft removes the temporary file.
pub(crate) struct Draft {
    pub(super) named: PathBuf,
    temporary: NamedTempFile,
    target: Target,
}

enum Target {
    /// An ordinary file. The temporary file is in the same folder, and is renamed to this path in
    /// one step.
    File(PathBuf),
    /// A pipe or a device such as `/dev/stdout`, which a rename would destroy. The finished
    /// temporary file is copied into it.
    Stream(File),
}

impl Draft {
    pub fn create(named: &Path) -> Result<Self> {
        Self::open(named).map_err(|cause| Error::write(named, cause))
    }

    fn open(named: &Path) -> io::Result<Self> {
        let existing = fs::metadata(named).ok();
        let (temporary, target) = match &existing {
            Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(found) if found.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ if is_stream(named) => (NamedTempFile::new()?, Target::Stream(open_stream(named)?)),
            _ => {
                let path = destination(named)?;
                // Create the file with the usual permissions. By default, the `tempfile` crate
                // would make it readable only by the user.
                let temporary = Builder::new()
                    .prefix(".fermata-")
                    .suffix(".part")
                    .make_in(folder_of(&path), |path| File::create_new(path))?;
                if let Some(replaced) = existing {
                    temporary.as_file().set_permissions(replaced.permissions())?;
                }
                (temporary, Target::File(path))
            }
        };
        Ok(Self { named: named.to_owned(), temporary, target })
    }

    pub fn writer(&self) -> io::Result<BufWriter<File>> {
        Ok(BufWriter::with_capacity(BUFFER_BYTES, self.temporary.as_file().try_clone()?))
    }

    pub fn blame(&self, cause: io::Error) -> Error {
        Error::write(&self.named, cause)
    }

    /// Flushes the file to the disk, or copies it into its pipe or device. These are the last steps
    /// that can fail for lack of space, so do this for every output before publishing any of them.
    pub fn secure(&mut self) -> Result<()> {
        let file = self.temporary.as_file_mut();
        match &mut self.target {
            Target::File(_) => file.sync_all(),
            Target::Stream(stream) => match file.rewind().and_then(|()| io::copy(file, stream)) {
                // The reader has closed the pipe early, as `head` does, which is not an error.
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
                copied => copied.map(drop),
            },
        }
        .map_err(|cause| self.blame(cause))
    }

    pub fn publish(self) -> Result<()> {
        if let Target::File(path) = self.target {
            let renamed = self.temporary.persist(path);
            renamed.map_err(|failure| Error::write(&self.named, failure.error))?;
        }
        Ok(())
    }
}

/// Whether a name is a pipe, a device, or something that the shell has already opened for us.
pub(crate) fn is_stream(named: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|open| named.starts_with(open))
        || fs::metadata(named).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Opens a pipe or a device for writing. For a named pipe, this blocks until the pipe has a reader.
pub(crate) fn open_stream(named: &Path) -> io::Result<File> {
    OpenOptions::new().append(true).open(named)
}

/// The canonical path at which a file of this name would be written, with all links followed. The
/// file need not exist, but its folder must.
pub(crate) fn destination(named: &Path) -> io::Result<PathBuf> {
    let mut path = named.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let name = file_name(&path)?;
    let folder = folder_of(&path);
    let found = folder.canonicalize().map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            io::Error::new(error.kind(), format!("the folder {} does not exist", folder.display()))
        }
        _ => error,
    })?;
    let path = found.join(name);
    // Report now if the system refuses the name, for example because it is too long, and not after
    // the render.
    match fs::metadata(&path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(path),
    }
}

/// The last part of `path`, or an error if `path` can only name a folder, as when it ends in a
/// slash.
pub(super) fn file_name(path: &Path) -> io::Result<&OsStr> {
    let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
    let name = path.file_name().filter(|_| !ends_in_separator);
    name.ok_or_else(|| io::Error::other("it names a folder, not a file"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
