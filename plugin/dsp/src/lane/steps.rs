//! A sequence's values, worked out a stage and a chunk at a time, and remembered.

use std::ops::Range;

use super::link::{LINKED, OWN, REACH_STEPS, SourceChain};
use super::looping::Place;
use super::memo::Memo;
use super::rule::MAX_PHRASE;
use super::sequence::{Seeds, Sequence};
use crate::LANES;
use crate::math::{floor_small, unit, whole_to_i64};
use crate::simd::vectorised;

/// Steps in a chunk of finished values. Longer chunks spread the cost of a rule's lead-in over
/// more steps, and make a seek dearer.
const CHUNK: usize = 128;

#[derive(Debug, Clone)]
pub(super) struct Steps {
    sequence: Sequence,
    /// Enough for the longest hold that a move or a gate looks at.
    values: Memo<4, CHUNK>,
    sources: Sources,
}

/// What the stages before the rule give, by looped step.
#[derive(Debug, Clone, Default)]
struct Sources {
    /// The lane's own source through its time link.
    own: Memo<8, REACH_STEPS>,
    /// Steps from the start of one of its holds, which save searching a long one again.
    known_hold: Range<i64>,
    /// How far its holds have been counted, for a loop that evolves.
    counted: Option<Counted>,
    /// The linked lane's, which both a time link and a threshold read.
    linked: Memo<8, REACH_STEPS>,
    /// The source at each depth of the chain, before it is pushed.
    unpushed: [Unpushed; LANES],
}

/// A step of a loop, the first step of its hold, and how many holds come before that.
#[derive(Debug, Clone, Copy)]
struct Counted {
    step: i64,
    hold_start: i64,
    index: i64,
}

impl Counted {
    fn advance(&mut self, is_jump: bool) {
        self.step += 1;
        if is_jump {
            (self.hold_start, self.index) = (self.step, self.index + 1);
        }
    }
}

type Unpushed = Memo<2, REACH_STEPS>;
type SourceChunk = [f64; REACH_STEPS];

impl Steps {
    pub fn new(sequence: Sequence) -> Self {
        Self { sequence, values: Memo::default(), sources: Sources::default() }
    }

    pub fn sequence(&self) -> &Sequence {
        &self.sequence
    }

    /// Returns whether `sequence` differs from the last.
    pub fn set(&mut self, sequence: &Sequence) -> bool {
        if *sequence == self.sequence {
            return false;
        }
        self.forget(sequence.sources != self.sequence.sources);
        self.sequence.clone_from(sequence);
        true
    }

    pub fn reseed(&mut self, seeds: Seeds) {
        if seeds != self.sequence.seeds {
            self.forget(true);
            self.sequence.seed(seeds);
        }
    }

    fn forget(&mut self, sources_too: bool) {
        if sources_too {
            self.sources.own.forget();
            self.sources.linked.forget();
            self.sources.unpushed.iter_mut().for_each(Memo::forget);
        }
        self.values.forget();
        (self.sources.known_hold, self.sources.counted) = (0..0, None);
    }

    /// The values from `step` to the end of its chunk: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        self.values.read(step, |first, out| self.sources.fill(&self.sequence, first, out))
    }

    /// What [`Sequence::value`] gives.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        self.ahead(step)[0]
    }
}

impl Sources {
    #[inline(never)]
    fn fill(&mut self, sequence: &Sequence, first: i64, out: &mut [f64; CHUNK]) {
        let Sequence { window, sources, phrasing, .. } = sequence;
        if !sequence.stepped && window.ever_reverses() {
            return (first..).zip(out).for_each(|(step, out)| *out = sequence.value(step));
        } else if window.is_on() || phrasing.is_on() || sources.level(OWN).1 > 0.0 {
            // A pass of the loop at a time, forward from the start of a phrase.
            let (mut values, mut done) = ([0.0; MAX_PHRASE + CHUNK], 0);
            while done < CHUNK {
                let mut place = window.place(first + done as i64);
                let (count, is_reversed) =
                    (window.steps_left(place).min(CHUNK - done), window.is_reversed(place.pass));
                place.step -= if is_reversed { count as i64 - 1 } else { 0 };
                let lead_in = phrasing.steps_before(place.step - window.start) as usize;
                place.step -= lead_in as i64;
                self.fill_pass(sequence, place, &mut values[..lead_in + count]);
                let part = &mut out[done..done + count];
                part.copy_from_slice(&values[lead_in..lead_in + count]);
                if is_reversed {
                    part.reverse();
                }
                done += count;
            }
        } else {
            sources.own().fill(first, out);
        }
        vectorised!(sequence.shape.apply_to(out));
    }

