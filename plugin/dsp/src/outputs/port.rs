//! The MIDI output. It merges the lanes' messages with those passing through, in order of time, and
//! makes sure that every note that begins also ends.
//!
//! The host may refuse a message when its buffer is full. A refused note-off, or a refused message
//! that returns a pedal, bend or pressure to rest, is kept as *pending* and tried again later.

use std::ops::Range;

use super::midi::{Meaning, MidiEvent, MidiOut, RESTS, note_off, rest_of};
use crate::LANES;
use crate::midi_bytes::{CHANNEL_MASK, KEY_PRESSURE, KIND_MASK, NOTE_OFF, NOTE_ON, PEDALS};
use crate::signal::MAX_FRAMES;

/// The size of the message queue, which is enough for the longest segment. A lane sends at most two
/// messages a sample, and a few more when its settings change.
const CAPACITY: usize = LANES * (2 * MAX_FRAMES + 8);

/// The order of the messages on one sample. Note-offs come first, in case another lane begins the
/// same note. Note-ons come last, after the controllers that shape them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    NoteOff,
    Control,
    NoteOn,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    frame: u16,
    rank: Rank,
    lane: u8,
    serial: u16,
    bytes: [u8; 3],
}

/// A count for each of the 128 keys on each of the 16 MIDI channels.
type Counts = [[u8; 128]; 16];
/// For each MIDI channel, a flag for each pedal, the bend and the pressure, in the order of
/// [`RESTS`].
type Rests = [[bool; RESTS.len()]; 16];

#[derive(Debug)]
pub(crate) struct Port {
    queue: Vec<Queued>,
    /// For each lane, whether the output accepted its latest note-on, so that a note-off must
    /// follow.
    began: [bool; LANES],
    /// For each channel and key, how many incoming notes have been passed to the output and have
    /// not yet ended.
    passing: Counts,
    /// Which pedals, pitch bends and pressures have been left away from their resting values by
    /// incoming messages that were passed to the output.
    displaced: Rests,
    /// The note-offs that are still to be sent, usually because the output refused them.
    pending: Counts,
    /// Which pedals, pitch bends and pressures are still waiting for the message that resets them
    /// (see [`RESTS`]).
    pending_rests: Rests,
    has_pending: bool,
    /// For each lane, whether it must send its controller value again, as when the output refused
    /// the last one.
    pub refused: [bool; LANES],
    /// For each lane, how many of its messages the output has accepted. The count wraps around.
    pub sent: [u32; LANES],
    /// The keys that play scenes, whose messages are not passed on.
    pub scene_keys: Range<usize>,
}

impl Port {
    pub fn new() -> Self {
        Self {
            queue: Vec::with_capacity(CAPACITY),
            began: [false; LANES],
            passing: [[0; 128]; 16],
            displaced: Rests::default(),
            pending: [[0; 128]; 16],
            pending_rests: Rests::default(),
            has_pending: false,
            refused: [false; LANES],
            sent: [0; LANES],
            scene_keys: 0..0,
        }
    }

    /// Whether `message` is about one of the keys that play scenes.
    pub fn is_for_scenes(&self, [status, key, _]: [u8; 3]) -> bool {
        matches!(status & KIND_MASK, NOTE_ON | NOTE_OFF | KEY_PRESSURE)
            && self.scene_keys.contains(&key.into())
    }

    /// Queues a message from `lane` at `frame` of the current segment.
    pub(super) fn push(&mut self, lane: usize, frame: usize, bytes: [u8; 3]) {
        let rank = match Meaning::of(bytes) {
            Meaning::NoteOff { .. } => Rank::NoteOff,
            Meaning::NoteOn { .. } => Rank::NoteOn,
            _ => Rank::Control,
        };
        if self.queue.len() < CAPACITY {
            self.queue.push(Queued {
                frame: frame as u16,
                rank,
                lane: lane as u8,
                serial: self.queue.len() as u16,
                bytes,
            });
        }
    }

