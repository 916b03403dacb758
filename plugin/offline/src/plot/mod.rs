//! A picture of a render: each lane's value and the audio, against bars and seconds.

mod actions;
mod caption;
mod envelope;
mod figure;
mod picture;
mod png;
mod ruler;
mod scenes;
mod svg;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fermata_patch::FullPatch;

use crate::ever;
use crate::output::{Chunk, Sink};
use crate::span::Span;
use crate::tempo_map::TempoMap;
use actions::ActionMarks;
use envelope::Envelope;
use figure::Curve;

/// The most columns in a lane's curve: about one for each pixel across a panel of the PNG.
const LANE_COLUMNS: u64 = 2160;

/// The most columns in the audio's panels. A column is also at least `AUDIO_COLUMN_SECONDS` long,
/// which is one cycle of a bass note, so that the outline shows the level and not the wave.
const AUDIO_COLUMNS: u64 = 720;
const AUDIO_COLUMN_SECONDS: f64 = 0.01;

pub(crate) struct PlotSink<'a> {
    file: BufWriter<File>,
    is_svg: bool,
    full: &'a FullPatch,
    map: &'a TempoMap,
    span: Span,
    curves: Vec<Curve>,
    actions: ActionMarks,
    audio: Vec<Envelope>,
}

impl<'a> PlotSink<'a> {
    pub fn new(
        file: BufWriter<File>,
        path: &Path,
        full: &'a FullPatch,
        map: &'a TempoMap,
        span: &Span,
    ) -> io::Result<Self> {
        let is_svg = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => true,
            Some(extension) if extension == "png" => false,
            _ => return Err(io::Error::other("a plot's name must end in .png or .svg")),
        };
        let envelope = || Envelope::new(span.frames, LANE_COLUMNS);
        let with_gates = ever::sending_notes(&full.patch.settings);
        let curves = ever::on(&full.patch.settings).into_iter().map(|lane| Curve {
            lane,
            value: envelope(),
            gate: with_gates.contains(&lane).then(envelope),
        });
        Ok(Self {
            file,
            is_svg,
            full,
            map,
            span: *span,
            curves: curves.collect(),
            actions: ActionMarks::default(),
            audio: Vec::new(),
        })
    }
}

impl Sink for PlotSink<'_> {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        for curve in &mut self.curves {
            let [_, gate] = &chunk.cv[curve.lane];
            curve.value.add(&chunk.values[curve.lane]);
            if let Some(envelope) = &mut curve.gate {
                envelope.add(gate);
            }
        }
        self.actions.add(&chunk.actions);
        let columns =
            ((self.span.length_seconds() / AUDIO_COLUMN_SECONDS) as u64).clamp(2, AUDIO_COLUMNS);
        self.audio.resize_with(chunk.audio.len(), || Envelope::new(self.span.frames, columns));
        for (envelope, channel) in self.audio.iter_mut().zip(&chunk.audio) {
            envelope.add(channel);
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<String>> {
        let picture =
            figure::draw(self.full, self.map, &self.span, &self.curves, &self.actions, &self.audio);
        let bytes = if self.is_svg { svg::encode(&picture) } else { png::encode(&picture)? };
        self.file.write_all(&bytes)?;
        self.file.flush()?;
        Ok(None)
    }
}
