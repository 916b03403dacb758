//! Everything that one lane sends: its gate, its notes and its controller.

use super::controller::Controller;
use super::gate::{Change, Gate};
use super::harmony::Harmony;
use super::midi::note_off;
use super::port::Port;
use crate::clock::{JITTER_SAMPLES, Timebase};
use crate::lane::{GateSpan, Interruption, LanePlayer};
use crate::math::unit;
use crate::midi_bytes::NOTE_ON;
use crate::settings::{LaneMidi, MidiSend};
use crate::signal::LaneValues;

/// What a [`Sender`] needs to know about its lane for one segment.
pub(crate) struct LaneState<'a> {
    pub now: i64,
    pub values: LaneValues<'a>,
    pub interruption: Interruption,
    /// Whether the lane may start notes and gates. It may while the song plays, or while a key is
    /// held if the lane restarts on notes.
    pub may_sound: bool,
    pub harmony: &'a Harmony,
    /// Whether the lane's gate goes to a CV port.
    pub gate_wanted: bool,
    /// The times at which a moving controller may be sent. There are `midi.max_rate_hz` of them a
    /// second.
    pub ticks: Timebase,
    /// Whether the lane's value changes only by jumps, and no more often than the MIDI rate limit
    /// allows. Each jump can then be sent on its exact sample.
    pub only_jumps: bool,
}

/// A note that has begun and not yet ended. `since` is the sample on which it began.
#[derive(Debug, Clone, Copy)]
struct SoundingNote {
    channel: u8,
    key: u8,
    since: i64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sender {
    /// The lane's MIDI settings, or `None` while the lane is off or the plugin is bypassed.
    midi: Option<LaneMidi>,
    /// The MIDI settings that the lane had in the last segment, kept to find out what has changed.
    /// The outer `Option` is `None` if none of the lane's settings has changed since then.
    midi_before_edit: Option<Option<LaneMidi>>,
    gate: Gate,
    note: Option<SoundingNote>,
    controller: Controller,
    was_high: bool,
}

impl Sender {
    /// Stores the lane's new MIDI settings, which take effect in the next segment. Call this after
    /// a change to any setting that the lane's value or messages depend on.
    pub fn edit(&mut self, midi: Option<LaneMidi>) {
        self.midi_before_edit.get_or_insert(self.midi);
        self.midi = midi;
    }

    /// Call this before the engine's sample count restarts. It marks a sounding note as old, so
    /// that the note is not mistaken for one that has just begun.
    pub fn reset(&mut self) {
        if let Some(note) = &mut self.note {
            note.since = i64::MIN / 2;
        }
    }

    /// Whether the lane sends no MIDI, and has no open gate or change of settings left to deal
    /// with. Its gate may still be needed as CV.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.midi_before_edit.is_none()
            && !self.gate.is_open()
            && self.midi.is_none_or(|midi| midi.send == MidiSend::Off)
    }

    pub fn gate_is_high(&self) -> bool {
        self.was_high
    }

    /// Queues the messages of `lane` on `port`, and writes its gate to `gate_out`, which may be
    /// shorter than the segment. `pitch_of(player, span, frame)` must return the value that picks
    /// the note for the hold of `span`.
    pub fn run(
        &mut self,
        lane: usize,
        state: &LaneState<'_>,
        player: &mut LanePlayer,
        port: &mut Port,
        gate_out: &mut [f32],
        pitch_of: impl Fn(&LanePlayer, &GateSpan, usize) -> f64,
    ) {
        if let Some(before) = self.midi_before_edit.take() {
            self.apply_edit(lane, before, port);
        }
        if std::mem::take(&mut port.refused[lane]) {
            self.controller.retry();
        }
        if state.interruption != Interruption::None {
            self.controller.resend();
        }
        self.controller.run(
            state.values,
            state.now,
            &state.ticks,
            state.only_jumps,
            |frame, bytes| port.push(lane, frame, bytes),
        );

        gate_out.fill(0.0);
        let was_high = std::mem::take(&mut self.was_high);
        let midi = self.midi.filter(|midi| {
            state.may_sound
                && state.harmony.allows(midi)
                && (state.gate_wanted || midi.send == MidiSend::Note)
        });
        // The host may jump back to its loop's start a sample or two after the engine has already
        // done so, which looks like a seek. A note that began in between is set aside in
        // `just_begun`. If the same note is due again, it keeps sounding and no second note-on is
        // sent. Otherwise it is ended below.
        let mut just_begun = None;
        if midi.is_none() || state.interruption != Interruption::None {
            self.gate.rearm();
            just_begun = self.note.take_if(|note| {
                state.interruption == Interruption::Seek
                    && (state.now - note.since) as f64 <= JITTER_SAMPLES + 1.0
            });
            end(&mut self.note, lane, 0, port);
        }
        if let Some(midi) = midi {
            if self.note.is_some_and(|note| !state.harmony.keeps(&midi, note.key)) {
                end(&mut self.note, lane, 0, port);
            }
            let frames = state.values.samples.len();
            self.gate.run(
                player,
                state.now..state.now + frames as i64,
                unit(midi.gate),
                |player, change| match change {
                    Change::Opened { frame, span } if midi.send == MidiSend::Note => {
                        let Some(velocity) = player.velocity(&span, &midi) else { return };
                        let channel = midi.channel.clamp(1, 16) - 1;
                        let key = state.harmony.note(&midi, pitch_of(player, &span, frame));
                        self.note = just_begun.take_if(|note| {
                            frame == 0 && (note.channel, note.key) == (channel, key)
                        });
                        if self.note.is_none() {
                            port.push(lane, frame, [NOTE_ON | channel, key, velocity]);
                            self.note = Some(SoundingNote {
                                channel,
                                key,
                                since: state.now + frame as i64,
                            });
                        }
                    }
                    Change::Opened { .. } => {}
                    Change::Closed { frame } => end(&mut self.note, lane, frame, port),
                    Change::High { frames: high, is_new } => {
                        self.was_high = high.end == frames;
                        // The gate must go low for a sample between two holds. Usually that is the
                        // last sample of the earlier hold. A restart or an edit cannot be foreseen,
                        // so after one, the gate goes low on the first sample of the later hold
                        // instead. After a seek the gate stays high, to match what playing up to
                        // that position would give.
                        let start = high.start.max(usize::from(
                            was_high && is_new && state.interruption != Interruption::Seek,
                        ));
                        gate_out
                            .iter_mut()
                            .take(high.end)
                            .skip(start)
                            .for_each(|sample| *sample = 1.0);
                    }
                },
            );
        }
        end(&mut just_begun, lane, 0, port);
    }

    /// Acts on a change to the lane's settings. `before` is the old MIDI settings. Ends the
    /// sounding note if the channel, the set of notes or the kind of message has changed, and
    /// updates the gate and the controller.
    fn apply_edit(&mut self, lane: usize, before: Option<LaneMidi>, port: &mut Port) {
        let notes = |midi: Option<LaneMidi>| {
            midi.map(|midi| {
                (midi.send, midi.channel, midi.root, midi.scale, midi.octaves, midi.follow)
            })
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

fn end(note: &mut Option<SoundingNote>, lane: usize, frame: usize, port: &mut Port) {
    if let Some(note) = note.take() {
        port.push(lane, frame, note_off(note.channel, note.key));
    }
}
