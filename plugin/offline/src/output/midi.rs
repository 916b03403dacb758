//! Writes the MIDI that the engine sent as a Standard MIDI File, with the song's tempo map. At the
//! end of the file, any note, pedal, pressure or bend that is still active is released.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use fermata_dsp::Meter;
use midly::live::LiveEvent;
use midly::num::u28;
use midly::{Format, Header, MetaMessage, Timing, TrackEvent, TrackEventKind};

use super::rest::Unrest;
use super::{Chunk, Sink};
use crate::span::Span;
use crate::tempo_map::{Tempo, TempoMap};

/// The file's resolution, which is a common one in DAWs. A tick is about half a millisecond at 120
/// BPM.
const TICKS_PER_BEAT: u16 = 960;

/// The size of the file's header and the track's header together. Their last four bytes are the
/// track's length.
const HEADER_BYTES: usize = 22;

/// How many events are encoded at a time. The batches depend on this count and not on the render's
/// blocks, so the file's bytes are the same at any block size.
const BATCH_EVENTS: usize = 1024;

type Kind<'a> = TrackEventKind<'a>;

/// Writes a MIDI file of one track. Tick 0 is the render's first sample, so that the file lines up
/// with the WAVs.
pub(crate) struct MidiSink<'a> {
    file: BufWriter<File>,
    map: &'a TempoMap,
    span: Span,
    /// Changes of tempo and time signature still to be written, by tick.
    changes: VecDeque<(u64, Kind<'a>)>,
    batch: Vec<TrackEvent<'a>>,
    tick: u64,
    track_bytes: u32,
    unrest: Unrest,
    has_messages: bool,
}

impl<'a> MidiSink<'a> {
    pub fn new(
        mut file: BufWriter<File>,
        name: &'a str,
        map: &'a TempoMap,
        span: &Span,
    ) -> io::Result<Self> {
        file.write_all(&encode(&[])?)?;
        let mut sink = Self {
            file,
            map,
            span: *span,
            changes: VecDeque::new(),
            batch: Vec::new(),
            tick: 0,
            track_bytes: 0,
            unrest: Unrest::default(),
            has_messages: false,
        };
        sink.append(0, Kind::Meta(MetaMessage::TrackName(name.as_bytes())));
        sink.changes = sink.map_changes().into();
        Ok(sink)
    }

    /// The tempo and time signature at the start, then each change of them.
    fn map_changes(&self) -> Vec<(u64, Kind<'a>)> {
        let (start, end) = (self.beats_at(self.span.start), self.beats_at(self.span.end()));
        let within = |beats: f64| start < beats && beats < end;
        let tempos = self.map.tempos.iter().filter(|tempo| within(tempo.beats));
        let meters = self.map.meters.iter().filter(|change| within(change.beats));
        let mut changes = vec![
            (0, meter_event(self.map.meter_at(start))),
            (0, tempo_event(self.map.tempo_at(self.span.seconds_at(self.span.start)))),
        ];
        changes.extend(
            meters.map(|change| (self.tick_at(change.beats), meter_event(change.bars.meter()))),
        );
        changes.extend(tempos.map(|tempo| (self.tick_at(tempo.beats), tempo_event(tempo))));
        changes.sort_by_key(|&(tick, _)| tick);
        changes
    }

    fn beats_at(&self, sample: i64) -> f64 {
        self.map.beats_at(self.span.seconds_at(sample))
    }

    fn tick_at(&self, beats: f64) -> u64 {
        ((beats - self.beats_at(self.span.start)) * f64::from(TICKS_PER_BEAT)).round() as u64
    }

    fn send_message(&mut self, sample: i64, bytes: [u8; 3]) {
        if let Ok(LiveEvent::Midi { channel, message }) = LiveEvent::parse(&bytes) {
            self.has_messages = true;
            self.send(sample, Kind::Midi { channel, message });
        }
    }

    fn send(&mut self, sample: i64, event: Kind<'a>) {
        let tick = self.tick_at(self.beats_at(sample));
        while let Some((due, change)) = self.changes.pop_front_if(|(due, _)| *due <= tick) {
            self.append(due, change);
        }
        self.append(tick, event);
    }

    fn append(&mut self, tick: u64, kind: Kind<'a>) {
        let mut delta = tick.saturating_sub(self.tick);
        self.tick += delta;
        // The time between two events has a limit of 28 bits, which hours of silence can exceed.
        // Bridge such a gap with empty text events.
        let longest = u28::max_value();
        while delta > u64::from(longest.as_int()) {
            self.batch
                .push(TrackEvent { delta: longest, kind: Kind::Meta(MetaMessage::Text(b"")) });
            delta -= u64::from(longest.as_int());
        }
        self.batch.push(TrackEvent { delta: u28::new(delta as u32), kind });
    }

    /// Writes the batch of events to the file. The `midly` crate writes only whole files, so the
    /// batch is encoded as a file of its own, and the headers are then cut off.
    fn flush_batch(&mut self) -> io::Result<()> {
        let events = &encode(&self.batch)?[HEADER_BYTES..];
        self.batch.clear();
        self.track_bytes =
            (self.track_bytes.checked_add(events.len() as u32)).ok_or_else(|| {
                io::Error::other("it would exceed the limit of 4 GiB for a MIDI track")
            })?;
        self.file.write_all(events)
    }
}

impl Sink for MidiSink<'_> {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        for event in &chunk.midi {
            self.unrest.follow(event.bytes);
            self.send_message(chunk.start + event.timing as i64, event.bytes);
            if self.batch.len() >= BATCH_EVENTS {
                self.flush_batch()?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<String>> {
        let end = self.span.end();
        std::mem::take(&mut self.unrest).messages().for_each(|bytes| self.send_message(end, bytes));
        self.send(end, Kind::Meta(MetaMessage::EndOfTrack));
        self.flush_batch()?;
        self.file.seek(SeekFrom::Start(HEADER_BYTES as u64 - 4))?;
        self.file.write_all(&self.track_bytes.to_be_bytes())?;
        self.file.flush()?;
        let advice =
            "no MIDI was sent, so the file holds only the tempo; try --set lane1.midi.send=cc";
        Ok((!self.has_messages).then(|| advice.to_owned()))
    }
}

fn encode(events: &[TrackEvent<'_>]) -> io::Result<Vec<u8>> {
    let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into()));
    let mut bytes = Vec::new();
    midly::write_std(&header, [events], &mut bytes)?;
    Ok(bytes)
}

fn tempo_event(tempo: &Tempo) -> Kind<'static> {
    let beat_microseconds = (60e6 / tempo.bpm).round() as u32;
    Kind::Meta(MetaMessage::Tempo(beat_microseconds.into()))
}

fn meter_event(meter: Meter) -> Kind<'static> {
    // In a MIDI file, the top number must be whole and the bottom number a power of two. So a
    // host's 3.5/4 is written as 7/8.
    let count = |power: u8| meter.bar_beats() / 4.0 * f64::from(power).exp2();
    let own = (meter.unit().log2().round() as u8).min(7);
    let power = (own..=7).find(|&power| count(power).fract() == 0.0).unwrap_or(own);
    // The last two numbers have their customary values: a metronome click every 24 MIDI clocks, and
    // eight thirty-second notes to a quarter note.
    Kind::Meta(MetaMessage::TimeSignature((count(power).round() as u8).max(1), power, 24, 8))
}
