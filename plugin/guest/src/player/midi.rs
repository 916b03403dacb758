//! Routes MIDI from the engine to the guest, and from both of them to the host.
//!
//! The engine's MIDI is what the lanes send, plus any incoming MIDI that is passed through. It goes
//! to the guest if the guest takes notes. The host then gets what a chain of two plugins would
//! send. If the guest both takes and sends notes, the host gets only the guest's MIDI, because a
//! note that the guest passes through would otherwise sound twice. With any other guest, the host
//! gets the engine's MIDI as well, delayed by the guest's latency. While the guest is bypassed or
//! is being removed, the host gets only the engine's MIDI.
//!
//! Whenever one of these streams is cut off, its notes are ended and its pedals lifted. Times are
//! counted in frames since the player was made.

use std::collections::VecDeque;
use std::ops::Range;

use fermata_dsp::guest::Sounding;
use fermata_dsp::{MidiEvent, MidiOut};

use crate::processor::Call;

/// The most messages that can wait in one queue: enough for 2,048 messages in a block, plus a
/// note-off for each.
const CAPACITY: usize = 4096;

/// Which of the MIDI connections between the engine, the guest and the host are in use.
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

/// MIDI messages that are not due yet, in order of time.
struct Queue {
    waiting: VecDeque<(u64, [u8; 3])>,
    /// The notes and pedals that are still held down by messages already sent from this queue.
    sounding: Sounding,
    /// Whether every sounding note must be ended, so that none hangs. This is set when a message is
    /// lost or the stream is cut off.
    owes_release: bool,
}

impl Queue {
    fn new() -> Self {
        let waiting = VecDeque::with_capacity(CAPACITY);
        Self { waiting, sounding: Sounding::default(), owes_release: false }
    }

    /// Queues a message for `time`, or for the time of the last queued message if that is later, so
    /// that the order is kept. Returns false if the queue was full.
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
    /// The engine's messages. Each waits here until the piece of audio that it falls in is played.
    from_engine: Queue,
    /// The messages for the guest in the current piece of audio, timed from the piece's start.
    to_guest: Vec<MidiEvent>,
    /// The notes and pedals that the guest has been sent and may still hold, and whether they must
    /// now be released.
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

    /// Ends the notes that the guest has sent to the host, and makes the engine's delayed messages
    /// due at once. The engine's notes are not ended here, because the engine ends them itself.
    pub fn reset(&mut self) {
        self.from_guest.queue.cut_off();
        self.past_guest.waiting.iter_mut().for_each(|(time, _)| *time = 0);
    }

    /// Routes the engine's messages that fall within the frames `span`. Returns the messages for
    /// the guest, and the output that collects the MIDI that the guest sends.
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
        // A restarted guest may have missed note-offs while it was inactive, so release its notes.
        let (in_guest, owes_release) = &mut self.in_guest;
        *owes_release |= routes.is_new_guest;

        let to_guest = &mut self.to_guest;
        to_guest.clear();
        if routes.to_guest && *owes_release {
            let mut send = |event| (to_guest.len() < Call::MAX_MIDI).then(|| to_guest.push(event));
            *owes_release = !in_guest.release(0, &mut |event| send(event).is_some());
        }
        // A call takes at most `Call::MAX_MIDI` messages. Any more stay queued for the next call.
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

    /// Sends the host the messages that are due within the frames `span`. `start` is the frame of
    /// the host's block at which `span` begins.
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

/// The offset of `time` from the start of `span`. An overdue message gets the offset 0.
fn timing_in(span: &Range<u64>, time: u64) -> usize {
    time.saturating_sub(span.start) as usize
}

/// Collects the MIDI that the guest sends.
struct FromGuest {
    queue: Queue,
    /// The frames that the guest is playing. The range is empty while the guest's MIDI is to be
    /// discarded.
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
