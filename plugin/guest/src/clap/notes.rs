//! Translates between MIDI and the kinds of note event that a plugin takes and sends.

use clack_extensions::note_ports::{NoteDialect, NoteDialects, NotePortInfo};
use clack_host::events::Match;
use clack_host::events::event_types::{
    Midi2Event, MidiEvent, NoteChokeEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent,
    NoteOnEvent,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use fermata_dsp::midi_bytes::*;

use super::events::Input;

/// The range of the pitch wheel, when pitch bend is converted to a tuning expression for a plugin
/// that takes no MIDI. Two semitones is MIDI's default range.
const BEND_SEMITONES: f64 = 2.0;
/// The first byte of a MIDI 2.0 packet that wraps a MIDI 1.0 channel message.
const MIDI_1_PACKET: u8 = 0x20;

/// One of a plugin's inputs for notes.
#[derive(Clone, Copy)]
pub(super) struct NoteInput {
    port: u16,
    dialect: Dialect,
}

#[derive(Clone, Copy)]
enum Dialect {
    Midi,
    /// CLAP's own events for notes, and MIDI for everything else.
    Mixed,
    Clap,
    Midi2,
}

impl NoteInput {
    /// Describes the note port with the index `port`. Returns `None` if the port accepts no kind of
    /// event that Fermata can send.
    pub fn new(port: u16, info: &NotePortInfo) -> Option<Self> {
        let takes = |dialects| info.supported_dialects.intersects(dialects);
        let takes_midi = takes(NoteDialects::MIDI | NoteDialects::MIDI_MPE);
        let dialect = match (takes(NoteDialects::CLAP), takes_midi) {
            (true, true) if info.preferred_dialect == Some(NoteDialect::Clap) => Dialect::Mixed,
            (_, true) => Dialect::Midi,
            (true, false) => Dialect::Clap,
            (false, false) => takes(NoteDialects::MIDI2).then_some(Dialect::Midi2)?,
        };
        Some(Self { port, dialect })
    }

    /// Converts a MIDI message to the kind of event that this port accepts. Returns `None` if there
    /// is no such event for the message.
    pub fn event(self, time: u32, bytes: [u8; 3]) -> Option<Input> {
        let [status, first, second] = bytes;
        let is_note = matches!(status & KIND_MASK, NOTE_ON | NOTE_OFF);
        match self.dialect {
            Dialect::Clap => self.clap_event(time, bytes),
            Dialect::Mixed if is_note => self.clap_event(time, bytes),
            Dialect::Mixed | Dialect::Midi => {
                Some(Input::Midi(MidiEvent::new(time, self.port, bytes)))
            }
            Dialect::Midi2 => (status < SYSTEM_EXCLUSIVE).then(|| {
                let packet = u32::from_be_bytes([MIDI_1_PACKET, status, first, second]);
                Input::Midi2(Midi2Event::new(time, self.port, [packet, 0, 0, 0]))
            }),
        }
    }

    fn clap_event(self, time: u32, [status, first, second]: [u8; 3]) -> Option<Input> {
        let (first, second) = (first & DATA_MASK, second & DATA_MASK);
        let notes = |key: Match<u16>| Pckn::new(self.port, status & CHANNEL_MASK, key, Match::All);
        let (note, channel) = (notes(first.into()), notes(Match::All));
        let share = |byte| f64::from(byte) / 127.0;
        let express = |notes, kind, value| {
            Input::Expression(NoteExpressionEvent::new(time, notes, kind, value))
        };
        Some(match (status & KIND_MASK, first) {
            (NOTE_ON, _) if second > 0 => {
                Input::NoteOn(NoteOnEvent::new(time, note, share(second)))
            }
            (NOTE_ON | NOTE_OFF, _) => Input::NoteOff(NoteOffEvent::new(time, note, share(second))),
            (CONTROL, ALL_NOTES_OFF) => Input::NoteOff(NoteOffEvent::new(time, channel, 0.0)),
            (CONTROL, ALL_SOUND_OFF) => Input::Choke(NoteChokeEvent::new(time, channel)),
            (KEY_PRESSURE, _) => express(note, NoteExpressionType::Pressure, share(second)),
            (PRESSURE, _) => express(channel, NoteExpressionType::Pressure, share(first)),
            (BEND, _) => {
                let bend = (f64::from(second) + f64::from(first) / 128.0) / 64.0 - 1.0;
                express(channel, NoteExpressionType::Tuning, bend * BEND_SEMITONES)
            }
            _ => return None,
        })
    }
}

/// Converts one of a plugin's events to MIDI and passes it to `send`. An event with no MIDI
/// equivalent is skipped. Returns false if `send` had no room.
pub(super) fn send_as_midi(event: &CoreEventSpace, mut send: impl FnMut([u8; 3]) -> bool) -> bool {
    let level = |share: f64| (share.clamp(0.0, 1.0) * 127.0).round() as u8;
    let (kind, notes, level) = match event {
        CoreEventSpace::Midi(midi) => {
            let [status, first, second] = midi.data();
            let is_message = status > DATA_MASK && status != SYSTEM_EXCLUSIVE;
            return !is_message || send([status, first & DATA_MASK, second & DATA_MASK]);
        }
        // In MIDI, a velocity of 0 would end the note.
        CoreEventSpace::NoteOn(on) => (NOTE_ON, on.pckn(), level(on.velocity()).max(1)),
        CoreEventSpace::NoteOff(off) => (NOTE_OFF, off.pckn(), level(off.velocity())),
        CoreEventSpace::NoteChoke(choke) => (NOTE_OFF, choke.pckn(), 0),
        CoreEventSpace::NoteExpression(expression)
            if expression.expression_type() == Some(NoteExpressionType::Pressure) =>
        {
            (KEY_PRESSURE, expression.pckn(), level(expression.value()))
        }
        _ => return true,
    };
    let [status, first, second] = match (kind, notes.key) {
        (_, Match::Specific(key @ 0..128)) => [kind, key as u8, level],
        // A note-off for any key becomes All Notes Off, unless it has a note ID. It then means only
        // that one note, and must not end the others.
        (NOTE_OFF, Match::All) if notes.note_id.is_all() => [CONTROL, ALL_NOTES_OFF, 0],
        _ => return true,
    };
    let mut channels = match notes.channel {
        Match::Specific(channel @ 0..16) => channel as u8..channel as u8 + 1,
        Match::Specific(_) => return true,
        Match::All if kind == NOTE_OFF => 0..16,
        Match::All => 0..1,
    };
    channels.all(|channel| send([status | channel, first, second]))
}

#[cfg(test)]
mod tests {
    use clack_host::events::io::InputEventBuffer;

    use super::super::events::Inputs;
    use super::*;

    fn as_midi(event: &UnknownEvent) -> Vec<[u8; 3]> {
        let mut sent = Vec::new();
        assert!(send_as_midi(&event.as_core_event().unwrap(), |bytes| {
            sent.push(bytes);
            true
        }));
        sent
    }

    #[test]
    fn midi_comes_back_unchanged_from_claps_own_events() {
        let input = NoteInput { port: 0, dialect: Dialect::Clap };
        for bytes in [[0x93, 60, 1], [0x9F, 127, 127], [0x80, 0, 64], [0xA2, 61, 9], [0xB4, 123, 0]]
        {
            let mut events = Inputs::with_capacity(1);
            events.add(input.event(0, bytes));
            assert_eq!(as_midi(events.get(0).unwrap()), [bytes]);
        }
    }

    #[test]
    fn the_pitch_wheel_tunes_a_plugin_that_takes_no_midi() {
        let input = NoteInput { port: 0, dialect: Dialect::Clap };
        for (high_byte, semitones) in [(0, -2.0), (64, 0.0), (96, 1.0)] {
            let Some(Input::Expression(event)) = input.event(0, [BEND, 0, high_byte]) else {
                panic!("the bend was dropped")
            };
            assert_eq!(event.value(), semitones);
        }
    }

    #[test]
    fn notes_that_midi_cannot_hold_are_mended_or_dropped() {
        let on = |channel, key, velocity| {
            as_midi(NoteOnEvent::new(0, Pckn::from_raw(0, channel, key, -1), velocity).as_ref())
        };
        assert_eq!(on(-1, 60, f64::NAN), [[NOTE_ON, 60, 1]]);
        assert_eq!(on(2, 60, 7.0), [[NOTE_ON | 2, 60, 127]]);
        assert!(
            on(16, 60, 1.0).is_empty() && on(0, 128, 1.0).is_empty() && on(0, -1, 1.0).is_empty()
        );
        assert_eq!(as_midi(NoteOffEvent::new(0, Pckn::match_all(), 0.0).as_ref()).len(), 16);
    }
}
