//! Translates VST3's events into MIDI, and back.
//!
//! Every note that goes out has an ID made of its channel and key. An instrument can then match
//! any note-off to its note-on, whether the host, a lane or a reset sent it.

use fermata_dsp::midi_bytes::*;
use vst3::Steinberg::Vst::Event_::EventTypes_ as Kind;
use vst3::Steinberg::Vst::*;

use super::midi_controllers::Controller;
use crate::midi::{Address, Inbox, seven_bits};

/// The controller numbers by which VST3's `LegacyMIDICCOutEvent` marks a program change and key
/// pressure. They come after the numbers 0 to 129, which belong to the [`Controller`]s.
const LEGACY_PROGRAM: u8 = 130;
const LEGACY_KEY_PRESSURE: u8 = 131;

fn note_id(channel: u8, key: u8) -> i32 {
    i32::from(channel) << 16 | i32::from(key)
}

/// Adds one of the host's events to `inbox`, the block's incoming events, along with its MIDI form.
/// The note's ID is replaced by one made of its channel and key. Only notes, key pressure, the
/// values of note expressions and `LegacyMIDICCOutEvent`s are kept. Any other event, system
/// exclusive included, is dropped.
pub fn receive(inbox: &mut Inbox<Event>, timing: usize, mut event: Event) {
    (event.busIndex, event.sampleOffset) = (0, timing as i32);
    let body = &mut event.__field0;
    // SAFETY: the event's type says which member of its union is there.
    let (status, channel, key, amount, id) = unsafe {
        match event.r#type.into() {
            Kind::kNoteOnEvent => {
                let on = &mut body.noteOn;
                // Some hosts pass on a note-on with no velocity, which in MIDI ends the note.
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
            Kind::kLegacyMIDICCOutEvent => {
                if let Some(bytes) = legacy_to_midi(&body.midiCCOut) {
                    receive_midi(inbox, timing, bytes);
                }
                return;
            }
            _ => return,
        }
    };
    let named = Address::new(*id, channel, key);
    let Some(address) = inbox.resolve(named) else { return };
    let (Some(channel), Some(key)) = (address.channel, address.key) else {
        if status == Some(NOTE_OFF) {
            inbox.release(timing, address.channel, address.key);
        }
        return;
    };
    let mut amount = seven_bits(amount);
    if status == Some(NOTE_ON) {
        amount = amount.max(1);
        inbox.remember(address);
    }
    *id = note_id(channel, key);

    let bytes = status.map(|status| [status | channel, key, amount]);
    // An event that left out its channel or key, or that ended a note with a note-on, is not passed
    // on as it came. It is rebuilt from its MIDI form, so that the next plugin gets an ordinary
    // event.
    let is_unusual = named.channel.and(named.key).is_none()
        || status == Some(NOTE_OFF) && event.r#type != Kind::kNoteOffEvent as u16;
    let ordinary = bytes.filter(|_| is_unusual).and_then(|bytes| from_midi(timing, bytes));
    inbox.add(timing, bytes, ordinary.unwrap_or(event));
}

/// Adds a MIDI message to `inbox`, the block's incoming events, along with the VST3 event to send
/// if the message is passed through.
pub fn receive_midi(inbox: &mut Inbox<Event>, timing: usize, bytes: [u8; 3]) {
    if let Some(event) = from_midi(timing, bytes) {
        inbox.add(timing, Some(bytes), event);
    }
}

/// Converts a `LegacyMIDICCOutEvent` into a MIDI message. VST3 intends these events only as a
/// plugin's output. But hosts that are built on JUCE also send them to a plugin, for any MIDI
/// message that the plugin has not mapped to a parameter.
fn legacy_to_midi(event: &LegacyMIDICCOutEvent) -> Option<[u8; 3]> {
    let channel = Some(event.channel as u8).filter(|channel| *channel < 16)?;
    let [value, second] = [event.value, event.value2].map(|byte| byte as u8 & DATA_MASK);
    Some(match event.controlNumber {
        number @ 0..128 => [CONTROL | channel, number, value],
        Controller::PRESSURE => [PRESSURE | channel, value, 0],
        Controller::BEND => [BEND | channel, value, second],
        LEGACY_PROGRAM => [PROGRAM | channel, value, 0],
        LEGACY_KEY_PRESSURE => [KEY_PRESSURE | channel, value, second],
        _ => return None,
    })
}

/// The VST3 event for a MIDI channel message.
pub fn from_midi(timing: usize, [status, first, second]: [u8; 3]) -> Option<Event> {
    let (channel, pitch) = (i16::from(status & CHANNEL_MASK), i16::from(first));
    let (id, amount) = (note_id(status & CHANNEL_MASK, first), f32::from(second) / 127.0);
    // SAFETY: the union holds plain numbers and pointers, for which zeros are valid.
    let mut body: Event__type0 = unsafe { std::mem::zeroed() };
    let mut control = |number: u8, value: u8, value2: u8| {
        let [channel, value, value2] = [status & CHANNEL_MASK, value, value2].map(|byte| byte as _);
        body.midiCCOut = LegacyMIDICCOutEvent { controlNumber: number, channel, value, value2 };
        Kind::kLegacyMIDICCOutEvent
    };
    let kind = match status & KIND_MASK {
        CONTROL => control(first, second, 0),
        PRESSURE => control(Controller::PRESSURE, first, 0),
        BEND => control(Controller::BEND, first, second),
        PROGRAM => control(LEGACY_PROGRAM, first, 0),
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
