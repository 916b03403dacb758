//! Does a host's job for a render: moves the song position forward, and calls the engine block by
//! block.

use std::iter::Peekable;

use fermata_dsp::{Bars, Block, CvOut, Engine, MidiEvent, MidiOut, Settings, Transport};

use crate::output::Chunk;
use crate::span::{Span, first_sample_at};
use crate::tempo_map::TempoMap;

/// The size of a block unless another is asked for. The result is the same at any size.
pub(crate) const DEFAULT_BLOCK: usize = 512;

/// Files are read and written in chunks of this many frames, rounded up to a whole number of
/// blocks.
const CHUNK_FRAMES: usize = 8192;

/// A MIDI message to play into the engine, at its time in the song.
pub(crate) struct Message {
    pub seconds: f64,
    pub bytes: [u8; 3],
}

/// Divides a span into chunks, and returns the first sample and the length of each. Every chunk but
/// the last is a whole number of blocks.
pub(crate) fn chunks(span: &Span, block: usize) -> impl Iterator<Item = (i64, usize)> + use<> {
    let (frames, end) = (CHUNK_FRAMES.next_multiple_of(block), span.end());
    (span.start..end)
        .step_by(frames)
        .map(move |start| (start, (end - start).min(frames as i64) as usize))
}

/// A way to have the engine play one block: alone, or with a guest in its signal path.
pub(crate) trait Process {
    fn process(
        &mut self,
        engine: &mut Engine,
        transport: &Transport,
        block: Block<'_, '_>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    );
}

struct Alone;

impl Process for Alone {
    fn process(
        &mut self,
        engine: &mut Engine,
        transport: &Transport,
        block: Block<'_, '_>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        engine.process(transport, block, midi_in, midi_out);
    }
}

/// An engine, and what a host would feed it: the transport, the bars and incoming MIDI.
pub(crate) struct OfflineHost<'a> {
    engine: Engine,
    map: &'a TempoMap,
    span: Span,
    block: usize,
    has_tap: bool,
    /// The messages not yet played.
    messages: Peekable<Box<dyn Iterator<Item = Message> + 'a>>,
    midi_in: Vec<MidiEvent>,
}

impl<'a> OfflineHost<'a> {
    pub fn new(
        settings: &Settings,
        map: &'a TempoMap,
        messages: impl Iterator<Item = Message> + 'a,
        span: &Span,
        block: usize,
    ) -> Self {
        let Span { start, sample_rate, .. } = *span;
        let messages: Box<dyn Iterator<Item = Message>> = Box::new(
            messages
                .skip_while(move |message| first_sample_at(message.seconds, sample_rate) < start),
        );
        Self {
            engine: Engine::new(f64::from(span.sample_rate), settings),
            map,
            span: *span,
            block,
            has_tap: false,
            messages: messages.peekable(),
            midi_in: Vec::new(),
        }
    }

    /// Has each chunk filled in with what the CSV and the plot show, too.
    pub fn attach_tap(&mut self) {
        self.engine.attach_tap(self.block);
        self.has_tap = true;
    }

    /// Processes the chunk's audio in place, and fills in its CV and MIDI.
    pub fn play(&mut self, chunk: &mut Chunk, sidechain: Option<&[Vec<f32>; 2]>) {
        self.play_with(&mut Alone, chunk, sidechain);
        if chunk.end() == self.span.end() {
            let timing = chunk.frames();
            chunk.midi.extend(self.last_messages().map(|bytes| MidiEvent { timing, bytes }));
        }
    }

