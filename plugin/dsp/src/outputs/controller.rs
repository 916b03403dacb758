//! A lane's value as a stream of controller, bend or pressure messages.

use crate::clock::Timebase;
use crate::math::{floor, round_to_i32};
use crate::midi_bytes::{BEND, CONTROL, DATA_MASK, PEDALS, PRESSURE};
use crate::settings::{LaneMidi, MidiSend};
use crate::signal::LaneValues;

/// The kind of message that carries a lane's values, with its channel and controller number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Route {
    Coarse { channel: u8, cc: u8 },
    Fine { channel: u8, cc: u8 },
    Bend { channel: u8 },
    Pressure { channel: u8 },
}

impl Route {
    fn new(midi: &LaneMidi) -> Option<Self> {
        let (channel, cc) = (midi.channel.clamp(1, 16) - 1, midi.cc.min(119));
        match midi.send {
            // The low 7 bits of a 14-bit value go to controller `cc + 32`. MIDI defines this only
            // for a `cc` from 0 to 31. For 70 to 87, `cc + 32` is unassigned, so it is harmless.
            // For any other `cc` it could press a pedal or stop every note, so only a 7-bit value
            // is sent.
            MidiSend::Cc14 if matches!(cc, 0..32 | 70..88) => Some(Self::Fine { channel, cc }),
            MidiSend::Cc | MidiSend::Cc14 => Some(Self::Coarse { channel, cc }),
            MidiSend::Bend => Some(Self::Bend { channel }),
            MidiSend::Pressure => Some(Self::Pressure { channel }),
            MidiSend::Off | MidiSend::Note => None,
        }
    }

    fn level(self, value: f32) -> i32 {
        let top =
            if matches!(self, Self::Fine { .. } | Self::Bend { .. }) { 16_383.0 } else { 127.0 };
        round_to_i32(value * top)
    }

    fn send(self, level: i32, send: &mut impl FnMut([u8; 3])) {
        let (high, low) = ((level >> 7) as u8, level as u8 & DATA_MASK);
        match self {
            Self::Coarse { channel, cc } => send([CONTROL | channel, cc, low]),
            Self::Fine { channel, cc } => {
                send([CONTROL | channel, cc, high]);
                send([CONTROL | channel, cc + 32, low]);
            }
            Self::Bend { channel } => send([BEND | channel, low, high]),
            Self::Pressure { channel } => send([PRESSURE | channel, low, 0]),
        }
    }

    /// The value that resets this control when the lane stops sending it, or `None` if the control
    /// can keep its last value. A synth left with a pitch bend would stay out of tune, and one left
    /// with a pedal down would drone on. Pressure is reset too.
    fn rest(self) -> Option<i32> {
        match self {
            Self::Bend { .. } => Some(self.level(0.5)),
            Self::Pressure { .. } => Some(0),
            Self::Coarse { cc, .. } if PEDALS.contains(&cc) => Some(0),
            Self::Coarse { .. } | Self::Fine { .. } => None,
        }
    }
}

/// Sends a lane's value whenever it changes. To limit the rate of messages, a value is normally
/// sent only on a grid of *ticks*. If the lane only jumps, and no faster than the ticks come, each
/// jump is sent on its exact sample instead.
#[derive(Debug, Clone, Default)]
pub(super) struct Controller {
    route: Option<Route>,
    sent: Option<i32>,
    /// Whether to send the current value immediately, even if it has not changed.
    resend: bool,
    /// Whether the next message must wait for the rate limit's next tick, even in a lane whose
    /// jumps are normally sent at once. A [`retry`](Self::retry) sets this. So does a change of
    /// settings, since automation could otherwise exceed the rate limit.
    waiting: bool,
}

impl Controller {
    /// Switches to the kind of message, the channel and the controller that `midi` asks for, or to
    /// none. If that is a change, and the old control must not be left where it is (a bend or a
    /// pedal, say), a message that resets it is passed to `send`.
    pub fn route(&mut self, midi: Option<&LaneMidi>, mut send: impl FnMut([u8; 3])) {
        let route = midi.and_then(Route::new);
        if route == self.route {
            self.waiting = true;
            return;
        }
        if let Some((old, rest)) = self.route.and_then(|old| Some((old, old.rest()?))) {
            old.send(rest, &mut send);
        }
        *self = Self { route, sent: None, resend: true, waiting: false };
    }

    pub fn resend(&mut self) {
        (self.resend, self.waiting) = (true, false);
    }

    /// Call this when the output has refused the last value. The value is then sent at the next
    /// time that the rate limit allows, even if it has not changed.
    pub fn retry(&mut self) {
        (self.sent, self.waiting) = (None, true);
    }

    /// Sends a message when the lane's `values`, which begin at sample `now`, have changed. To
    /// limit the rate of messages, it looks for a change only at the times in `ticks`. If
    /// `only_jumps`, the values change so rarely that each change can be sent on its exact sample.
    pub fn run(
        &mut self,
        values: LaneValues<'_>,
        now: i64,
        ticks: &Timebase,
        only_jumps: bool,
        mut send: impl FnMut(usize, [u8; 3]),
    ) {
        let Some(route) = self.route else { return };
        if std::mem::take(&mut self.resend) {
            self.sent = None;
            self.offer(route, values, 0, &mut send);
        }
        if values.steady && !self.waiting && self.sent == Some(route.level(values.samples[0])) {
            return;
        }
        let frames = values.samples.len();
        let mut tick_frames = (floor(ticks.reached(now - 1)) + 1..)
            .map(|tick| (ticks.first_sample(tick as f64) - now).max(0) as usize)
            .take_while(|&frame| frame < frames);
        let first = if self.waiting || !only_jumps { tick_frames.next() } else { Some(0) };
        let Some(first) = first else { return };
        self.waiting = false;
        self.offer(route, values, first, &mut send);
        if only_jumps {
            (first + 1..frames).for_each(|frame| self.offer(route, values, frame, &mut send));
        } else {
            tick_frames.for_each(|frame| self.offer(route, values, frame, &mut send));
        }
    }

    #[inline]
    fn offer(
        &mut self,
        route: Route,
        values: LaneValues<'_>,
        frame: usize,
        send: &mut impl FnMut(usize, [u8; 3]),
    ) {
        let level = route.level(values.samples[frame]);
        if self.sent.replace(level) != Some(level) {
            route.send(level, &mut |bytes| send(frame, bytes));
        }
    }
}
