//! The file formats that a render writes. Each format is a [`Sink`] that takes the render a chunk
//! at a time.

pub(crate) mod csv;
pub(crate) mod file;
#[cfg(feature = "cli")]
pub(crate) mod flac;
pub(crate) mod levels;
pub(crate) mod midi;
pub(crate) mod rest;
pub(crate) mod split_cv;
pub(crate) mod wav;

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use fermata_dsp::{LANES, MidiEvent, PlayedAction};

use crate::error::Result;
use file::Draft;

/// A run of the engine's output. Every buffer that is in use has the same length.
pub(crate) struct Chunk {
    /// The position of the first frame, in samples from the start of bar 1.
    pub start: i64,
    /// The main output, in one channel or two.
    pub audio: Vec<Vec<f32>>,
    /// Each lane's CV value, then its gate.
    pub cv: [[Vec<f32>; 2]; LANES],
    /// Each lane's own value, from 0 to 1, for the CSV and the plot. These are empty unless the
    /// engine has a tap.
    pub values: [Vec<f32>; LANES],
    /// The time actions that were played, with samples that count from the start of the render.
    /// These need a tap too.
    pub actions: Vec<PlayedAction>,
    /// The MIDI that was sent, with times that count from the chunk's first frame.
    pub midi: Vec<MidiEvent>,
}

impl Chunk {
    pub fn new(channels: usize) -> Self {
        Self {
            start: 0,
            audio: vec![Vec::new(); channels],
            cv: Default::default(),
            values: Default::default(),
            actions: Vec::new(),
            midi: Vec::new(),
        }
    }

    pub fn frames(&self) -> usize {
        self.audio[0].len()
    }

    /// The song sample after the last frame.
    pub fn end(&self) -> i64 {
        self.start + self.frames() as i64
    }

    /// Empties the chunk for its next use, keeping its memory.
    pub fn begin(&mut self, start: i64, frames: usize) {
        self.start = start;
        self.midi.clear();
        self.actions.clear();
        self.values.iter_mut().for_each(Vec::clear);
        for buffer in self.audio.iter_mut().chain(self.cv.as_flattened_mut()) {
            buffer.clear();
            buffer.resize(frames, 0.0);
        }
    }
}

/// One file format, written in constant memory.
pub(crate) trait Sink {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()>;

    /// Completes and flushes the file. May return a warning about what is in it.
    fn finish(self: Box<Self>) -> io::Result<Option<String>>;
}

/// A sink and the draft file that it writes to.
pub(crate) struct Output<'a> {
    // The sink is declared before the draft so that it is dropped first, since Windows cannot
    // remove a file that is still open.
    sink: Box<dyn Sink + 'a>,
    draft: Draft,
}

impl<'a> Output<'a> {
    pub fn create<S: Sink + 'a>(
        path: &Path,
        sink: impl FnOnce(BufWriter<File>) -> io::Result<S>,
    ) -> Result<Self> {
        let draft = Draft::create(path)?;
        let sink = draft.writer().and_then(sink).map_err(|cause| draft.blame(cause))?;
        Ok(Self { sink: Box::new(sink), draft })
    }

    pub fn write(&mut self, chunk: &Chunk) -> Result<()> {
        self.sink.write(chunk).map_err(|cause| self.draft.blame(cause))
    }

    /// Completes the file, still under its temporary name.
    pub fn finish(self) -> Result<(Draft, Option<String>)> {
        let Self { sink, mut draft } = self;
        let warning = sink.finish().map_err(|cause| draft.blame(cause))?;
        let warning = warning.map(|warning| format!("{}: {warning}", draft.named.display()));
        draft.secure()?;
        Ok((draft, warning))
    }
}