    /// Plays a chunk through `path`, and leaves the [last messages](Self::last_messages) to the
    /// caller.
    pub fn play_with(
        &mut self,
        path: &mut impl Process,
        chunk: &mut Chunk,
        sidechain: Option<&[Vec<f32>; 2]>,
    ) {
        let mut from = 0;
        while from < chunk.frames() {
            let sample = chunk.start + from as i64;
            let (transport, steady_frames) = self.transport_at(sample);
            let (bars, bars_frames) = self.bars_at(sample);
            let to =
                from + self.block.min(chunk.frames() - from).min(steady_frames).min(bars_frames);
            self.engine.set_bars(bars);
            self.take_messages(sample, to - from);
            let mut main: Vec<_> =
                chunk.audio.iter_mut().map(|channel| &mut channel[from..to]).collect();
            let mut block = Block::new(&mut main);
            if let Some(sidechain) = sidechain {
                block.sidechain = sidechain.each_ref().map(|channel| &channel[from..to]);
            }
            block.cv = chunk.cv.each_mut().map(|[value, gate]| CvOut {
                value: &mut value[from..to],
                gate: &mut gate[from..to],
            });
            path.process(
                &mut self.engine,
                &transport,
                block,
                &self.midi_in,
                &mut |event: MidiEvent| {
                    chunk.midi.push(MidiEvent { timing: from + event.timing, ..event });
                    true
                },
            );
            if self.has_tap {
                self.read_tap(chunk, to - from);
            }
            from = to;
        }
    }

    /// Adds to `chunk` what the engine has kept of its last block, which had `frames` frames.
    fn read_tap(&mut self, chunk: &mut Chunk, frames: usize) {
        for (lane, values) in chunk.values.iter_mut().enumerate() {
            values.extend_from_slice(&self.engine.tapped_values(lane)[..frames]);
        }
        chunk.actions.extend(self.engine.take_played_actions());
    }

    /// A MIDI file's last messages, such as note-offs, often lie on the bar line where the render
    /// ends, just past its last sample. If no later message follows them, this plays them, and
    /// returns what the engine sends in answer.
    pub fn last_messages(&mut self) -> impl Iterator<Item = [u8; 3]> + use<> {
        let (end, mut sent) = (self.span.end(), Vec::new());
        self.take_messages(end, 1);
        if self.messages.peek().is_none() && !self.midi_in.is_empty() {
            let transport = self.transport_at(end).0;
            self.engine.process(
                &transport,
                Block::new(&mut []),
                &self.midi_in,
                &mut |event: MidiEvent| {
                    sent.push(event.bytes);
                    true
                },
            );
        }
        sent.into_iter()
    }

    /// The transport at a sample, and for how many frames its tempo lasts.
    fn transport_at(&self, sample: i64) -> (Transport, usize) {
        let tempos = &self.map.tempos;
        let begins = |seconds| first_sample_at(seconds, self.span.sample_rate);
        let next = tempos.partition_point(|tempo| begins(tempo.seconds) <= sample).max(1);
        let seconds = self.span.seconds_at(sample);
        let transport = Transport {
            playing: true,
            tempo: Some(tempos[next - 1].bpm),
            beats: Some(self.map.beats_at(seconds)),
            seconds: Some(seconds),
            ..Transport::default()
        };
        let frames =
            tempos.get(next).and_then(|tempo| usize::try_from(begins(tempo.seconds) - sample).ok());
        (transport, frames.unwrap_or(usize::MAX))
    }

    /// The bars at a sample, and for how many frames their meter lasts.
    fn bars_at(&self, sample: i64) -> (Bars, usize) {
        let meters = &self.map.meters;
        let begins = |beats| first_sample_at(self.map.seconds_at(beats), self.span.sample_rate);
        let next = meters.partition_point(|change| begins(change.beats) <= sample).max(1);
        let frames =
            meters.get(next).and_then(|change| usize::try_from(begins(change.beats) - sample).ok());
        (meters[next - 1].bars, frames.unwrap_or(usize::MAX))
    }

    fn take_messages(&mut self, start: i64, frames: usize) {
        self.midi_in.clear();
        while let Some(message) = self.messages.peek() {
            let timing =
                first_sample_at(message.seconds, self.span.sample_rate).saturating_sub(start);
            if timing >= frames as i64 {
                break;
            }
            self.midi_in.push(MidiEvent { timing: timing as usize, bytes: message.bytes });
            self.messages.next();
        }
    }
}