    /// Queues messages to end every incoming note that was passed to the output and is still
    /// sounding, and to reset every pedal, bend and pressure that was passed on. Call this when the
    /// real releases may never arrive.
    pub fn release_passing(&mut self) {
        self.queue_rests(0);
        for (pending, passing) in
            self.pending.as_flattened_mut().iter_mut().zip(self.passing.as_flattened_mut())
        {
            self.has_pending |= *passing > 0;
            *pending = pending.saturating_add(std::mem::take(passing));
        }
    }

    /// Call this when MIDI thru is turned off. It queues a reset of any pitch bend or pressure that
    /// was passed to the output, because the user's wheel may never come back to its exact centre.
    /// Notes and pedals are left alone, since their releases still get through.
    pub fn close_thru(&mut self) {
        self.queue_rests(PEDALS.len());
    }

    /// Queues a reset of each pedal, bend or pressure that incoming MIDI, passed to the output, has
    /// left away from its resting value. The controls before index `first` in [`RESTS`] are
    /// skipped.
    fn queue_rests(&mut self, first: usize) {
        for (pending, displaced) in self.pending_rests.iter_mut().zip(&mut self.displaced) {
            for (pending, displaced) in pending.iter_mut().zip(displaced).skip(first) {
                if std::mem::take(displaced) {
                    // The reset may overwrite a controller that a lane also sends, so make every
                    // lane send its value again.
                    (*pending, self.has_pending, self.refused) = (true, true, [true; LANES]);
                }
            }
        }
    }

    /// Tries to send the note-offs and control resets that are still waiting, at frame `timing` of
    /// the block. Call this before sending anything else at or after that frame.
    #[inline]
    pub fn send_pending(&mut self, timing: usize, out: &mut dyn MidiOut) {
        if self.has_pending {
            self.retry_pending(timing, out);
        }
    }

    #[cold]
    fn retry_pending(&mut self, timing: usize, out: &mut dyn MidiOut) {
        self.has_pending = !(0..16)
            .all(|channel| (0..128).all(|key| self.send_pending_offs(channel, key, timing, out)));
        for (channel, pending) in (0..).zip(self.pending_rests) {
            for ([status, first, second], _) in
                RESTS.into_iter().zip(pending).filter(|(_, pending)| *pending)
            {
                self.send(MidiEvent { timing, bytes: [status | channel, first, second] }, out);
            }
        }
    }

    /// Sends the lanes' queued messages, merged in order of time with the `incoming` messages that
    /// are let through. `start` and `last` are the segment's first and last frames within the
    /// block.
    #[inline]
    pub fn flush(
        &mut self,
        start: usize,
        last: usize,
        incoming: &[MidiEvent],
        thru: bool,
        out: &mut dyn MidiOut,
    ) {
        if !self.queue.is_empty() || !incoming.is_empty() {
            self.merge(start, last, incoming, thru, out);
        }
    }

    #[inline(never)]
    fn merge(
        &mut self,
        start: usize,
        last: usize,
        incoming: &[MidiEvent],
        thru: bool,
        out: &mut dyn MidiOut,
    ) {
        self.queue.sort_unstable();
        let (mut next, mut timing) = (0, start);
        for event in incoming {
            timing = event.timing.clamp(timing, last);
            next = self.send_queued(next, start, timing, out);
            self.pass(
                MidiEvent { timing, ..*event },
                thru && !self.is_for_scenes(event.bytes),
                out,
            );
        }
        self.send_queued(next, start, usize::MAX, out);
        self.queue.clear();
    }

