//! A lane's gate, which times its notes and its gate CV. The gate opens once for each hold or
//! stroke, whether the song plays into it or jumps there.

use std::ops::Range;

use crate::budget::Found;
use crate::clock::JITTER_SAMPLES;
use crate::lane::{GateSpan, LanePlayer};

/// Something that the gate did. Frames count from the start of the current segment.
#[derive(Debug, Clone)]
pub(super) enum Change {
    Opened {
        frame: usize,
        span: GateSpan,
    },
    Closed {
        frame: usize,
    },
    /// The gate's voltage is high over these frames. `is_new` says that the gate opened on the
    /// first of them.
    High {
        frames: Range<usize>,
        is_new: bool,
    },
}

#[derive(Debug, Clone, Default)]
pub(super) struct Gate {
    /// A cache of when the gate opens and closes in the current hold. The number is
    /// [`LanePlayer::revision`] at the time of caching, which shows whether the cache is out of
    /// date.
    span: Option<(GateSpan, u32)>,
    /// The latest hold that the gate opened for, as its first step and the index of the stroke
    /// within it. This stops a note from sounding twice when the clock slips back by a sample or
    /// two.
    fired: Option<(i64, u8)>,
    open: bool,
    /// Whether a setting has changed since the gate last ran. The holds may then have new step
    /// numbers, so the number stored in `fired` cannot tell which holds have already been played.
    edited: bool,
    /// Whether [`rearm`](Self::rearm) has been called since the gate last ran, as happens after a
    /// seek.
    landed: bool,
}

impl Gate {
    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn edit(&mut self) {
        (self.span, self.edited) = (None, true);
    }

    /// Closes the gate without reporting a change. The gate will then open for the current hold,
    /// even if it has already opened for that hold once.
    pub fn rearm(&mut self) {
        *self = Self { landed: true, ..Self::default() };
    }

    /// Runs the gate over the range `samples`. Calls `report` when the gate opens or closes, and
    /// for each range of frames in which it is high. The gate stays open for the fraction `part` of
    /// each hold, or of each stroke.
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
            // A late lane cannot tell when its note should end, so the note ends now. Once the lane
            // has caught up, the gate opens for the hold that is playing then, as after a seek,
            // unless it has already opened for that hold.
            let Ok(span) = self.span_at(player, sample, part) else {
                if std::mem::take(&mut self.open) {
                    report(player, Change::Closed { frame: frame(sample) });
                }
                return;
            };
            let name = Some((span.step, span.stroke.0));
            if std::mem::take(&mut self.edited) && self.fired != name {
                self.fired = None;
            }
            let (is_new, is_current) = (self.fired < name, self.fired == name);
            if self.open && (is_new || is_current && sample >= span.closes) {
                self.open = false;
                report(player, Change::Closed { frame: frame(sample) });
            }
            // A host may jump to a sample or two before its loop's start. That must not play the
            // note of the hold that is just ending.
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

    fn span_at(&mut self, player: &mut LanePlayer, sample: i64, part: f64) -> Found<GateSpan> {
        match self.span {
            Some((span, revision)) if revision == player.revision() && sample < span.ends => {
                Ok(span)
            }
            _ => Ok(self.span.insert((player.gate_span(sample, part)?, player.revision())).0),
        }
    }
}
