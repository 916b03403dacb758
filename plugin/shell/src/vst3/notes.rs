//! VST3's events as MIDI, and back.
//!
//! Every note that goes out has an ID made of its channel and key. An instrument can then match
//! any note-off to its note, whether the host, a lane or a reset sent it.

use vst3::Steinberg::Vst::Event_::EventTypes_ as Kind;
use vst3::Steinberg::Vst::*;

use super::info::Controller;
use crate::midi::{BEND, CONTROL, Inbox, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PRESSURE, seven_bits};

/// The latest notes that are remembered, for their expressions.
const RECENT: usize = 128;

fn note_id(channel: u8, key: u8) -> i32 {
    i32::from(channel) << 16 | i32::from(key)
}

/// Takes a host's events.
pub struct Receiver {
    /// The host's ID, the channel and the key of each recent note, newest last.
    recent: Vec<(i32, u8, u8)>,
}

impl Receiver {
    pub fn new() -> Self {
        Self { recent: Vec::with_capacity(RECENT) }
    }

    pub fn receive(&mut self, inbox: &mut Inbox<Event>, timing: usize, mut event: Event) {
        (event.busIndex, event.sampleOffset) = (0, timing as i32);
        let body = &mut event.__field0;
        // SAFETY: the event's type says which member of its union is there.
        let (status, channel, key, amount, id) = unsafe {
            match event.r#type.into() {
                Kind::kNoteOnEvent => {
                    let on = &mut body.noteOn;
                    // Some hosts pass on MIDI's other way of ending a note.
                    let status = if on.velocity > 0.0 { NOTE_ON } else { NOTE_OFF };
                    (Some(status), on.channel, on.pitch, on.velocity, &mut on.noteId)
                }
                Kind::kNoteOffEvent => {
                    let off = &mut body.noteOff;
                    (Some(NOTE_OFF), off.channel, off.pitch, off.velocity, &mut off.noteId)
                }
                Kind::kPolyPressureEvent => {
                    let poly = &mut body.polyPressure;
                    (Some(KEY_PRESSURE), poly.channel, poly.pitch, poly.pressure, &mut poly.noteId)
                }
                Kind::kNoteExpressionValueEvent => {
                    (None, -1, -1, 0.0, &mut body.noteExpressionValue.noteId)
                }
                _ => return,
            }
        };
        let known = self.recent.iter().rfind(|(known, ..)| *id != -1 && known == id);
        let channel = u8::try_from(channel).ok().filter(|n| *n < 16).or(known.map(|note| note.1));
        let named_key = u8::try_from(key).ok().filter(|n| *n < 128);
        let key = named_key.or(known.map(|note| note.2));
        let (Some(channel), Some(key)) = (channel, key) else {
            if status == Some(NOTE_OFF) {
                inbox.release(timing, channel, key);
            }
            return;
        };
        let mut amount = seven_bits(amount);
        if status == Some(NOTE_ON) {
            amount = amount.max(1);
            if self.recent.len() == RECENT {
                self.recent.remove(0);
            }
            self.recent.push((*id, channel, key));
        }
        *id = note_id(channel, key);

        let bytes = status.map(|status| [status | channel, key, amount]);
        let is_odd_off = status == Some(NOTE_OFF)
            && (named_key.is_none() || event.r#type != Kind::kNoteOffEvent as u16);
        let plain = bytes.filter(|_| is_odd_off).and_then(|bytes| from_midi(timing, bytes));
        inbox.add(timing, bytes, plain.unwrap_or(event));
    }
}

/// Takes a point of one of the parameters that stand for MIDI controllers.
pub fn receive_controller(inbox: &mut Inbox<Event>, timing: usize, from: Controller, value: f32) {
    let channel = from.channel();
    let bytes = match from.number() {
        Controller::PRESSURE => [PRESSURE | channel, seven_bits(value), 0],
        Controller::BEND => {
            let level = (value * 16_383.0).round().clamp(0.0, 16_383.0) as u16;
            [BEND | channel, (level & 0x7f) as u8, (level >> 7) as u8]
        }
        number => [CONTROL | channel, number, seven_bits(value)],
    };
    if let Some(event) = from_midi(timing, bytes) {
        inbox.add(timing, Some(bytes), event);
    }
}

/// The event for a message of a kind that the engine can send.
pub fn from_midi(timing: usize, [status, first, second]: [u8; 3]) -> Option<Event> {
    let (channel, pitch) = (i16::from(status & 0x0f), i16::from(first));
    let (id, amount) = (note_id(status & 0x0f, first), f32::from(second) / 127.0);
    // SAFETY: the union holds plain numbers and pointers, for which zeros are valid.
    let mut body: Event__type0 = unsafe { std::mem::zeroed() };
    let mut control = |number: u8, value: u8, value2: u8| {
        let [channel, value, value2] = [status & 0x0f, value, value2].map(|byte| byte as _);
        body.midiCCOut = LegacyMIDICCOutEvent { controlNumber: number, channel, value, value2 };
        Kind::kLegacyMIDICCOutEvent
    };
    let kind = match status & 0xf0 {
        CONTROL => control(first, second, 0),
        PRESSURE => control(Controller::PRESSURE, first, 0),
        BEND => control(Controller::BEND, first, second),
        NOTE_ON => {
            body.noteOn = NoteOnEvent {
                channel,
                pitch,
                tuning: 0.0,
                velocity: amount,
                length: 0,
                noteId: id,
            };
            Kind::kNoteOnEvent
        }
        NOTE_OFF => {
            body.noteOff =
                NoteOffEvent { channel, pitch, velocity: amount, noteId: id, tuning: 0.0 };
            Kind::kNoteOffEvent
        }
        KEY_PRESSURE => {
            body.polyPressure = PolyPressureEvent { channel, pitch, pressure: amount, noteId: id };
            Kind::kPolyPressureEvent
        }
        _ => return None,
    };
    Some(Event {
        busIndex: 0,
        sampleOffset: timing as i32,
        ppqPosition: 0.0,
        flags: 0,
        r#type: kind as u16,
        __field0: body,
    })
}
