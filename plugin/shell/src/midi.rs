//! Note events to MIDI for the engine, and back.
//!
//! The engine merges what passes through with what it plays, three bytes at a time. Hosts send
//! more than fits in three bytes (note IDs, fine velocities, note expressions), so the originals
//! are kept, and each goes out in place of its copy.

use std::mem;

use fermata_dsp::{MidiEvent, MidiOut};
use nice_plug::midi::{Channel, Key, MidiResult};
use nice_plug::prelude::*;

/// One for each channel and key.
const NOTES: usize = 16 * 128;
/// The events taken in a block. Past that only note-offs are, for which room is kept.
const LIMIT: usize = 2048;
/// Room for a block's events.
pub const CAPACITY: usize = LIMIT + NOTES;

/// More events than this on one automation point sound a sample early.
const EARLY_LIMIT: usize = 128;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;

type Event = NoteEvent<()>;

/// The events of one block.
pub struct Inbox {
    messages: Vec<MidiEvent>,
    arrivals: Vec<Arrival>,
    /// A wrapper that cuts a block at an automation point hands over the events on that sample
    /// with the piece before it. They wait here for the next.
    early: Vec<Event>,
    /// The keys that are down, a bit each, by channel.
    held: [u128; 16],
}

struct Arrival {
    timing: usize,
    /// What the engine was given, if MIDI can say it.
    bytes: Option<[u8; 3]>,
    event: Event,
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            messages: Vec::with_capacity(CAPACITY),
            arrivals: Vec::with_capacity(LIMIT),
            early: Vec::with_capacity(EARLY_LIMIT),
            held: [0; 16],
        }
    }

    /// Takes a block's events from the host.
    #[inline]
    pub fn fill(&mut self, frames: usize, events: impl Iterator<Item = Event>) {
        self.messages.clear();
        self.arrivals.clear();
        let mut early = mem::take(&mut self.early);
        early.drain(..).for_each(|event| self.accept(0, event));

        let last = frames.saturating_sub(1);
        for event in events {
            if event.timing() as usize > last && early.len() < early.capacity() {
                early.push(event);
            } else {
                // Any that cannot wait go first, to keep the order.
                early.drain(..).chain([event]).for_each(|event| self.accept(last, event));
            }
        }
        self.early = early;
    }

    pub fn is_empty(&self) -> bool {
        self.arrivals.is_empty()
    }

    pub fn messages(&self) -> &[MidiEvent] {
        &self.messages
    }

    /// The way out to the host for this block. `send` says whether the host had room.
    pub fn outbox<F>(&self, thru: bool, send: F) -> Outbox<'_, F> {
        let waiting = if thru { &self.arrivals[..] } else { &[] };
        Outbox { waiting, send }
    }

    /// Takes an event, brought forward to the frame `latest` if it is after that.
    fn accept(&mut self, latest: usize, mut event: Event) {
        event.subtract_timing(event.timing().saturating_sub(latest as u32));
        let timing = event.timing() as usize;
        match event {
            NoteEvent::NoteOff { channel: Channel::Number(_), key: Key::Number(_), .. } => {
                self.keep(timing, event);
            }
            NoteEvent::NoteOff { channel, key, .. } | NoteEvent::Choke { channel, key, .. } => {
                self.release_all(timing, channel, key);
            }
            _ => self.keep(timing, event),
        }
    }

    fn keep(&mut self, timing: usize, event: Event) {
        let bytes = match event.as_midi() {
            Some(MidiResult::Basic([status, a, b])) => Some([status, a & 0x7f, b & 0x7f]),
            _ => None,
        };
        if self.messages.len().max(self.arrivals.len()) >= LIMIT {
            if let Some([status, key, _]) = bytes.filter(|bytes| bytes[0] & 0xf0 == NOTE_OFF) {
                self.release(timing, status & 0x0f, key);
            }
            return;
        }

        if let Some(bytes @ [status, key, _]) = bytes {
            let held = &mut self.held[usize::from(status & 0x0f)];
            match status & 0xf0 {
                NOTE_ON => *held |= 1 << key,
                NOTE_OFF => *held &= !(1 << key),
                _ => {}
            }
            self.messages.push(MidiEvent { timing, bytes });
        }
        self.arrivals.push(Arrival { timing, bytes, event });
    }

    /// CLAP can end many notes with one event, where MIDI needs one for each.
    fn release_all(&mut self, timing: usize, channel: Channel, key: Key) {
        let channels = channel.number().map_or(0..=15, |only| only..=only);
        let keys = key.number().map_or(0..=127, |only| only..=only);
        for channel in channels {
            keys.clone().for_each(|key| self.release(timing, channel, key));
        }
    }

    fn release(&mut self, timing: usize, channel: u8, key: u8) {
        let held = &mut self.held[usize::from(channel)];
        if *held & (1 << key) != 0 {
            *held &= !(1 << key);
            let bytes = [NOTE_OFF | channel, key, 0];
            self.messages.push(MidiEvent { timing, bytes });
        }
    }
}

/// Sends the engine's messages, with the host's own events in their places among them.
pub struct Outbox<'a, F> {
    waiting: &'a [Arrival],
    send: F,
}

impl<F: FnMut(Event) -> bool> Outbox<'_, F> {
    /// Passes on what came after the engine's last message.
    pub fn finish(mut self) {
        for arrival in self.waiting.iter().filter(|next| next.bytes.is_none()) {
            (self.send)(arrival.event);
        }
    }

    /// Moves up to a message, and returns its original if it is passing through.
    fn catch_up(&mut self, message: MidiEvent) -> Option<Event> {
        while let [next, rest @ ..] = self.waiting
            && next.timing <= message.timing
        {
            let is_now = next.timing == message.timing;
            match next.bytes {
                Some(bytes) if is_now && bytes == message.bytes => {
                    self.waiting = rest;
                    return Some(next.event);
                }
                Some(_) if is_now => break,
                Some(_) => {}
                None => _ = (self.send)(next.event),
            }
            self.waiting = rest;
        }
        None
    }
}

impl<F: FnMut(Event) -> bool> MidiOut for Outbox<'_, F> {
    fn send(&mut self, message: MidiEvent) -> bool {
        let original = self.catch_up(message);
        let event =
            original.or_else(|| Event::from_midi(message.timing as u32, &message.bytes).ok());
        event.is_none_or(&mut self.send)
    }
}
