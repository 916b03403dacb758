//! The whole signal path, run by one call for each block.
//!
//! The output must not depend on how the host divides the audio into blocks. So the engine cuts
//! each block into segments, and runs the lanes, the outputs and the effects over each in turn. A
//! segment is never longer than the engine's buffers. It also ends where:
//!
//! - the host's loop jumps back to its start
//! - a lane with `follow_bars` skips ahead in its pattern, at a bar line
//! - the next analysis of the input audio is due
//! - an effect that is no longer needed is due to stop
//! - a scene's weight changes, unless it does so in a ramp that moves only the effects
//! - a MIDI event arrives, if any lane follows notes or keys play the scenes
//!
//! | File | Job |
//! |---|---|
//! | `block` | The buffers that the caller passes in |
//! | `changes` | Passes a change of settings on to the parts |
//! | `director` | Works out the scenes' weights as the song plays |
//! | `effect_ramps` | Plays a ramp that moves only the effects |
//! | `parts` | The engine's state |
//! | `pieces` | The signal path over one segment, with a guest in it |
//! | `segment` | The signal path over one segment |
//! | `snapshot` | What a display needs to know |

mod block;
mod changes;
mod director;
mod effect_ramps;
mod parts;
mod pieces;
mod segment;
mod snapshot;

use std::ops::Range;

pub use block::{Block, CvOut};
pub use snapshot::{LaneSnapshot, Snapshot};

use changes::passes_midi;
use parts::Parts;

use crate::effects::KNOB_COUNT;
use crate::guest::GuestPort;
use crate::outputs::Sender;
use crate::played_action::PlayedAction;
use crate::{Bars, LANES, MidiEvent, MidiOut, Settings, Transport};

/// The lanes, the effects, MIDI and CV. The plugins, the standalone and the renderer all run this
/// engine.
///
/// Only [`new`](Self::new) allocates, and no other method locks, blocks or panics. However a stream
/// is split into blocks, the output is the same to the bit. The output contains no subnormal
/// samples.
///
/// ```
/// use fermata_dsp::{Block, Engine, Settings, Transport};
///
/// let mut engine = Engine::new(48_000.0, &Settings::default());
/// let (mut left, mut right) = ([0.5; 64], [0.5; 64]);
/// let transport = Transport::rolling(0, 48_000.0, 120.0);
/// engine.process(&transport, Block::new(&mut [&mut left, &mut right]), &[], &mut |_| true);
/// assert!(left[0] < 0.5, "the default low-pass rounds off the step");
/// ```
#[derive(Debug)]
pub struct Engine(Box<Parts>);

