//! Translates MIDI for a VST3, which takes notes and key pressure as events, and other messages as
//! changes of its parameters.

use fermata_dsp::midi_bytes::{
    ALL_NOTES_OFF, ALL_SOUND_OFF, BEND, CONTROL, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM,
};
use fermata_dsp::{MidiEvent, MidiOut};
use vst3::ComWrapper;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::events::{Events, blank_event};
use crate::parameter::Parameter;
use crate::processor::{Call, Value};
use crate::vst3::instance::Instance;

// VST3 treats these four messages as extra controllers, numbered after MIDI's 128. Of the four,
// only channel pressure and pitch bend can be mapped to parameters.
const AS_PRESSURE: u8 = 128;
const AS_BEND: u8 = 129;
const AS_PROGRAM: u8 = 130;
const AS_KEY_PRESSURE: u8 = 131;
const MAPPED: usize = 130;

const MAX_SENT: usize = 2 * Call::MAX_MIDI;

/// MIDI on its way to the plugin.
pub struct MidiIn {
    pub events: ComWrapper<Events>,
    /// For each MIDI channel and controller number, the parameter that the plugin maps it to, if
    /// any.
    mapping: Vec<[Option<ParamID>; MAPPED]>,
    /// The ID and the step count of the parameter that a MIDI program change sets.
    program: Option<(ParamID, u32)>,
    /// For each channel, one bit for each key that is down.
    held: [u128; 16],
}

impl MidiIn {
    pub fn new(instance: &Instance, takes_notes: bool, program: Option<&Parameter>) -> Self {
        let controller = instance.controller.as_ref().filter(|_| takes_notes);
        let mapper = controller.and_then(|controller| controller.cast::<IMidiMapping>());
        let ask = |channel: i16, number: usize| {
            let mut id = kNoParamId;
            // SAFETY: the ID outlives the call, and this is the controller's thread.
            let result = unsafe {
                mapper.as_ref()?.getMidiControllerAssignment(0, channel, number as i16, &mut id)
            };
            (result == kResultOk && id != kNoParamId).then_some(id)
        };
        Self {
            // The extra 16 × 128 events leave room for a note-off for every key on every channel.
            events: Events::new(if takes_notes { Call::MAX_MIDI + 16 * 128 } else { 0 }),
            mapping: (0..16).map(|channel| std::array::from_fn(|at| ask(channel, at))).collect(),
            program: program.map(|program| (program.id, program.steps)),
            held: [0; 16],
        }
    }

    /// Translates one MIDI message. A note or key pressure is added to `events`. For any other
    /// message, returns the parameter value that the plugin maps it to, if there is one. If the
    /// plugin does not map All Notes Off or All Sound Off, that message becomes a note-off for each
    /// key that is down on its channel.
    pub fn add(&mut self, [status, first, second]: [u8; 3], at: (i32, f64)) -> Option<Value> {
        let (channel, first, second) = (status & 0x0f, first & 0x7f, second & 0x7f);
        let (number, normalized) = match status & 0xf0 {
            kind @ (NOTE_OFF | NOTE_ON | KEY_PRESSURE) => {
                self.add_note(kind, channel, first, second, at);
                return None;
            }
            CONTROL => (first, f64::from(second) / 127.0),
            PRESSURE => (AS_PRESSURE, f64::from(first) / 127.0),
            BEND => (AS_BEND, f64::from(u16::from(second) << 7 | u16::from(first)) / 16_383.0),
            PROGRAM => {
                let (id, steps) = self.program.filter(|(_, steps)| u32::from(first) <= *steps)?;
                return Some(Value { id, normalized: f64::from(first) / f64::from(steps.max(1)) });
            }
            _ => return None,
        };
        let id = self.mapping[usize::from(channel)][usize::from(number)];
        if id.is_none() && [ALL_SOUND_OFF, ALL_NOTES_OFF].contains(&number) {
            self.end_notes(channel, at);
        }
        Some(Value { id: id?, normalized })
    }

    pub fn end_notes(&mut self, channel: u8, at: (i32, f64)) {
        while let held @ 1.. = self.held[usize::from(channel)] {
            self.add_note(NOTE_OFF, channel, held.trailing_zeros() as u8, 0, at);
        }
    }

    /// `at` is the note's frame, and its song position in beats.
    fn add_note(&mut self, kind: u8, channel: u8, key: u8, amount: u8, at: (i32, f64)) {
        let held = &mut self.held[usize::from(channel)];
        let (channel, pitch, velocity) = (channel.into(), key.into(), f32::from(amount) / 127.0);
        let mut event = Event { sampleOffset: at.0, ppqPosition: at.1, ..blank_event() };
        if kind == KEY_PRESSURE {
            event.r#type = kPolyPressureEvent as u16;
            event.__field0.polyPressure =
                PolyPressureEvent { channel, pitch, pressure: velocity, noteId: -1 };
        } else if kind == NOTE_ON && amount > 0 {
            *held |= 1 << key;
            event.r#type = kNoteOnEvent as u16;
            event.__field0.noteOn =
                NoteOnEvent { channel, pitch, tuning: 0.0, velocity, length: 0, noteId: -1 };
        } else {
            *held &= !(1 << key);
            event.r#type = kNoteOffEvent as u16;
            event.__field0.noteOff =
                NoteOffEvent { channel, pitch, velocity, noteId: -1, tuning: 0.0 };
        }
        self.events.push(event);
    }
}

