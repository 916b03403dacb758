//! Random access to the bytes of a file, for reading its headers.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Take};
use std::ops::Range;

pub(crate) trait Source: Read + Seek + Send + Sync + 'static {}

impl<S: Read + Seek + Send + Sync + 'static> Source for S {}

pub(crate) struct Bytes<S> {
    source: S,
    len: u64,
}

impl<S: Source> Bytes<S> {
    pub fn new(mut source: S) -> io::Result<Self> {
        Ok(Self { len: source.seek(SeekFrom::End(0))?, source })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Reads `count` bytes from `position`, or fewer if the file ends first.
    pub fn up_to(&mut self, position: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.source.seek(SeekFrom::Start(position.min(self.len)))?;
        self.source.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Reads exactly `N` bytes from `position`. If the file ends first, it is reported as truncated.
    pub fn at<const N: usize>(&mut self, position: u64) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.source.seek(SeekFrom::Start(position.min(self.len)))?;
        match self.source.read_exact(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(early_end()),
            read => read.map(|()| bytes),
        }
    }

    pub fn into_part(mut self, part: Range<u64>) -> io::Result<Take<S>> {
        self.source.seek(SeekFrom::Start(part.start))?;
        Ok(self.source.take(part.end.saturating_sub(part.start)))
    }
}

pub(crate) fn early_end() -> io::Error {
    io::Error::other("it is truncated: it ends before its audio begins")
}

/// Reads up to eight bytes as a big-endian number.
pub(crate) fn big(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Reads up to eight bytes as a little-endian number.
pub(crate) fn little(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
