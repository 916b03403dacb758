//! The MIDI around a guest.
//!
//! The engine's MIDI, which is the lanes' and whatever passes through, goes to the guest if the
//! guest takes notes. What goes on to the host is then what a chain of two plugins would send: if
//! the guest both takes and sends notes, only the guest's MIDI goes on, since otherwise a note that
//! it passes through would sound twice. With any other guest the engine's MIDI goes on as well,
//! delayed by the latency.
//!
//! Whenever one of these streams is cut off, its notes are ended and its pedals lifted. Times are
//! counted in frames since the player was made.

use std::collections::VecDeque;
use std::ops::Range;

use fermata_dsp::guest::Sounding;
use fermata_dsp::{MidiEvent, MidiOut};

use crate::processor::Call;

/// The most messages that can wait in one queue. It holds a flood of 2,048 in a block, with the
/// release of as many notes.
const CAPACITY: usize = 4096;

/// Which streams of MIDI are open.
#[derive(Clone, Copy)]
pub(super) struct Routes {
    /// Whether the guest has not played since it was activated.
    pub is_new_guest: bool,
    pub to_guest: bool,
    pub from_guest: bool,
    /// Whether the engine's MIDI goes on to the host.
    pub past_guest: bool,
}

/// The routes when there is no guest.
impl Default for Routes {
    fn default() -> Self {
        Self { is_new_guest: false, to_guest: false, from_guest: false, past_guest: true }
    }
}

/// Messages that wait for their time, in order of time.
struct Queue {
    waiting: VecDeque<(u64, [u8; 3])>,
    /// What the messages that have left the queue have left sounding.
    sounding: Sounding,
    /// Whether a message has been lost, or the stream cut off. Everything that is sounding is then
    /// ended, so that no note hangs.
    owes_release: bool,
}

impl Queue {
    fn new() -> Self {
        let waiting = VecDeque::with_capacity(CAPACITY);
        Self { waiting, sounding: Sounding::default(), owes_release: false }
    }

    /// Adds a message at `time`, or after the last if that is later. Returns whether it had room.
    fn push(&mut self, time: u64, bytes: [u8; 3]) -> bool {
        let has_room = self.waiting.len() < CAPACITY;
        if has_room {
            let time = self.waiting.back().map_or(time, |(last, _)| time.max(*last));
            self.waiting.push_back((time, bytes));
        }
        has_room
    }

    fn push_or_lose(&mut self, time: u64, bytes: [u8; 3]) {
        self.owes_release |= !self.push(time, bytes);
    }

    /// The time of the first message, if it is due before `end`.
    fn due(&self, end: u64) -> Option<u64> {
        self.waiting.front().map(|(time, _)| *time).filter(|time| *time < end)
    }

    /// Takes the first message out of the queue, and sends it at `timing`.
    fn send_first(&mut self, timing: usize, out: &mut dyn MidiOut) {
        let Some((_, bytes)) = self.waiting.pop_front() else { return };
        match out.send(MidiEvent { timing, bytes }) {
            true => self.sounding.record(bytes),
            false => self.owes_release = true,
        }
    }

    fn cut_off(&mut self) {
        self.waiting.clear();
        self.owes_release = true;
    }

    fn release_if_owed(&mut self, timing: usize, out: &mut dyn MidiOut) {
        if self.owes_release {
            self.owes_release = !self.sounding.release(timing, out);
        }
    }
}

pub(super) struct Midi {
    /// The engine's messages, until the piece in which they fall.
    from_engine: Queue,
    /// The messages of the current piece for the guest, timed from the piece's start.
    to_guest: Vec<MidiEvent>,
    /// What the guest has been sent and may still be sounding, and whether to end that.
    in_guest: (Sounding, bool),
    from_guest: FromGuest,
    past_guest: Queue,
    routes: Routes,
}

impl Midi {
    pub fn new() -> Self {
        Self {
            from_engine: Queue::new(),
            to_guest: Vec::with_capacity(Call::MAX_MIDI),
            in_guest: Default::default(),
            from_guest: FromGuest { queue: Queue::new(), span: 0..0 },
            past_guest: Queue::new(),
            routes: Routes::default(),
        }
    }

    /// Takes one of the engine's messages, and returns whether there was room for it.
    pub fn receive(&mut self, time: u64, bytes: [u8; 3]) -> bool {
        self.from_engine.push(time, bytes)
    }

    /// Ends the guest's notes, and stops holding back what is delayed. The engine ends its own.
    pub fn reset(&mut self) {
        self.from_guest.queue.cut_off();
        self.past_guest.waiting.iter_mut().for_each(|(time, _)| *time = 0);
    }

    /// Routes the engine's messages for the piece that covers `span`. Returns those for the guest,
    /// and the place for the guest's own.
    pub fn route(
        &mut self,
        routes: Routes,
        span: &Range<u64>,
        latency: usize,
    ) -> (&[MidiEvent], &mut dyn MidiOut) {
        let before = std::mem::replace(&mut self.routes, routes);
        if before.past_guest && !routes.past_guest {
            self.past_guest.cut_off();
        }
        if before.from_guest && (routes.is_new_guest || !routes.from_guest) {
            self.from_guest.queue.cut_off();
        }
        // A guest that was restarted may still hold notes whose ends it missed meanwhile.
        let (in_guest, owes_release) = &mut self.in_guest;
        *owes_release |= routes.is_new_guest;

        let to_guest = &mut self.to_guest;
        to_guest.clear();
        if routes.to_guest && *owes_release {
            let mut send = |event| (to_guest.len() < Call::MAX_MIDI).then(|| to_guest.push(event));
            *owes_release = !in_guest.release(0, &mut |event| send(event).is_some());
        }
        // Messages past the guest's limit stay in the queue for the next piece.
        while to_guest.len() < Call::MAX_MIDI
            && let Some((time, bytes)) =
                self.from_engine.waiting.pop_front_if(|(time, _)| *time < span.end)
        {
            if routes.to_guest {
                in_guest.record(bytes);
                to_guest.push(MidiEvent { timing: timing_in(span, time), bytes });
            }
            if routes.past_guest {
                self.past_guest.push_or_lose(time + latency as u64, bytes);
            }
        }
        self.from_guest.span = if routes.from_guest { span.clone() } else { 0..0 };
        (&self.to_guest, &mut self.from_guest)
    }

    /// Sends the host what is due within `span`, which begins at the frame `start` of its block.
    pub fn send_due(&mut self, span: &Range<u64>, start: usize, out: &mut dyn MidiOut) {
        let mut queues = [&mut self.past_guest, &mut self.from_guest.queue];
        queues.iter_mut().for_each(|queue| queue.release_if_owed(start, out));
        loop {
            let due = queues.iter_mut().filter_map(|queue| Some((queue.due(span.end)?, queue)));
            let Some((time, queue)) = due.min_by_key(|(time, _)| *time) else { return };
            queue.send_first(start + timing_in(span, time), out);
        }
    }
}

/// The frame of `span` at which a message for `time` is played. A late one goes at the start.
fn timing_in(span: &Range<u64>, time: u64) -> usize {
    time.saturating_sub(span.start) as usize
}

/// Collects the MIDI that the guest sends.
struct FromGuest {
    queue: Queue,
    /// The piece being played. It is empty while the guest's MIDI is not wanted.
    span: Range<u64>,
}

impl MidiOut for FromGuest {
    fn send(&mut self, event: MidiEvent) -> bool {
        if !self.span.is_empty() {
            let time = self.span.start.saturating_add(event.timing as u64).min(self.span.end - 1);
            self.queue.push_or_lose(time, event.bytes);
        }
        true
    }
}
