//! A host's note events as MIDI for the engine, and back.
//!
//! The engine merges what passes through with what it plays, three bytes at a time. Hosts send
//! more than fits in three bytes (note IDs, fine velocities, note expressions), so the originals
//! are kept, and each goes out in place of its copy. `E` is the format's own type of event.

mod note_ids;
mod sounding;

use fermata_dsp::midi_bytes::{CHANNEL_MASK, DATA_MASK, KIND_MASK, NOTE_OFF};
use fermata_dsp::{HeldNotes, MidiEvent, MidiOut};

use note_ids::NoteIds;
pub use sounding::Sounding;

/// One for each channel and key.
const NOTES: usize = 16 * 128;
/// The events taken in a block. Past that only note-offs are, for which room is kept.
const LIMIT: usize = 2048;
/// Room for a block's events.
pub const CAPACITY: usize = LIMIT + NOTES;

/// In both formats, the ID of a note that has none.
pub const NO_NOTE_ID: i32 = -1;

/// Which notes one of the host's events is about. A channel or a key of `None` matches all.
#[derive(Clone, Copy)]
pub struct Address {
    pub id: i32,
    pub channel: Option<u8>,
    pub key: Option<u8>,
}

impl Address {
    /// Reads a host's numbers. Any that MIDI does not have, such as −1, matches all.
    pub fn new(id: i32, channel: i16, key: i16) -> Self {
        let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|n| *n < limit);
        Self { id, channel: below(channel, 16), key: below(key, 128) }
    }
}

/// An amount from 0 to 1, as a byte of MIDI.
pub fn seven_bits(amount: f32) -> u8 {
    (amount * 127.0).round().clamp(0.0, 127.0) as u8
}

/// What goes to the host.
pub enum Outgoing<E> {
    /// One of its own events, passing through.
    Original(E),
    Midi(MidiEvent),
}

/// The events of one block, in order of time however they were added.
pub struct Inbox<E> {
    messages: Vec<MidiEvent>,
    arrivals: Vec<Arrival<E>>,
    held: HeldNotes,
    ids: NoteIds,
}

struct Arrival<E> {
    timing: u32,
    /// What the engine was given, if MIDI can say it.
    bytes: Option<[u8; 3]>,
    event: E,
}

impl<E> Arrival<E> {
    fn timing(&self) -> usize {
        self.timing as usize
    }
}

impl<E> Inbox<E> {
    pub fn new() -> Self {
        Self {
            messages: Vec::with_capacity(CAPACITY),
            arrivals: Vec::with_capacity(LIMIT),
            held: HeldNotes::default(),
            ids: NoteIds::new(),
        }
    }

    pub fn clear(&mut self) {
        self.messages.clear();
        self.arrivals.clear();
    }

    /// Remembers the ID of a note that begins.
    pub fn remember(&mut self, note: Address) {
        if let (Some(channel), Some(key), true) = (note.channel, note.key, note.id != NO_NOTE_ID) {
            self.ids.insert(note.id, channel, key, &self.held);
        }
    }

    /// Fills in the channel and the key of an event that names its note by ID. The result is `None`
    /// if no note has that ID, in which case the event is about no note at all.
    pub fn resolve(&self, address: Address) -> Option<Address> {
        if address.id == NO_NOTE_ID || address.channel.and(address.key).is_some() {
            return Some(address);
        }
        let (channel, key) = self.ids.find(address.id)?;
        Some(Address { channel: Some(channel), key: Some(key), ..address })
    }

    /// Takes an event, with its MIDI form if it has one.
    pub fn add(&mut self, timing: usize, bytes: Option<[u8; 3]>, event: E) {
        let bytes =
            bytes.map(|[status, first, second]| [status, first & DATA_MASK, second & DATA_MASK]);
        if self.messages.len().max(self.arrivals.len()) >= LIMIT {
            if let Some([status, key, _]) = bytes.filter(|bytes| bytes[0] & KIND_MASK == NOTE_OFF) {
                self.release(timing, Some(status & CHANNEL_MASK), Some(key));
            }
            return;
        }
        if let Some(bytes) = bytes {
            self.add_message(timing, bytes);
        }
        let place = self.arrivals.partition_point(|other| other.timing() <= timing);
        self.arrivals.insert(place, Arrival { timing: timing as u32, bytes, event });
    }

    /// Ends each held note that matches, where `None` matches all. A host can do that with one
    /// event, and MIDI needs one for each.
    pub fn release(&mut self, timing: usize, channel: Option<u8>, key: Option<u8>) {
        for channel in channel.map_or(0..=15, |only| only..=only) {
            for key in key.map_or(0..=127, |only| only..=only) {
                if self.held.contains(channel, key) {
                    self.add_message(timing, [NOTE_OFF | channel, key, 0]);
                }
            }
        }
    }

    pub fn messages(&self) -> &[MidiEvent] {
        &self.messages
    }

    /// The way out to the host for this block. `send` says whether the host had room.
    pub fn outbox<F>(&self, send: F) -> Outbox<'_, E, F> {
        Outbox { waiting: &self.arrivals, thru: false, send }
    }

    fn add_message(&mut self, timing: usize, bytes: [u8; 3]) {
        self.held.receive(bytes);
        let place = self.messages.partition_point(|other| other.timing <= timing);
        self.messages.insert(place, MidiEvent { timing, bytes });
    }
}

/// Sends the engine's messages, with the host's own events in their places among them.
pub struct Outbox<'a, E, F> {
    waiting: &'a [Arrival<E>],
    /// Whether events with no MIDI form pass. The engine decides for the others.
    pub thru: bool,
    send: F,
}

impl<E: Copy, F: FnMut(Outgoing<E>) -> bool> Outbox<'_, E, F> {
    /// Passes on what came between the engine's last message and the frame `end`.
    #[inline]
    pub fn finish(&mut self, end: usize) {
        while self.waiting.first().is_some_and(|next| next.timing() < end) {
            self.move_on();
        }
    }

    /// Moves up to a message, and returns its original if it is passing through.
    fn catch_up(&mut self, message: MidiEvent) -> Option<E> {
        while let Some(next) = self.waiting.first().filter(|next| next.timing() <= message.timing) {
            if let Some(bytes) = next.bytes.filter(|_| next.timing() == message.timing) {
                return (bytes == message.bytes).then(|| self.move_on());
            }
            self.move_on();
        }
        None
    }

    fn move_on(&mut self) -> E {
        let next = &self.waiting[0];
        self.waiting = &self.waiting[1..];
        if self.thru && next.bytes.is_none() {
            (self.send)(Outgoing::Original(next.event));
        }
        next.event
    }
}

impl<E: Copy, F: FnMut(Outgoing<E>) -> bool> MidiOut for Outbox<'_, E, F> {
    fn send(&mut self, message: MidiEvent) -> bool {
        let original = self.catch_up(message);
        (self.send)(original.map_or(Outgoing::Midi(message), Outgoing::Original))
    }
}

/// Takes from `messages` those of a part of a block that ends at `end`. The last takes them all.
#[inline]
pub fn take_part<'a>(messages: &mut &'a [MidiEvent], end: usize, is_last: bool) -> &'a [MidiEvent] {
    let count = messages.iter().take_while(|message| is_last || message.timing < end).count();
    messages.split_off(..count).unwrap_or_default()
}
