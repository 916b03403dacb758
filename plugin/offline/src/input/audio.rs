//! An audio file as the input of a render. The crate `fermata-audio-reader` decodes it.

use std::fs::File;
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
    file: File,
    reader: Reader,
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self> {
        let file = open_seekable(path).map_err(|cause| Error::read(path, cause))?;
        let reader = read_from_start(&file, path)?;
        let (sample_rate, channels, frames) =
            (reader.sample_rate(), reader.channels(), reader.frames());
        limits::sample_rate(sample_rate).map_err(|cause| Error::read(path, cause))?;
        if frames == 0 {
            return Err(Error::read(path, "it holds no samples"));
        }
        Ok(Self { path: path.to_owned(), sample_rate, channels, frames, file, reader })
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.sample_rate)
    }

    /// Goes back to the first frame. The path is not opened again, since it may be a pipe.
    pub fn rewind(&mut self) -> Result<()> {
        self.reader = read_from_start(&self.file, &self.path)?;
        Ok(())
    }

    /// Reads the next frames into buffers that the caller has filled with silence, so that silence
    /// follows the end of the file. If there are two buffers, a mono file fills both.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        self.reader.read(buffers).map_err(|cause| Error::read(&self.path, cause))
    }
}

fn read_from_start(file: &File, path: &Path) -> Result<Reader> {
    file.try_clone().and_then(Reader::open).map_err(|cause| Error::read(path, cause))
}