    /// Fills steps of one pass, from `place`, where a phrase begins.
    fn fill_pass(&mut self, sequence: &Sequence, place: Place, out: &mut [f64]) {
        let Sequence { window, sources, phrasing, .. } = sequence;
        let Self { own, known_hold, counted, linked, unpushed: [own_unpushed, deeper @ ..] } = self;
        let mut read_linked = |first: i64, out: &mut [f64]| {
            linked.copy(first, out, |first, out| fill_nested(sources, LINKED, deeper, first, out));
        };
        let mut fill_own = |first: i64, out: &mut SourceChunk| {
            fill_pushed(sources, OWN, own_unpushed, first, out, |out| read_linked(first, out));
        };
        own.copy(place.step, out, &mut fill_own);
        if window.evolves() {
            let first = Counted { step: window.start, hold_start: window.start, index: 0 };
            let mut at = counted.filter(|at| at.step <= place.step).unwrap_or(first);
            let mut before = own.read(at.step, &mut fill_own)[0];
            while at.step < place.step {
                let value = own.read(at.step + 1, &mut fill_own)[0];
                at.advance(std::mem::replace(&mut before, value) != value || !sequence.stepped);
            }
            *counted = Some(at);
            for (offset, value) in out.iter_mut().enumerate() {
                if offset > 0 {
                    at.advance(
                        std::mem::replace(&mut before, *value) != *value || !sequence.stepped,
                    );
                }
                let hold = Place { step: at.hold_start, ..place };
                *value = window.redrawn(hold, || at.index).unwrap_or(*value);
            }
        } else if window.varies() && sequence.stepped {
            let mut source = |step: i64| own.read(step, &mut fill_own)[0];
            let mut start = place.step;
            while start > window.start
                && !known_hold.contains(&start)
                && source(start - 1) == out[0]
            {
                start -= 1;
            }
            *known_hold = match known_hold.contains(&start) {
                true => known_hold.start..known_hold.end.max(place.step + 1),
                false => start..place.step + 1,
            };
            window.vary(place, Some(known_hold.start), out);
        } else if window.varies() {
            window.vary(place, None, out);
        }
        phrasing.apply_to(out, |offset, thresholds| {
            read_linked(place.step + offset as i64, thresholds)
        });
    }
}

/// [`SourceChain::value`] for a chunk. `unpushed` begins with the memo for `depth`.
fn fill_nested(
    sources: &SourceChain,
    depth: usize,
    unpushed: &mut [Unpushed],
    first: i64,
    out: &mut SourceChunk,
) {
    if let [own, deeper @ ..] = unpushed {
        fill_pushed(sources, depth, own, first, out, |out| {
            fill_nested(sources, depth + 1, deeper, first, out)
        });
    }
}

/// The same, with the next depth's values from `fill_next`, should they matter.
#[inline]
fn fill_pushed(
    sources: &SourceChain,
    depth: usize,
    unpushed: &mut Unpushed,
    first: i64,
    out: &mut SourceChunk,
    fill_next: impl FnOnce(&mut SourceChunk),
) {
    let (source, reach) = sources.level(depth);
    if reach < 1.0 {
        return source.fill(first, out);
    }
    let mut ahead = [0.0; 2 * REACH_STEPS];
    unpushed.copy(first, &mut ahead, |first, out| source.fill(first, out));
    if ahead.iter().all(|&value| value == ahead[0]) {
        return out.fill(ahead[0]);
    }
    fill_next(out);
    vectorised!(for (i, value) in out.iter_mut().enumerate() {
        *value =
            ahead[(i + whole_to_i64(floor_small(reach * unit(*value))) as usize) % ahead.len()];
    });
}
