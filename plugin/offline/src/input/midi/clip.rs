//! The messages of a MIDI file, played once or as a loop of whole bars.

use std::ops::Range;

use fermata_dsp::midi_bytes::{KIND_MASK, NOTE_ON};

use crate::output::rest::Unrest;
use crate::play::Message;
use crate::tempo_map::TempoMap;

/// A file may end as much as this past a bar line without counting as one bar longer. Musicians
/// release keys late, and some programs put the end of a track a tick after its last note.
const OVERHANG_BEATS: f64 = 0.25;

/// The allowance for rounding errors in a position that should be on a bar line.
const ROUNDING: f64 = 1e-9;

#[derive(Default)]
pub(crate) struct Clip {
    /// The channel messages of every track in time order, each with its beat.
    messages: Vec<(f64, [u8; 3])>,
    /// Where the file ends, which may be some time after its last message.
    end_beats: f64,
    /// The numbers of the passes to play, and the length of each in beats. It is `None` if the clip
    /// plays only once.
    looped: Option<(Range<u64>, f64)>,
}

impl Clip {
    pub(super) fn new(messages: Vec<(f64, [u8; 3])>, end_beats: f64) -> Self {
        Self { messages, end_beats, looped: None }
    }

    pub fn last_message_beats(&self) -> Option<f64> {
        self.messages.last().map(|&(beats, _)| beats)
    }

    pub fn has_notes(&self) -> bool {
        self.last_note_beats().is_some()
    }

    fn last_note_beats(&self) -> Option<f64> {
        let begins_note =
            |[status, _, velocity]: [u8; 3]| status & KIND_MASK == NOTE_ON && velocity > 0;
        self.messages.iter().rfind(|(_, bytes)| begins_note(*bytes)).map(|&(beats, _)| beats)
    }

    /// The clip's length, rounded up to whole bars.
    pub fn bars(&self, map: &TempoMap) -> f64 {
        let last_note = map.bars_at(self.last_note_beats().unwrap_or(0.0));
        let end = map.bars_at(self.end_beats - OVERHANG_BEATS);
        ((last_note + ROUNDING).floor() + 1.0).max((end - ROUNDING).ceil())
    }

    /// Makes the clip repeat from bar 1 on. Only the passes that overlap `beats` are played.
    pub fn repeat(&mut self, beats: Range<f64>, map: &TempoMap) {
        let length = map.bar_start(self.bars(map));
        let mut unrest = Unrest::default();
        for (beats, bytes) in &mut self.messages {
            *beats = beats.min(length);
            unrest.follow(*bytes);
        }
        // At the end of each pass, release every note, pedal, pressure and bend that is still
        // active, so that none lasts into the next pass.
        self.messages.extend(unrest.messages().map(|bytes| (length, bytes)));
        let first = (beats.start / length + ROUNDING).floor() as u64;
        let end = (beats.end / length - ROUNDING).ceil() as u64;
        self.looped = Some((first..end.max(1), length));
    }

    /// Every message to play, in time order.
    pub fn messages<'a>(&'a self, map: &'a TempoMap) -> impl Iterator<Item = Message> + 'a {
        let (passes, length) = self.looped.clone().unwrap_or((0..1, 0.0));
        passes.flat_map(move |pass| {
            self.messages.iter().map(move |&(beats, bytes)| Message {
                seconds: map.seconds_at(pass as f64 * length + beats),
                bytes,
            })
        })
    }
}
