//! CLAP's note events as MIDI, and back.
//!
//! Notes and their pressure go out as CLAP's own events, however they came in, so that an
//! instrument can match any note-off to its note.

use clap_sys::events::*;

use super::out_queue::{header, push};
use crate::midi::{Inbox, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM, seven_bits};

/// One of CLAP's events, in less room.
#[derive(Clone, Copy)]
pub struct Event {
    frame: u32,
    body: Body,
}

#[derive(Clone, Copy)]
enum Body {
    /// A channel or a key of `None` stands for all.
    Note {
        kind: Kind,
        id: i32,
        channel: Option<u8>,
        key: Option<u8>,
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
    /// The note or MIDI event that begins with `header`, if it is one, put at `frame`.
    ///
    /// # Safety
    ///
    /// `header` begins a whole event of CLAP's core.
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
        let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|n| *n < limit);
        let (channel, key) = (below(channel, 16), below(key, 128));
        Some(Self { frame, body: Body::Note { kind, id, channel, key, amount: amount as f32 } })
    }

    /// The event for a channel message.
    pub fn from_midi(frame: u32, [status, first, second]: [u8; 3]) -> Option<Self> {
        let (first, second) = (first & 0x7f, second & 0x7f);
        let (channel, key, amount) = (Some(status & 0x0f), Some(first), f32::from(second) / 127.0);
        let note = |kind: Kind| Body::Note { kind, id: -1, channel, key, amount };
        let body = match status & 0xf0 {
            NOTE_ON if second > 0 => note(Kind::On),
            NOTE_ON | NOTE_OFF => note(Kind::Off),
            KEY_PRESSURE => note(NOTE_PRESSURE),
            PROGRAM | PRESSURE => Body::Midi([status, first, 0]),
            0x80..0xf0 => Body::Midi([status, first, second]),
            _ => return None,
        };
        Some(Self { frame, body })
    }

    pub fn add_to(self, inbox: &mut Inbox<Self>) {
        let timing = self.frame as usize;
        let bytes = match self.body {
            Body::Note { kind: Kind::Choke, channel, key, .. }
            | Body::Note { kind: Kind::Off, channel: channel @ None, key, .. }
            | Body::Note { kind: Kind::Off, channel, key: key @ None, .. } => {
                return inbox.release(timing, channel, key);
            }
            Body::Note { kind, channel, key, amount, .. } => {
                let (channel, key) = (channel.unwrap_or(0), key.unwrap_or(0));
                match kind {
                    Kind::On => Some([NOTE_ON | channel, key, seven_bits(amount).max(1)]),
                    Kind::Off => Some([NOTE_OFF | channel, key, seven_bits(amount)]),
                    NOTE_PRESSURE => Some([KEY_PRESSURE | channel, key, seven_bits(amount)]),
                    _ => None,
                }
            }
            Body::Midi(bytes) => Some(bytes),
        };
        inbox.add(timing, bytes, self);
    }

    /// Sends it, and says whether the host had room.
    ///
    /// # Safety
    ///
    /// `list` is null or a host's.
    pub unsafe fn send(self, list: *const clap_output_events) -> bool {
        let (kind, note_id, channel, key, amount) = match self.body {
            Body::Note { kind, id, channel, key, amount } => (kind, id, channel, key, amount),
            Body::Midi(data) => {
                let header = header::<clap_event_midi>(CLAP_EVENT_MIDI, self.frame, 0);
                // SAFETY: by the caller's word.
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
                // SAFETY: by the caller's word.
                return unsafe { push(list, &event) };
            }
        };
        let header = header::<clap_event_note>(type_, self.frame, 0);
        let event = clap_event_note { header, note_id, port_index, channel, key, velocity: value };
        // SAFETY: by the caller's word.
        unsafe { push(list, &event) }
    }
}
