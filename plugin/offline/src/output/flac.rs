//! Writes the audio as a FLAC file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::rc::Rc;

use flac_codec::encode::{FlacSampleWriter, Options};

use super::levels::{Bits, Levels};
use super::{Chunk, Sink};
use crate::span::Span;

pub(crate) struct FlacSink {
    writer: FlacSampleWriter<Shared>,
    file: Shared,
    levels: Levels,
}

/// A file that the encoder and the sink share, so that the sink can flush it. The encoder drops its
/// file without flushing it, which would hide an error such as a full disk.
#[derive(Clone)]
struct Shared(Rc<RefCell<BufWriter<File>>>);

impl FlacSink {
    /// FLAC cannot store floating-point samples, so `Bits::Float32` gives a 24-bit file.
    pub fn new(
        file: BufWriter<File>,
        channels: usize,
        is_audio: bool,
        bits: Bits,
        span: &Span,
    ) -> io::Result<Self> {
        let (file, bits) =
            (Shared(Rc::new(file.into())), if bits == Bits::Float32 { Bits::Int24 } else { bits });
        let samples = Some(span.frames * channels as u64);
        let writer = FlacSampleWriter::new(
            file.clone(),
            Options::default(),
            span.sample_rate,
            bits.count().into(),
            channels as u8,
            samples,
        )?;
        Ok(Self { writer, file, levels: Levels::new(bits, is_audio) })
    }
}

impl Sink for FlacSink {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        let samples =
            (0..chunk.frames()).flat_map(|frame| chunk.audio.iter().map(move |side| side[frame]));
        let words = Vec::from_iter(samples.map(|sample| self.levels.word(sample)));
        Ok(self.writer.write(&words)?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<String>> {
        self.writer.finalize()?;
        self.file.flush()?;
        Ok(self.levels.warning())
    }
}

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

impl Seek for Shared {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