    /// Sends the lanes' queued messages, starting at index `next`, and stopping at the first that
    /// is due at frame `before` of the block or later. Returns that message's index. A note-off is
    /// skipped if the output refused its note-on.
    fn send_queued(
        &mut self,
        mut next: usize,
        start: usize,
        before: usize,
        out: &mut dyn MidiOut,
    ) -> usize {
        while let Some(queued) =
            self.queue.get(next).filter(|queued| start + usize::from(queued.frame) < before)
        {
            let (lane, rank) = (usize::from(queued.lane), queued.rank);
            let event =
                MidiEvent { timing: start + usize::from(queued.frame), bytes: queued.bytes };
            next += 1;
            if rank == Rank::NoteOff && !std::mem::take(&mut self.began[lane]) {
                continue;
            }
            let sent = self.send(event, out);
            self.sent[lane] = self.sent[lane].wrapping_add(sent.into());
            self.began[lane] |= sent && rank == Rank::NoteOn;
            self.refused[lane] |= !sent && rank == Rank::Control;
        }
        next
    }

    /// Passes an incoming message on. With `thru` off, a message gets through only if it releases a
    /// note or a control that passed through earlier.
    fn pass(&mut self, event: MidiEvent, thru: bool, out: &mut dyn MidiOut) {
        let meaning = Meaning::of(event.bytes);
        let (channel, rest) = (usize::from(event.bytes[0] & CHANNEL_MASK), rest_of(event.bytes));
        let ends_something = match meaning {
            Meaning::NoteOff { channel, key } => self.passing[channel][key] > 0,
            Meaning::AllOff { channel } => self.passing[channel] != [0; 128],
            Meaning::NoteOn { .. } => false,
            Meaning::Other => {
                rest.is_some_and(|(kind, rests)| rests && self.displaced[channel][kind])
            }
        };
        if !thru && !ends_something {
            return;
        }
        match (meaning, self.send(event, out)) {
            (Meaning::NoteOn { channel, key }, true) => {
                self.passing[channel][key] = self.passing[channel][key].saturating_add(1)
            }
            (Meaning::NoteOff { channel, key }, _) => {
                self.passing[channel][key] = self.passing[channel][key].saturating_sub(1)
            }
            (Meaning::AllOff { channel }, true) => self.passing[channel] = [0; 128],
            (Meaning::AllOff { .. }, false) => self.release_passing(),
            (Meaning::Other, sent) => {
                if let Some((kind, rests)) = rest.filter(|&(_, rests)| sent || rests) {
                    self.displaced[channel][kind] = !rests;
                }
            }
            _ => {}
        }
    }

    /// Sends one message, and returns whether the output accepted it. A note-on is dropped if a
    /// note-off for its key is pending and still cannot be sent, because that note-off would later
    /// cut the new note short.
    fn send(&mut self, event: MidiEvent, out: &mut dyn MidiOut) -> bool {
        match Meaning::of(event.bytes) {
            Meaning::NoteOn { channel, key } => {
                self.send_pending_offs(channel, key, event.timing, out) && out.send(event)
            }
            Meaning::NoteOff { channel, key } => {
                let sent = out.send(event);
                self.pending[channel][key] =
                    self.pending[channel][key].saturating_add((!sent).into());
                self.has_pending |= !sent;
                sent
            }
            _ => {
                let sent = out.send(event);
                if let Some((kind, rests)) =
                    rest_of(event.bytes).filter(|&(_, rests)| sent || rests)
                {
                    self.pending_rests[usize::from(event.bytes[0] & CHANNEL_MASK)][kind] =
                        rests && !sent;
                    self.has_pending |= !sent;
                }
                sent
            }
        }
    }

    /// Sends the pending note-offs for one key, and returns whether the output accepted them all.
    fn send_pending_offs(
        &mut self,
        channel: usize,
        key: usize,
        timing: usize,
        out: &mut dyn MidiOut,
    ) -> bool {
        let pending = &mut self.pending[channel][key];
        while *pending > 0
            && out.send(MidiEvent { timing, bytes: note_off(channel as u8, key as u8) })
        {
            *pending -= 1;
        }
        *pending == 0
    }
}
