//! Finds the format and the samples in a WAV, however its writer left the container.
//!
//! symphonia decodes every sample format, but reads neither RF64 nor most of the lengths that a
//! writer leaves when it cannot go back to fill them in. So it is shown a plain header instead.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

/// Larger than any real format chunk, ADPCM's tables included.
const MAX_FORMAT_BYTES: u64 = 1024;

/// Stray bytes after the audio, such as an old-style tag, are let pass up to this many.
const MAX_TRAILER_BYTES: usize = 512;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

/// Where the two chunks that matter are.
pub(super) struct Wav {
    format: Vec<u8>,
    data_start: u64,
    data_bytes: u64,
}

impl Wav {
    /// Returns `None` for a file that is not a WAV.
    pub fn find(file: &mut File) -> io::Result<Option<Self>> {
        let file_bytes = file.metadata()?.len();
        let Ok(header) = read_at::<12>(file, 0) else { return Ok(None) };
        if !matches!(&header[..4], b"RIFF" | b"RF64" | b"BW64") || &header[8..] != b"WAVE" {
            return Ok(None);
        }
        let mut is_finalised = u64::from(u32::from_le_bytes(read_at(file, 4)?)) + 8 == file_bytes;
        let (mut format, mut data, mut long_data_bytes) = (None, None, None);
        let mut position = 12;
        while format.is_none() || data.is_none() {
            let id = read_at::<4>(file, position)?;
            let mut bytes = u64::from(u32::from_le_bytes(read_at(file, position + 4)?));
            let start = position + 8;
            match &id {
                b"ds64" => {
                    is_finalised = u64::from_le_bytes(read_at(file, start)?) == file_bytes - 8;
                    long_data_bytes = Some(u64::from_le_bytes(read_at(file, start + 8)?));
                }
                b"fmt " => format = Some(read_format(file, bytes)?),
                b"data" => {
                    bytes =
                        long_data_bytes.filter(|_| bytes == u64::from(u32::MAX)).unwrap_or(bytes);
                    data = Some((start, bytes));
                }
                _ => {}
            }
            position = start.saturating_add(bytes).min(file_bytes);
            // An odd chunk is followed by a zero, unless its writer forgot.
            if bytes % 2 == 1 && !read_at(file, position).is_ok_and(|id: [u8; 4]| is_id(id)) {
                position += 1;
            }
        }
        let (Some(format), Some((data_start, stated))) = (format, data) else { return Ok(None) };
        let mut wav = Self { format, data_start, data_bytes: stated };
        let present = file_bytes - data_start;
        if !is_finalised && is_placeholder(stated) {
            wav.data_bytes = present;
            let spare = present % wav.block_bytes();
            if spare > u64::from(present % 2 == 0) {
                return Err(io::Error::other("it is truncated: it ends in the middle of a sample"));
            }
        } else if stated > present {
            return Err(io::Error::other(format!(
                "it is truncated: its header promises {stated} bytes of audio, and {present} are there"
            )));
        } else if !is_finalised && is_more_audio(file, data_start + stated + stated % 2)? {
            return Err(io::Error::other(format!(
                "it is unfinished: its header counts {stated} bytes of audio, and {present} are there; \
                 `sox --ignore-length` can rewrite it"
            )));
        }
        wav.data_bytes -= wav.data_bytes % wav.block_bytes();
        Ok(Some(wav))
    }

    fn field(&self, offset: usize) -> u16 {
        u16::from_le_bytes([self.format[offset], self.format[offset + 1]])
    }

    fn block_bytes(&self) -> u64 {
        u64::from(self.field(12).max(1))
    }

    pub fn channels(&self) -> usize {
        usize::from(self.field(2))
    }

    /// The length, where a block is one frame.
    pub fn frames(&self) -> Option<u64> {
        matches!(self.field(0), INTEGER | FLOAT | EXTENSIBLE)
            .then(|| self.data_bytes / self.block_bytes())
    }

    /// The same audio as a WAV with only these two chunks. Past 4 GiB it is open-ended.
    pub fn plain(&self, mut file: File) -> io::Result<impl Read + Send + Sync + use<>> {
        const OPEN_ENDED: &[u8] = &u32::MAX.to_le_bytes();
        let format = match self.field(0) {
            // Writers pad these in ways of their own, and the padding says nothing.
            INTEGER | FLOAT => &self.format[..16],
            _ => &self.format,
        };
        let format_bytes = (format.len() as u32).to_le_bytes();
        let data_bytes = u32::try_from(self.data_bytes).unwrap_or(u32::MAX).to_le_bytes();
        let header =
            [b"RIFF", OPEN_ENDED, b"WAVEfmt ", &format_bytes, format, b"data", &data_bytes];
        file.seek(SeekFrom::Start(self.data_start))?;
        Ok(Cursor::new(header.concat()).chain(file.take(self.data_bytes)))
    }
}

/// Lengths that stand for "unknown": zero from a recorder that lost power, all ones from ffmpeg,
/// and about 2 GiB, rounded to a frame, from SoX and arecord.
fn is_placeholder(bytes: u64) -> bool {
    matches!(bytes, 0 | 0x7FFF_EF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF | u64::MAX)
}

/// Whether what follows the stated audio is more of it, and not a chunk, a tag or padding.
fn is_more_audio(file: &mut File, position: u64) -> io::Result<bool> {
    let mut next = Vec::new();
    file.seek(SeekFrom::Start(position))?;
    file.take(1 << 20).read_to_end(&mut next)?;
    let is_labelled = next.starts_with(b"ID3") || next.first_chunk().copied().is_some_and(is_id);
    Ok(next.len() > MAX_TRAILER_BYTES && !is_labelled && next.iter().any(|&byte| byte != 0))
}

fn is_id(id: [u8; 4]) -> bool {
    id.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ')
}

fn read_format(file: &mut File, bytes: u64) -> io::Result<Vec<u8>> {
    if !(16..=MAX_FORMAT_BYTES).contains(&bytes) {
        return Err(io::Error::other("its format chunk is damaged"));
    }
    let mut format = vec![0; bytes as usize];
    file.read_exact(&mut format).map_err(name_early_end)?;
    Ok(format)
}

fn read_at<const N: usize>(file: &mut File, position: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(position))?;
    file.read_exact(&mut bytes).map_err(name_early_end)?;
    Ok(bytes)
}

fn name_early_end(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => {
            io::Error::other("it is truncated: it ends before its audio begins")
        }
        _ => error,
    }
}
