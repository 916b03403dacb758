//! Translates CLAP's note events into MIDI, and back.
//!
//! CLAP has two ways to represent a note, which it calls dialects: its own events, and raw MIDI.
//! Every note goes out in the same dialect, however it came in, so that an instrument can match
//! each note-off to its note-on.

use clap_sys::events::*;
use fermata_dsp::midi_bytes::*;

use super::out_queue::{header, push};
use crate::midi::{Address, Inbox, NO_NOTE_ID, seven_bits};

/// A note or MIDI event, stored more compactly than CLAP's own.
#[derive(Clone, Copy)]
pub struct Event {
    frame: u32,
    body: Body,
}

#[derive(Clone, Copy)]
enum Body {
    /// An event about a note. `amount` is the note's velocity, or the value of a note expression
    /// such as pressure.
    Note {
        kind: Kind,
        address: Address,
        amount: f32,
    },
    Midi([u8; 3]),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    On,
    Off,
    Choke,
    Expression(u8),
}

const NOTE_PRESSURE: Kind = Kind::Expression(CLAP_NOTE_EXPRESSION_PRESSURE as u8);

impl Event {
    /// Reads the event that begins with `header`, and times it at `frame`. Returns `None` if it is
    /// not a note or MIDI event.
    ///
    /// # Safety
    ///
    /// `header` points to the start of a complete event in CLAP's core event space.
    pub unsafe fn read(header: *const clap_event_header, frame: u32) -> Option<Self> {
        // SAFETY: an event's type says what follows its header.
        let (kind, id, channel, key, amount) = unsafe {
            let note = |kind: Kind| {
                let note = &*header.cast::<clap_event_note>();
                (kind, note.note_id, note.channel, note.key, note.velocity)
            };
            match (*header).type_ {
                CLAP_EVENT_NOTE_ON => note(Kind::On),
                CLAP_EVENT_NOTE_OFF => note(Kind::Off),
                CLAP_EVENT_NOTE_CHOKE => note(Kind::Choke),
                CLAP_EVENT_NOTE_EXPRESSION => {
                    let one = &*header.cast::<clap_event_note_expression>();
                    let kind = Kind::Expression(one.expression_id.try_into().ok()?);
                    (kind, one.note_id, one.channel, one.key, one.value)
                }
                CLAP_EVENT_MIDI => {
                    return Self::from_midi(frame, (*header.cast::<clap_event_midi>()).data);
                }
                _ => return None,
            }
        };
        let address = Address::new(id, channel, key);
        Some(Self { frame, body: Body::Note { kind, address, amount: amount as f32 } })
    }

    /// Converts a MIDI message into an event at `frame`. Notes and key pressure become CLAP's own
    /// note events, and other channel messages stay MIDI. Returns `None` for anything else.
    pub fn from_midi(frame: u32, [status, first, second]: [u8; 3]) -> Option<Self> {
        let (first, second) = (first & DATA_MASK, second & DATA_MASK);
        let address =
            Address { id: NO_NOTE_ID, channel: Some(status & CHANNEL_MASK), key: Some(first) };
        let note = |kind: Kind| Body::Note { kind, address, amount: f32::from(second) / 127.0 };
        let body = match status & KIND_MASK {
            NOTE_ON if second > 0 => note(Kind::On),
            NOTE_ON | NOTE_OFF => note(Kind::Off),
            KEY_PRESSURE => note(NOTE_PRESSURE),
            PROGRAM | PRESSURE => Body::Midi([status, first, 0]),
            NOTE_OFF..SYSTEM_EXCLUSIVE => Body::Midi([status, first, second]),
            _ => return None,
        };
        Some(Self { frame, body })
    }

    /// Adds this event from the host to `inbox`, the block's incoming events. A choke, or a
    /// note-off for many notes at once, becomes a note-off for each held note that it matches. An
    /// event that names its note only by an unknown ID is dropped.
    pub fn add_to(mut self, inbox: &mut Inbox<Self>) {
        let timing = self.frame as usize;
        if let Body::Note { kind, address, .. } = &mut self.body {
            if *kind == Kind::On {
                inbox.remember(*address);
            } else {
                let Some(resolved) = inbox.resolve(*address) else { return };
                *address = resolved;
            }
            let is_one_note = address.channel.and(address.key).is_some();
            if *kind == Kind::Choke || *kind == Kind::Off && !is_one_note {
                return inbox.release(timing, address.channel, address.key);
            }
        }
        inbox.add(timing, self.midi(), self);
    }

    /// The event as a MIDI message, if it has a MIDI form.
    fn midi(self) -> Option<[u8; 3]> {
        let (kind, Address { channel, key, .. }, amount) = match self.body {
            Body::Note { kind, address, amount } => (kind, address, seven_bits(amount)),
            Body::Midi(bytes) => return Some(bytes),
        };
        match kind {
            Kind::On => Some([NOTE_ON | channel.unwrap_or(0), key.unwrap_or(0), amount.max(1)]),
            Kind::Off => Some([NOTE_OFF | channel?, key?, amount]),
            NOTE_PRESSURE => Some([KEY_PRESSURE | channel?, key?, amount]),
            _ => None,
        }
    }

    /// The same event as raw MIDI, for a host that does not accept CLAP's own note events. Returns
    /// `None` if MIDI cannot express the event.
    pub fn in_midi_dialect(self) -> Option<Self> {
        self.midi().map(|bytes| Self { body: Body::Midi(bytes), ..self })
    }

    /// Sends the event, and returns whether the host had room for it.
    ///
    /// # Safety
    ///
    /// `list` is null or a valid output list from the host.
    pub unsafe fn send(self, list: *const clap_output_events) -> bool {
        let (kind, Address { id: note_id, channel, key }, amount) = match self.body {
            Body::Note { kind, address, amount } => (kind, address, amount),
            Body::Midi(data) => {
                let header = header::<clap_event_midi>(CLAP_EVENT_MIDI, self.frame, 0);
                // SAFETY: the caller promises a null or valid list, and the event begins with its
                // header.
                return unsafe { push(list, &clap_event_midi { header, port_index: 0, data }) };
            }
        };
        let [channel, key] = [channel, key].map(|number| number.map_or(-1, i16::from));
        let (port_index, value) = (0, f64::from(amount));
        let type_ = match kind {
            Kind::On => CLAP_EVENT_NOTE_ON,
            Kind::Off => CLAP_EVENT_NOTE_OFF,
            Kind::Choke => CLAP_EVENT_NOTE_CHOKE,
            Kind::Expression(id) => {
                let event = clap_event_note_expression {
                    header: header::<clap_event_note_expression>(
                        CLAP_EVENT_NOTE_EXPRESSION,
                        self.frame,
                        0,
                    ),
                    expression_id: id.into(),
                    note_id,
                    port_index,
                    channel,
                    key,
                    value,
                };
                // SAFETY: the caller promises a null or valid list, and the event begins with its
                // header.
                return unsafe { push(list, &event) };
            }
        };
        let header = header::<clap_event_note>(type_, self.frame, 0);
        let event = clap_event_note { header, note_id, port_index, channel, key, velocity: value };
        // SAFETY: the caller promises a null or valid list, and the event begins with its header.
        unsafe { push(list, &event) }
    }
}