impl Engine {
    /// Creates an engine for blocks of any size. The sample rate is clamped to between 1 kHz and
    /// 1.536 MHz.
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        Self(Parts::new(sample_rate, settings))
    }

    /// Applies new settings from the next sample on.
    pub fn set(&mut self, settings: &Settings) {
        self.0.set(settings);
    }

    /// Limits the lanes' work in the next block, which has `frames` frames and is played live. Call
    /// this before anything else in every live block. A lane that needs more work than it is given is
    /// late: it keeps its last value and starts no notes until it has caught up.
    #[doc(hidden)]
    #[inline]
    pub fn limit_work(&mut self, frames: usize) {
        let modulator = &mut self.0.modulator;
        modulator.players.limit_work(frames, modulator.playhead.sample_rate);
    }

    /// Removes the limit that [`limit_work`](Self::limit_work) set, for a bounce. A new engine has
    /// no limit.
    #[doc(hidden)]
    pub fn lift_limit(&mut self) {
        self.0.modulator.players.lift_limit();
    }

    /// Tells the engine the song's meter and where its bar lines fall. They apply until this is
    /// called again.
    #[inline]
    pub fn set_bars(&mut self, bars: Bars) {
        if std::mem::replace(&mut self.0.bars, bars) != bars {
            self.0.modulator.set_bars(bars);
            self.0.director.hurry();
        }
    }

    /// Clears the stored audio, the song position and the record of which MIDI keys are held. Call
    /// this after a gap in processing. Notes that are sounding end in the next block.
    pub fn reset(&mut self) {
        let parts = &mut *self.0;
        parts.fresh = true;
        parts.modulator.reset();
        parts.director.keys.release();
        parts.director.hurry();
        parts.listener.reset();
        parts.effects.reset(&parts.settings);
        (parts.keyboard, parts.harmony) = Default::default();
        parts.port.release_passing();
        parts.senders.iter_mut().for_each(Sender::reset);
        parts.route([true; LANES]);
    }

    /// Processes one block. `midi_in` should be sorted by time. An event past the end of the block
    /// is treated as if it were on the last sample.
    pub fn process(
        &mut self,
        transport: &Transport,
        mut block: Block<'_, '_>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let frames = 0..block.frames();
        self.process_part(Some(transport), &mut block, frames, midi_in, midi_out);
    }

    /// Processes only some `frames` of a block, so that [`set`](Self::set) can be called between
    /// two parts of the block.
    ///
    /// `transport` is what the host reports at the first of those frames. If it is `None`, the song
    /// goes on as before. All MIDI is timed from the start of the whole block, and `midi_in` must
    /// hold only the events of this part.
    pub fn process_part(
        &mut self,
        transport: Option<&Transport>,
        block: &mut Block<'_, '_>,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        self.process_to(Output::Midi(midi_out), transport, block, frames, midi_in);
    }

    /// Like [`process_part`](Self::process_part), with a guest in the signal path.
    #[doc(hidden)]
    pub fn process_with_guest(
        &mut self,
        transport: Option<&Transport>,
        block: &mut Block<'_, '_>,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
        guest: &mut dyn GuestPort,
    ) {
        self.process_to(Output::Guest(guest), transport, block, frames, midi_in);
    }

    #[inline(always)]
    fn process_to(
        &mut self,
        mut output: Output<'_>,
        transport: Option<&Transport>,
        block: &mut Block<'_, '_>,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
    ) {
        let parts = &mut *self.0;
        let (mut start, stop) = (frames.start, frames.end.min(block.frames()));
        let thru = passes_midi(&parts.settings);
        parts.port.send_pending(start, output.midi());
        if start >= stop {
            parts.director.receive(midi_in);
            parts.receive_notes(midi_in);
            return parts.port.flush(start, start, midi_in, thru, output.midi());
        }
        if let Some(transport) = transport {
            parts.modulator.follow(transport);
        }
        parts.has_sidechain = !block.sidechain[0].is_empty();
        parts.fresh = false;

        let count_before = |events: &[MidiEvent], end: usize| {
            events.iter().take_while(|event| event.timing.min(stop - 1) < end).count()
        };
        let mut incoming = midi_in;
        while start < stop {
            let mut end = stop;
            if parts.director.is_active {
                let room = parts.follow_scenes(&incoming[..count_before(incoming, start + 1)]);
                end = end.min(start.saturating_add(room));
            }
            end = start + parts.room().min(end - start);
            if let (true, Some(next)) =
                (parts.follows_notes, incoming.get(count_before(incoming, start + 1)))
            {
                end = end.min(next.timing.min(stop - 1));
            }
            let (now, later) = incoming.split_at(count_before(incoming, end));
            parts.receive_notes(now);
            parts.director.plan_glides(&parts.modulator.playhead, end - start);
            match &mut output {
                Output::Midi(midi_out) => {
                    parts.play(block, start..end);
                    parts.port.flush(start, end - 1, now, thru, *midi_out);
                }
                Output::Guest(guest) => {
                    parts.play_with_guest(block, start..end, (now, thru), *guest);
                }
            }
            (start, incoming) = (end, later);
        }
    }

    /// Has the engine keep what a plot shows of each block, for blocks of up to `frames` frames.
    /// This allocates, and is only for rendering.
    #[doc(hidden)]
    pub fn attach_tap(&mut self, frames: usize) {
        self.0.tapped_values.fill(vec![0.0; frames]);
        self.0.effects.played_actions().for_each(|list| list.reserve(frames));
    }

    /// The values of `lane` from the start of the last block, from 0 to 1 whatever its `cv` setting.
    /// They need [a tap](Self::attach_tap), and a block that has a buffer for the lane's CV.
    #[doc(hidden)]
    pub fn tapped_values(&self, lane: usize) -> &[f32] {
        &self.0.tapped_values[lane]
    }

    /// Takes the time actions that have been played since the last call, earliest first. They need
    /// [a tap](Self::attach_tap), which has room for those of one block.
    #[doc(hidden)]
    pub fn take_played_actions(&mut self) -> impl Iterator<Item = PlayedAction> {
        self.0.effects.played_actions().flat_map(|list| list.drain(..))
    }

    /// The engine's state after the last block, for a display.
    pub fn snapshot(&self) -> Snapshot {
        let parts = &*self.0;
        let playhead = &parts.modulator.playhead;
        let mut travels = [0.0; KNOB_COUNT];
        parts.effects.travels(parts.last_values, &mut travels);
        Snapshot {
            playing: playhead.playing,
            tempo: playhead.tempo,
            sample_rate: playhead.sample_rate,
            beats: playhead.beats.at(playhead.now),
            seconds: playhead.samples.at(playhead.now) / playhead.sample_rate,
            bars: parts.bars,
            cycle: playhead.cycle.filter(|_| playhead.wraps_at.is_some()),
            cursor: playhead.cursor,
            has_sidechain: parts.has_sidechain,
            scene_weights: parts.director.weights,
            scene_keys: parts.director.keys.playing,
            lanes: std::array::from_fn(|lane| LaneSnapshot {
                steps: parts.modulator.players.clock(lane).elapsed.at(playhead.now),
                value: if parts.settings.lanes[lane].on { parts.last_values[lane] } else { 0.0 },
                gate: parts.senders[lane].gate_is_high(),
                midi_sent: parts.port.sent[lane],
                feature: parts.listener.feature(lane),
                hit_peak: parts.listener.hit_peak(lane),
                is_late: parts.modulator.players.is_late(lane),
                is_too_heavy: parts.modulator.players.is_too_heavy(lane),
            }),
            ..Snapshot::with_travels(travels)
        }
    }
}

/// Where the engine's MIDI goes: straight out, or to a guest.
enum Output<'a> {
    Midi(&'a mut dyn MidiOut),
    Guest(&'a mut dyn GuestPort),
}

impl Output<'_> {
    #[inline(always)]
    fn midi(&mut self) -> &mut dyn MidiOut {
        match self {
            Self::Midi(midi_out) => *midi_out,
            Self::Guest(guest) => *guest,
        }
    }
}
