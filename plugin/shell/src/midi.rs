//! Translates a host's note events into MIDI for the engine, and the engine's MIDI back into
//! events.
//!
//! The engine merges incoming MIDI with its own, as three-byte messages. A host's events can hold
//! more than three bytes do (note IDs, fine velocities, note expressions). So the original events
//! are kept, and when the engine passes a message through, its original is sent to the host
//! instead. `E` is the plugin format's own type of event.

mod note_ids;

use fermata_dsp::midi_bytes::*;
use fermata_dsp::{HeldNotes, MidiEvent, MidiOut};

use note_ids::NoteIds;

/// How many different notes there are: 128 keys on each of 16 channels.
const NOTES: usize = 16 * 128;
/// How many events a block accepts. Beyond this limit only note-offs and pedal releases are
/// accepted, so that no note hangs.
const LIMIT: usize = 2048;
/// The most MIDI messages that a block can hold: [`LIMIT`], plus a release of every note and pedal.
pub const CAPACITY: usize = LIMIT + NOTES + 16 * PEDALS.len();

/// The ID that CLAP and VST3 both use to say that a note has no ID.
pub const NO_NOTE_ID: i32 = -1;

/// Identifies the note or notes that one of the host's events applies to. `None` as the channel or
/// the key means every channel or every key.
#[derive(Clone, Copy)]
pub struct Address {
    pub id: i32,
    pub channel: Option<u8>,
    pub key: Option<u8>,
}

impl Address {
    /// Builds an address from the note ID, channel and key in a host's event. A channel or key
    /// outside MIDI's range, such as −1, becomes `None`, which matches all.
    pub fn new(id: i32, channel: i16, key: i16) -> Self {
        let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|n| *n < limit);
        Self { id, channel: below(channel, 16), key: below(key, 128) }
    }
}

/// Scales an amount from the range 0 to 1 to MIDI's range, 0 to 127.
pub fn seven_bits(amount: f32) -> u8 {
    (amount * 127.0).round().clamp(0.0, 127.0) as u8
}

/// An event to send to the host: one that came from the host, or a MIDI message from the engine.
pub enum Outgoing<E> {
    /// One of the host's own events, passing through.
    Original(E),
    Midi(MidiEvent),
}

/// The note and MIDI events that the host sent for one block, kept sorted by time. The inbox also
/// remembers held notes, pedals and note IDs from one block to the next.
pub struct Inbox<E> {
    messages: Vec<MidiEvent>,
    arrivals: Vec<Arrival<E>>,
    held: HeldNotes,
    /// A bit for each pedal that is down, as [`pedal_bit`] numbers them.
    pedals_down: u64,
    ids: NoteIds,
}

struct Arrival<E> {
    timing: u32,
    /// The MIDI message that the engine was given for this event, if the event has a MIDI form.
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
            pedals_down: 0,
            ids: NoteIds::new(),
        }
    }

    pub fn clear(&mut self) {
        self.messages.clear();
        self.arrivals.clear();
    }

    /// Records which channel and key a new note's ID stands for, so that later events can name the
    /// note by its ID alone.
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

    /// Adds the host's `event` at the frame `timing`. `bytes` is the same event as a MIDI message
    /// for the engine, if MIDI can express it. Once the block has [`LIMIT`] events, all but
    /// note-offs and pedal releases are dropped.
    pub fn add(&mut self, timing: usize, bytes: Option<[u8; 3]>, event: E) {
        let bytes =
            bytes.map(|[status, first, second]| [status, first & DATA_MASK, second & DATA_MASK]);
        if self.messages.len().max(self.arrivals.len()) >= LIMIT {
            match bytes {
                Some([status, key, _]) if status & KIND_MASK == NOTE_OFF => {
                    self.release(timing, Some(status & CHANNEL_MASK), Some(key));
                }
                Some(bytes @ [_, _, ..PEDAL_DOWN]) if self.pedals_down & pedal_bit(bytes) != 0 => {
                    self.add_message(timing, bytes);
                }
                _ => {}
            }
            return;
        }
        if let Some(bytes) = bytes {
            self.add_message(timing, bytes);
        }
        let place = self.arrivals.partition_point(|other| other.timing() <= timing);
        self.arrivals.insert(place, Arrival { timing: timing as u32, bytes, event });
    }

    /// Ends each held note that matches `channel` and `key`, where `None` matches all. A host can
    /// end many notes with one event, but MIDI needs a note-off for each.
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

    /// Creates the outbox that sends this block's events to the host. `send` returns whether the
    /// host had room for an event.
    pub fn outbox<F>(&self, send: F) -> Outbox<'_, E, F> {
        Outbox { waiting: &self.arrivals, thru: false, send }
    }

    fn add_message(&mut self, timing: usize, bytes: [u8; 3]) {
        self.held.receive(bytes);
        match bytes {
            [_, _, ..PEDAL_DOWN] => self.pedals_down &= !pedal_bit(bytes),
            _ => self.pedals_down |= pedal_bit(bytes),
        }
        let place = self.messages.partition_point(|other| other.timing <= timing);
        self.messages.insert(place, MidiEvent { timing, bytes });
    }
}

/// A mask with one bit set, which identifies the pedal and the channel of a MIDI message. It is 0
/// if the message is not about a pedal.
fn pedal_bit([status, controller, _]: [u8; 3]) -> u64 {
    let pedal =
        PEDALS.iter().position(|pedal| status & KIND_MASK == CONTROL && *pedal == controller);
    pedal.map_or(0, |pedal| 1 << (16 * pedal + usize::from(status & CHANNEL_MASK)))
}

/// Sends the engine's messages to the host, merged in order of time with the host's own events.
pub struct Outbox<'a, E, F> {
    waiting: &'a [Arrival<E>],
    /// Whether to pass on the host's events that MIDI cannot express, such as most note
    /// expressions. The engine never sees those events, but decides for itself whether to pass on
    /// the others.
    pub thru: bool,
    send: F,
}

impl<E: Copy, F: FnMut(Outgoing<E>) -> bool> Outbox<'_, E, F> {
    /// Removes the host's events that are still waiting and come before the frame `end`. If `thru`
    /// is set, those that MIDI cannot express are sent to the host.
    #[inline]
    pub fn finish(&mut self, end: usize) {
        while self.waiting.first().is_some_and(|next| next.timing() < end) {
            self.move_on();
        }
    }

    /// Removes the host's waiting events up to the time of `message`, which the engine is sending.
    /// If `thru` is set, those that MIDI cannot express go to the host. If `message` is just the
    /// engine passing on one of the host's events, returns that original event.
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

/// Removes and returns the messages that come before the frame `end`. The last part of a block
/// (`is_last`) takes all that remain, whatever their timing.
#[inline]
pub fn take_part<'a>(messages: &mut &'a [MidiEvent], end: usize, is_last: bool) -> &'a [MidiEvent] {
    if is_last {
        return std::mem::take(messages);
    }
    let count = messages.iter().take_while(|message| message.timing < end).count();
    messages.split_off(..count).unwrap_or_default()
}
