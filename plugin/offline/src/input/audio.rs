//! An audio file as the input of a render. The crate `fermata-audio-reader` decodes it.

use std::path::{Path, PathBuf};

use fermata_audio_reader::Reader;

use super::open_seekable;
use crate::error::{Error, Result};
use crate::limits;

/// A mono or stereo file that is not empty, at a sample rate that a render allows.
pub(crate) struct AudioFile {
    pub path: PathBuf,
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    reader: Reader,
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self> {
        let reader = open_seekable(path).and_then(Reader::open);
        let reader = reader.map_err(|cause| Error::read(path, cause))?;
        let (sample_rate, channels, frames) =
            (reader.sample_rate(), reader.channels(), reader.frames());
        limits::sample_rate(sample_rate).map_err(|cause| Error::read(path, cause))?;
        if frames == 0 {
            return Err(Error::read(path, "it holds no samples"));
        }
        Ok(Self { path: path.to_owned(), sample_rate, channels, frames, reader })
    }

    /// Reads the next frames into buffers that the caller has filled with silence, so that silence
    /// follows the end of the file. A mono file fills both buffers of a pair.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        self.reader.read(buffers).map_err(|cause| Error::read(&self.path, cause))
    }
}
