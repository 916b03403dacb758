//! Everything that one lane sends: its gate, its notes and its controller.

use super::Port;
use super::controller::Controller;
use super::gate::{Change, Gate};
use super::midi::{NOTE_ON, note_off};
use crate::clock::{JITTER_SAMPLES, Ruler};
use crate::lane::{Break, Voice};
use crate::math::unit;
use crate::settings::{LaneMidi, MidiSend};
use crate::signal::Values;

/// How things stand for a lane over the next stretch of samples.
pub(crate) struct Cue<'a> {
    pub now: i64,
    pub values: Values<'a>,
    pub broken: Break,
    /// Whether notes and gates may sound.
    pub may_sound: bool,
    /// Whether the gate's voltage is wanted anywhere.
    pub gate_wanted: bool,
    /// The grid of capped controller messages.
    pub ticks: Ruler,
    /// Whether the value only jumps, and less often than the cap.
    pub only_jumps: bool,
}

/// A note that has begun.
#[derive(Debug, Clone, Copy)]
struct Note {
    channel: u8,
    key: u8,
    since: i64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sender {
    /// `None` while the lane is off or bypassed.
    midi: Option<LaneMidi>,
    /// The settings under which the last stretch was sent, if they have changed since.
    edited_from: Option<Option<LaneMidi>>,
    gate: Gate,
    note: Option<Note>,
    controller: Controller,
    was_high: bool,
}

impl Sender {
    /// Takes a change in anything that the lane's value or messages depend on.
    pub fn edit(&mut self, midi: Option<LaneMidi>) {
        self.edited_from.get_or_insert(self.midi);
        self.midi = midi;
    }

    /// The sample count is about to start again, so the age of a note will mean nothing.
    pub fn reset(&mut self) {
        if let Some(note) = &mut self.note {
            note.since = i64::MIN / 2;
        }
    }

    /// Whether it could send nothing, unless its gate is wanted.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.edited_from.is_none()
            && !self.gate.is_open()
            && self.midi.is_none_or(|midi| midi.send == MidiSend::Off)
    }

    pub fn gate_is_high(&self) -> bool {
        self.was_high
    }

    /// Queues the messages of `lane` on `port`, and writes as much of its gate as `gate_out` has
    /// room for. `pitch_of` gives the value for the note of the hold from a step, at a frame.
    pub fn run(
        &mut self,
        lane: usize,
        cue: &Cue<'_>,
        voice: &mut Voice,
        port: &mut Port,
        gate_out: &mut [f32],
        pitch_of: impl Fn(&mut Voice, i64, usize) -> f64,
    ) {
        if let Some(before) = self.edited_from.take() {
            self.answer_edit(lane, before, port);
        }
        if std::mem::take(&mut port.refused[lane]) {
            self.controller.retry();
        }
        if cue.broken != Break::None {
            self.controller.resend();
        }
        self.controller.run(cue.values, cue.now, &cue.ticks, cue.only_jumps, |frame, bytes| {
            port.push(lane, frame, bytes)
        });

        gate_out.fill(0.0);
        let was_high = std::mem::take(&mut self.was_high);
        let midi = self
            .midi
            .filter(|midi| cue.may_sound && (cue.gate_wanted || midi.send == MidiSend::Note));
        // A host that wraps a sample late has begun a note that it now asks for again.
        let mut early = None;
        if midi.is_none() || cue.broken != Break::None {
            self.gate.rearm();
            early = self.note.take_if(|note| {
                cue.broken == Break::Seek && (cue.now - note.since) as f64 <= JITTER_SAMPLES + 1.0
            });
            end(&mut self.note, lane, 0, port);
        }
        if let Some(midi) = midi {
            let frames = cue.values.samples.len();
            self.gate.run(
                voice,
                cue.now..cue.now + frames as i64,
                unit(midi.gate),
                |voice, change| match change {
                    Change::Opened { frame, step }
                        if midi.send == MidiSend::Note && voice.luck(step) < midi.chance =>
                    {
                        let (channel, key) = (
                            midi.channel.clamp(1, 16) - 1,
                            midi.note(pitch_of(voice, step, frame)),
                        );
                        self.note = early.take_if(|note| {
                            frame == 0 && (note.channel, note.key) == (channel, key)
                        });
                        if self.note.is_none() {
                            port.push(
                                lane,
                                frame,
                                [NOTE_ON | channel, key, midi.velocity.clamp(1, 127)],
                            );
                            self.note = Some(Note { channel, key, since: cue.now + frame as i64 });
                        }
                    }
                    Change::Opened { .. } => {}
                    Change::Closed { frame } => end(&mut self.note, lane, frame, port),
                    Change::High { frames: high, is_new } => {
                        self.was_high = high.end == frames;
                        // A restart or an edit comes unannounced, so the gate can only dip after it. After
                        // a seek it must be what playing through gives, from the first sample.
                        let start = high
                            .start
                            .max(usize::from(was_high && is_new && cue.broken != Break::Seek));
                        gate_out
                            .iter_mut()
                            .take(high.end)
                            .skip(start)
                            .for_each(|sample| *sample = 1.0);
                    }
                },
            );
        }
        end(&mut early, lane, 0, port);
    }

    /// A note ends if it would no longer be sent there, or picked from those notes.
    fn answer_edit(&mut self, lane: usize, before: Option<LaneMidi>, port: &mut Port) {
        let notes = |midi: Option<LaneMidi>| {
            midi.map(|midi| (midi.send, midi.channel, midi.root, midi.scale, midi.octaves))
        };
        if notes(before) != notes(self.midi) {
            end(&mut self.note, lane, 0, port);
        }
        if before.map(|midi| midi.send) != self.midi.map(|midi| midi.send) {
            self.gate.rearm();
        }
        self.gate.edit();
        self.controller.route(self.midi.as_ref(), |bytes| port.push(lane, 0, bytes));
    }
}

fn end(note: &mut Option<Note>, lane: usize, frame: usize, port: &mut Port) {
    if let Some(note) = note.take() {
        port.push(lane, frame, note_off(note.channel, note.key));
    }
}