/// MIDI on its way from the plugin.
pub struct MidiSent {
    pub events: ComWrapper<Events>,
    /// Scratch space for sorting: each message's frame, its index in the plugin's list, and its
    /// bytes.
    sorted: Vec<(usize, usize, [u8; 3])>,
}

impl MidiSent {
    pub fn new() -> Self {
        Self { events: Events::new(MAX_SENT), sorted: Vec::with_capacity(MAX_SENT) }
    }

    /// Converts the events that the plugin sent during a call of `frames` frames to MIDI, and sends
    /// them to `out` in order of time.
    pub fn pass_on(&mut self, frames: usize, out: &mut dyn MidiOut) {
        for (place, event) in self.events.drain().enumerate() {
            let frame = (event.sampleOffset.max(0) as usize).min(frames.saturating_sub(1));
            self.sorted.extend(as_midi(&event).map(|bytes| (frame, place, bytes)));
        }
        self.sorted.sort_unstable();
        for (timing, _, bytes) in self.sorted.drain(..) {
            out.send(MidiEvent { timing, bytes });
        }
    }
}

/// The MIDI message for an event, if there is one and the event's numbers are in range.
fn as_midi(event: &Event) -> Option<[u8; 3]> {
    let seven_bits = |amount: f32| (amount.clamp(0.0, 1.0) * 127.0).round() as u8;
    let message = |kind: u8, channel: i16, first: i16, second: u8| {
        let is_valid = (0..16).contains(&channel) && (0..128).contains(&first) && second < 128;
        is_valid.then_some([kind | channel as u8, first as u8, second])
    };
    let is = |kind: Event_::EventTypes| event.r#type == kind as u16;
    // SAFETY: the event's type says which member of its union was written.
    unsafe {
        if is(kNoteOnEvent) {
            let NoteOnEvent { channel, pitch, velocity, .. } = event.__field0.noteOn;
            // A very soft note must not be rounded to a note-off.
            message(NOTE_ON, channel, pitch, seven_bits(velocity).max((velocity > 0.0).into()))
        } else if is(kNoteOffEvent) {
            let NoteOffEvent { channel, pitch, velocity, .. } = event.__field0.noteOff;
            message(NOTE_OFF, channel, pitch, seven_bits(velocity))
        } else if is(kPolyPressureEvent) {
            let PolyPressureEvent { channel, pitch, pressure, .. } = event.__field0.polyPressure;
            message(KEY_PRESSURE, channel, pitch, seven_bits(pressure))
        } else if is(kLegacyMIDICCOutEvent) {
            let sent = event.__field0.midiCCOut;
            let (channel, value, second) = (sent.channel.into(), sent.value.into(), sent.value2);
            match sent.controlNumber {
                AS_PRESSURE => message(PRESSURE, channel, value, 0),
                AS_BEND => message(BEND, channel, value, second as u8),
                AS_PROGRAM => message(PROGRAM, channel, value, 0),
                AS_KEY_PRESSURE => message(KEY_PRESSURE, channel, value, second as u8),
                number => message(CONTROL, channel, number.into(), value as u8),
            }
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(frame: i32, channel: i16, pitch: i16, velocity: f32) -> Event {
        let mut event = Event { sampleOffset: frame, r#type: kNoteOnEvent as u16, ..blank_event() };
        event.__field0.noteOn =
            NoteOnEvent { channel, pitch, tuning: 0.0, velocity, length: 0, noteId: -1 };
        event
    }

    fn legacy(frame: i32, number: u8, value: i8) -> Event {
        let kind = kLegacyMIDICCOutEvent as u16;
        let mut event = Event { sampleOffset: frame, r#type: kind, ..blank_event() };
        event.__field0.midiCCOut = LegacyMIDICCOutEvent {
            controlNumber: number,
            channel: 1,
            value: value as _,
            value2: 9,
        };
        event
    }

    #[test]
    fn events_come_out_in_order_and_in_range() {
        let events = [
            note(i32::MAX, 0, 60, 7.0),
            legacy(5, AS_BEND, 3),
            legacy(5, 7, 100),
            note(-3, 15, 61, 1e-6),
            note(6, 0, 62, f32::NAN),
            note(0, 16, 60, 1.0),
            note(0, 0, -1, 1.0),
            legacy(0, 200, 1),
            legacy(0, 7, -1),
        ];
        let (mut sent, mut heard) = (MidiSent::new(), Vec::new());
        assert!(events.into_iter().all(|event| sent.events.push(event)));
        sent.pass_on(32, &mut |event: MidiEvent| {
            heard.push((event.timing, event.bytes));
            true
        });
        let expected = [
            (0, [0x9f, 61, 1]),
            (5, [0xe1, 3, 9]),
            (5, [0xb1, 7, 100]),
            (6, [0x90, 62, 0]),
            (31, [0x90, 60, 127]),
        ];
        assert_eq!(heard, expected);
    }
}
