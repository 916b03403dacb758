//! Opens once for each hold, however the playhead gets there.

use std::ops::Range;

use crate::clock::JITTER_SAMPLES;
use crate::lane::{GateSpan, LanePlayer};

/// What a gate did, at a frame of the present segment.
#[derive(Debug, Clone)]
pub(super) enum Change {
    Opened {
        frame: usize,
        span: GateSpan,
    },
    Closed {
        frame: usize,
    },
    /// Its voltage is high over these frames, at the first of which it opened if it `is_new`.
    High {
        frames: Range<usize>,
        is_new: bool,
    },
}

#[derive(Debug, Clone, Default)]
pub(super) struct Gate {
    /// The present hold, with the player's revision when it was found.
    span: Option<(GateSpan, u32)>,
    /// The first step of the latest hold that it opened for, and which stroke of it. When the clock
    /// slips back by a sample or two, this keeps that from sounding twice.
    fired: Option<(i64, u8)>,
    open: bool,
    /// Whether the holds may have been renumbered, so that `fired` says nothing of their order.
    edited: bool,
    /// Whether the playhead has just landed.
    landed: bool,
}

impl Gate {
    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn edit(&mut self) {
        (self.span, self.edited) = (None, true);
    }

    /// Closes without reporting it, and will open for the present hold even if it already has.
    pub fn rearm(&mut self) {
        *self = Self { landed: true, ..Self::default() };
    }

    /// Reports what happens over `samples`, with the gate open for `part` of each hold.
    pub fn run(
        &mut self,
        player: &mut LanePlayer,
        samples: Range<i64>,
        part: f64,
        mut report: impl FnMut(&mut LanePlayer, Change),
    ) {
        let frame = |sample: i64| (sample - samples.start) as usize;
        let mut sample = samples.start;
        while sample < samples.end {
            let span = self.span_at(player, sample, part);
            let name = Some((span.step, span.stroke.0));
            if std::mem::take(&mut self.edited) && self.fired != name {
                self.fired = None;
            }
            let (is_new, is_current) = (self.fired < name, self.fired == name);
            if self.open && (is_new || is_current && sample >= span.closes) {
                self.open = false;
                report(player, Change::Closed { frame: frame(sample) });
            }
            // A host that lands a sample short of a loop's start wants no note of the hold before.
            let is_tail_end = std::mem::take(&mut self.landed)
                && sample > span.opens
                && (span.ends - sample) as f64 <= JITTER_SAMPLES + 1.0;
            if is_new && sample < span.closes {
                (self.fired, self.open) = (name, true);
                if !is_tail_end {
                    report(player, Change::Opened { frame: frame(sample), span });
                }
            }
            let until = if sample < span.closes { span.closes } else { span.ends }.min(samples.end);
            let high_until = span.closes.min(span.ends - 1).min(until);
            if self.open && self.fired == name && sample < high_until {
                report(player, Change::High { frames: frame(sample)..frame(high_until), is_new });
            }
            sample = until;
        }
    }

    fn span_at(&mut self, player: &mut LanePlayer, sample: i64, part: f64) -> GateSpan {
        match self.span {
            Some((span, revision)) if revision == player.revision() && sample < span.ends => span,
            _ => self.span.insert((player.gate_span(sample, part), player.revision())).0,
        }
    }
}
