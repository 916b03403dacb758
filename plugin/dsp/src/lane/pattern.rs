//! A lane's holds, by step number.

use std::cell::RefCell;

use super::link::{MixAndRange, OWN, Range};
use super::sequence::Sequence;
use super::steps::Steps;
use crate::Settings;
use crate::generators::{Hold, Streams, find_hold};

/// Steps are kept this far inside `i64`, so that looking around one cannot overflow.
const FURTHEST_STEP: i64 = 1 << 62;

/// What one lane holds at each step, whatever its clock.
///
/// Holds are those after the rule and the shape: the ones that moves, notes and gates follow. A
/// flowing source is read where each step begins, and each of its steps is a hold.
///
/// ```
/// use fermata_dsp::{Pattern, Settings};
///
/// let pattern = Pattern::new(&Settings::default(), 0);
/// let hold = pattern.hold(-5);
/// assert_eq!(pattern.held(hold.start), hold.value);
/// assert!(pattern.changed(hold.end));
/// ```
#[derive(Debug, Clone)]
pub struct Pattern {
    pub(super) sequence: Sequence,
    steps: Box<RefCell<Steps>>,
    range: Range,
}

impl Pattern {
    /// How many steps each way [`hold`](Self::hold) looks.
    pub const SEARCH_STEPS: u32 = 65_536;

    /// The pattern of `lane`, counting from 0, whether that is on or not.
    ///
    /// # Panics
    /// If there is no such lane.
    pub fn new(settings: &Settings, lane: usize) -> Self {
        let sequence = Sequence::new(settings, lane);
        let steps = Box::new(RefCell::new(Steps::new(sequence.clone())));
        Self { sequence, steps, range: MixAndRange::new(settings, lane).range }
    }

    /// Whether the value holds between steps.
    pub fn is_stepped(&self) -> bool {
        self.sequence.stepped
    }

    /// The generator's own result, at the step that the loop and a time link lead to. For unhashed
    /// SM and TM that is a step number.
    pub fn source(&self, step: i64) -> f64 {
        self.sequence.sources.own().result(self.source_step(step))
    }

    /// Both of QS's waves at that step, if QS is the source.
    pub fn qs_streams(&self, step: i64) -> Option<Streams> {
        self.sequence.sources.own().streams(self.source_step(step))
    }

    /// The value held at `step`, after rule, shape and range.
    pub fn held(&self, step: i64) -> f64 {
        self.range.apply(self.shaped(bounded(step)))
    }

    /// Whether a hold begins at `step`.
    pub fn changed(&self, step: i64) -> bool {
        !self.is_stepped() || self.shaped(bounded(step)) != self.shaped(bounded(step) - 1)
    }

    /// The hold that `step` is in, looking [`SEARCH_STEPS`](Self::SEARCH_STEPS) each way.
    pub fn hold(&self, step: i64) -> Hold {
        self.hold_within(step, Self::SEARCH_STEPS)
    }

    /// The hold that `step` is in, looking at most `limit` steps each way.
    pub fn hold_within(&self, step: i64, limit: u32) -> Hold {
        let step = bounded(step);
        if !self.is_stepped() {
            return Hold {
                start: step,
                end: step + 1,
                value: self.held(step),
                open_start: false,
                open_end: false,
            };
        }
        let mut steps = self.steps.borrow_mut();
        let hold = find_hold(step, limit, |step| steps.value(step));
        Hold { value: self.range.apply(hold.value), ..hold }
    }

    /// The sequence's value by the cheaper way: a whole chunk pays only where steps have a memory.
    pub(super) fn shaped(&self, step: i64) -> f64 {
        if self.sequence.is_memoryless() {
            self.sequence.value(step)
        } else {
            self.steps.borrow_mut().value(step)
        }
    }

    fn source_step(&self, step: i64) -> i64 {
        self.sequence.sources.pushed(OWN, self.sequence.window.place(bounded(step)).step)
    }
}

fn bounded(step: i64) -> i64 {
    step.clamp(-FURTHEST_STEP, FURTHEST_STEP)
}
