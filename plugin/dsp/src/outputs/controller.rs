//! A lane's value as a stream of controller, bend or pressure messages.

use crate::clock::Timebase;
use crate::math::{floor, round_to_i32};
use crate::midi_bytes::{BEND, CONTROL, DATA_MASK, PEDALS, PRESSURE};
use crate::settings::{LaneMidi, MidiSend};
use crate::signal::LaneValues;

/// Where a lane's values go.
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
            // MIDI pairs only 0 to 31. For 70 to 87 the number 32 above is unassigned, and so
            // harmless. For the rest it could press a pedal or stop every note.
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

    /// The level to leave behind. A synth left bent would stay out of tune, and one left with a
    /// pedal down would drone on. A knob can stay put.
    fn rest(self) -> Option<i32> {
        match self {
            Self::Bend { .. } => Some(self.level(0.5)),
            Self::Pressure { .. } => Some(0),
            Self::Coarse { cc, .. } if PEDALS.contains(&cc) => Some(0),
            Self::Coarse { .. } | Self::Fine { .. } => None,
        }
    }
}

/// Sends changes only. A jump goes out on its own sample; a moving value on a grid, which caps it.
#[derive(Debug, Clone, Default)]
pub(super) struct Controller {
    route: Option<Route>,
    sent: Option<i32>,
    /// Whether the present value is to be sent at once, changed or not.
    resend: bool,
    /// Whether even a jump waits for the grid: automation would otherwise get round the cap.
    waiting: bool,
}

impl Controller {
    /// Heads wherever `midi` says, or nowhere, and puts what it leaves to rest.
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

    /// The last value did not get out, so the next tick sends one in any case.
    pub fn retry(&mut self) {
        (self.sent, self.waiting) = (None, true);
    }

    /// Sends `values`, which begin at sample `now`. `ticks` counts the grid; `only_jumps` says that
    /// the values change rarely enough to do without it.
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
        let (frames, mut frame) = (values.samples.len(), 0);
        while frame < frames {
            if self.waiting || !only_jumps {
                let tick = floor(ticks.reached(now + frame as i64 - 1)) + 1;
                frame = ((ticks.first_sample(tick as f64) - now).min(frames as i64) as usize)
                    .max(frame);
                if frame == frames {
                    break;
                }
                self.waiting = false;
            }
            self.offer(route, values, frame, &mut send);
            frame += 1;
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
