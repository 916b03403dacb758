//! A sequence's values, worked out a stage and a chunk at a time, and remembered.

use super::jumps::{LoopJumps, Outline};
use super::memo::Memo;
use super::runs::Run;
use crate::LANES;
use crate::lane::stages::{
    LINKED, MAX_PHRASE, OWN, Place, REACH_STEPS, Seeds, Sequence, SourceChain,
};
use crate::math::{floor_small, unit, whole_to_i64};
use crate::simd::vectorised;

/// Steps in a chunk of finished values. Longer chunks spread the cost of a rule's lead-in over
/// more steps, and make a seek dearer.
const CHUNK: usize = 128;

#[derive(Debug, Clone)]
pub(crate) struct Steps {
    sequence: Sequence,
    values: Values,
    /// Enough for all that the longest chain of searches for a hold's ends looks at.
    outlines: [Outline; 16],
}

#[derive(Debug, Clone, Default)]
struct Values {
    latest: Memo<4, CHUNK>,
    /// Two chunks that playing on does not replace, and the first step of those.
    kept: Memo<2, CHUNK>,
    kept_from: Option<i64>,
    sources: Sources,
}

/// What the stages before the rule give, by looped step.
#[derive(Debug, Clone, Default)]
struct Sources {
    /// The lane's own source through its time link.
    own: Memo<4, REACH_STEPS>,
    jumps: LoopJumps,
    /// The linked lane's, which both a time link and a threshold read.
    linked: Memo<4, REACH_STEPS>,
    /// The source at each depth of the chain but the last, before it is pushed.
    unpushed: [Unpushed; LANES - 1],
}

type Unpushed = Memo<2, REACH_STEPS>;
type SourceChunk = [f64; REACH_STEPS];

impl Steps {
    pub fn new(sequence: Sequence) -> Self {
        Self { sequence, values: Values::default(), outlines: Default::default() }
    }

    pub fn sequence(&self) -> &Sequence {
        &self.sequence
    }

    /// Returns whether `sequence` differs from the last.
    pub fn set(&mut self, sequence: &Sequence) -> bool {
        if *sequence == self.sequence {
            return false;
        }
        let Sequence { sources, window, .. } = &self.sequence;
        self.forget(sequence.sources != *sources || sequence.window.start != window.start);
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
        let Values { latest, kept, sources, .. } = &mut self.values;
        if sources_too {
            sources.own.forget();
            sources.linked.forget();
            sources.unpushed.iter_mut().for_each(Memo::forget);
            sources.jumps = LoopJumps::default();
        }
        latest.forget();
        kept.forget();
        self.outlines.iter_mut().for_each(|outline| outline.first = None);
    }

    /// Keeps the values around `step` once they are known, since the song will come back to it.
    pub fn keep(&mut self, step: i64) {
        self.values.kept_from = Some(Memo::<2, CHUNK>::chunk_of(step - CHUNK as i64 / 2));
    }

    /// The values from `step` to the end of its chunk: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        self.values.ahead(&self.sequence, step)
    }

    /// The steps of its chunk that hold the value at `step`.
    pub fn run(&mut self, step: i64) -> Run {
        let first = Memo::<2, CHUNK>::chunk_of(step);
        let outline = &mut self.outlines[(first >> CHUNK.ilog2()) as usize % self.outlines.len()];
        if outline.first != Some(first) {
            *outline = Outline::new(first, self.values.ahead(&self.sequence, first));
        }
        let value = || self.values.ahead(&self.sequence, step)[0];
        outline.run((step - first) as u32, value).later_by(first)
    }

    /// What [`Sequence::value`] gives.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        self.ahead(step)[0]
    }
}

impl Values {
    #[inline]
    fn ahead(&mut self, sequence: &Sequence, step: i64) -> &[f64] {
        let fill = |first: i64, out: &mut [f64; CHUNK]| self.sources.fill(sequence, first, out);
        match self.kept_from.is_some_and(|first| (first..first + 2 * CHUNK as i64).contains(&step))
        {
            true => self.kept.read(step, fill),
            false => self.latest.read(step, fill),
        }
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
        let Self { own, jumps, linked, unpushed: [own_unpushed, deeper @ ..] } = self;
        let mut read_linked = |first: i64, out: &mut [f64]| {
            linked.copy(first, out, |first, out| fill_nested(sources, LINKED, deeper, first, out));
        };
        let mut fill_own = |first: i64, out: &mut SourceChunk| {
            fill_pushed(sources, OWN, own_unpushed, first, out, |out| read_linked(first, out));
        };
        own.copy(place.step, out, &mut fill_own);
        if window.varies() {
            let mut read = |first: i64, out: &mut [f64]| own.copy(first, out, &mut fill_own);
            let start = sequence.stepped.then(|| jumps.hold_start(window, place, &mut read));
            match (window.evolves(), start) {
                (false, _) => window.vary(place, start, out),
                (true, None) => window.evolve(place, None, place.step - window.start, out),
                (true, _) => {
                    window.evolve(place, start, jumps.holds_before(window, place, read), out)
                }
            }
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
    match unpushed {
        [own, deeper @ ..] => fill_pushed(sources, depth, own, first, out, |out| {
            fill_nested(sources, depth + 1, deeper, first, out)
        }),
        [] => sources.level(depth).0.fill(first, out),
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
