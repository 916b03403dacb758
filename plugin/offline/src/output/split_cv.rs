//! CV as a mono file for each value and each gate, for DAWs that cannot import eight channels.

use std::io;
use std::path::{Path, PathBuf};

use fermata_dsp::Settings;

use super::file::{file_name, is_stream};
use super::wav::Content;
use crate::error::{Error, Result};
use crate::ever;

/// The files that take the place of `named`, with what each holds. For `out.wav`, they are
/// `out-lane1.wav`, `out-lane1-gate.wav` and so on, for each lane that is ever on.
pub(crate) fn files(named: &Path, settings: &Settings) -> Result<Vec<(PathBuf, Content)>> {
    let refuse = |cause| Error::write(named, io::Error::other(cause));
    if is_stream(named) {
        return Err(refuse("split CV is several files, so it cannot go to a pipe or a device"));
    }
    if named.is_dir() {
        return Err(refuse("it is a folder"));
    }
    let name = Path::new(file_name(named).map_err(|cause| Error::write(named, cause))?);
    let mut files = Vec::new();
    for lane in ever::on(settings) {
        for (suffix, content) in [("", Content::Value { lane }), ("-gate", Content::Gate { lane })]
        {
            let mut own = name.file_stem().unwrap_or_default().to_owned();
            own.push(format!("-lane{}{suffix}", lane + 1));
            if let Some(extension) = name.extension() {
                own.push(".");
                own.push(extension);
            }
            files.push((named.with_file_name(own), content));
        }
    }
    if files.is_empty() {
        return Err(Error::Request("no lane is on, so there is no CV to split".to_owned()));
    }
    Ok(files)
}
