//! Turns one hold's action into the read head to use at each sample.
//!
//! A hold's length is known in advance, so the crossfade into a repeat, or out of the hold, starts
//! early and ends on time. The attack of each repeat, and of whatever follows the hold, is then
//! heard in full.

use super::head::Head;
use crate::clock::ON_THE_SAMPLE;
use crate::lane::Cue;
use crate::math::{ceil, slice_of};
use crate::settings::TimeAction;

/// The shuffle action jumps back by at most this many grains. A grain is the length of audio that
/// the setting `time.grain` chooses.
const SHUFFLE_GRAINS: f64 = 8.0;

/// The limits, in samples, within which the time effect must play a hold's action.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    /// The length of a splice, which is the crossfade between two read heads.
    pub splice: i64,
    /// The longest delay that the recording allows.
    pub memory: i64,
    /// The first sample recorded since the effect started, or since the song last stopped or jumped,
    /// as in a seek. Earlier audio must not be played.
    pub heard_from: i64,
    /// How many samples from before `heard_from` an action may ask for and still be played. It gets
    /// the first recorded sample in their place.
    pub grace: i64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub cue: Cue,
    /// The hold's first sample.
    pub start: i64,
    /// The next hold's first sample.
    pub end: i64,
    head: Head,
    /// The sample at which the action must end, because from then on it would need audio older than
    /// the recording keeps.
    runs_out: i64,
    /// The time from the hold's start to the next repeat, in samples. It is infinite unless the
    /// action is a repeat.
    next_repeat: f64,
}

impl Plan {
    pub const NONE: Self = Self {
        cue: Cue::DRY,
        start: 0,
        end: i64::MIN,
        head: Head::DRY,
        runs_out: i64::MIN,
        next_repeat: f64::INFINITY,
    };

    /// Plans the action in `cue` for the hold from sample `start` to sample `end`, of which the
    /// part from `now` on is still to be played. The hold stays dry if its action needs audio that
    /// was not recorded, or if the hold is too short to crossfade into the action and out again.
    pub fn new(cue: Cue, [start, now, end]: [i64; 3], grain: f64, limits: Limits) -> Self {
        let (memory, length) = (limits.memory as f64, (end - start) as f64);
        let mut plan = Self { cue, start, end, ..Self::NONE };
        let head = Head { origin: start, earliest: limits.heard_from, ..Head::DRY };
        // `before` is how many samples of audio the action needs from before the hold's start.
        // `lasts` is how many samples the action can play before it needs audio older than the
        // recording keeps.
        let (head, before, lasts) = match cue.action {
            TimeAction::Dry => return plan,
            TimeAction::Repeat => (head, 0.0, memory),
            TimeAction::Reverse => {
                (Head { lag: 2.0, ..head }, length.min(memory / 2.0), memory / 2.0)
            }
            TimeAction::Stop => (head.stopping(start, end), 0.0, (2.0 * length * memory).sqrt()),
            TimeAction::Half => (Head { lag: 0.5, ..head }, 0.0, 2.0 * memory),
            TimeAction::Shuffle => {
                let most = (memory / grain).min(SHUFFLE_GRAINS) as usize;
                if most == 0 {
                    return plan;
                }
                let delay = libm::round((1 + slice_of(cue.reach, most)) as f64 * grain);
                (Head { delay, ..head }, delay, f64::from(u32::MAX))
            }
        };
        let is_recorded = start - before as i64 + limits.grace >= limits.heard_from;
        if is_recorded && end - start >= 2 * limits.splice {
            (plan.head, plan.runs_out) = (head, start + lasts as i64);
            if cue.action == TimeAction::Repeat {
                plan.next_repeat = grain * libm::floor((now - start) as f64 / grain).max(1.0);
            }
        }
        plan
    }

    /// The read head to fade in just before the hold begins, if the action needs that. Only a
    /// shuffle does, because it starts with a jump back. The other actions start from the live
    /// input.
    pub fn early_head(&self) -> Option<Head> {
        (self.head.delay > 0.0).then_some(self.head)
    }

    /// The sample at which the action ends. If the hold is dry, that is earlier than any sample.
    pub fn acts_until(&self) -> i64 {
        self.end.min(self.runs_out)
    }

    /// Moves the end of the hold to sample `end`, after a change of tempo or an edit. If the action
    /// is a stop, its slowing is adjusted so that the sound stops at the new end.
    pub fn move_end(&mut self, now: i64, end: i64) {
        if std::mem::replace(&mut self.end, end) != end && self.head.braking > 0.0 {
            self.head = self.head.stopping(now, end);
        }
    }

    /// Returns the read head that should be playing or fading in at `now`, and the sample at which
    /// to ask again. A repeat advances to its next repetition when that is due. `wraps_at` is the
    /// sample at which the host's loop jumps back, and the action fades out by then.
    pub fn head_at(&mut self, now: i64, grain: f64, splice: i64, wraps_at: i64) -> (Head, i64) {
        let exit = self.acts_until().min(wraps_at).saturating_sub(splice);
        if now >= exit {
            return (Head::DRY, self.end);
        }
        loop {
            let since = ceil(self.next_repeat - ON_THE_SAMPLE);
            let fades_at = (self.start - splice).saturating_add(since);
            if now < fades_at {
                return (self.head, exit.min(fades_at));
            }
            self.head.delay = since as f64;
            self.next_repeat += grain;
        }
    }
}
