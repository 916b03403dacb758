//! Computes one chunk of a [`Pipeline`]'s values, running each stage over the whole chunk.

use super::jumps::LoopJumps;
use super::memo::Memo;
use crate::LANES;
use crate::lane::stages::{
    ChainLevel, LINKED, MAX_PHRASE, OWN, Pipeline, Place, REACH_STEPS, SourceChain,
};
use crate::math::{floor_small, unit, whole_to_i64};
use crate::simd::vectorised;

/// The number of steps whose values are computed and cached together. To apply a rule, the steps
/// from the start of the phrase to the start of the chunk must be computed too. A longer chunk
/// spreads that extra cost over more steps, but makes a seek more expensive.
pub(super) const CHUNK: usize = 128;

/// Caches of the sources' values, before the loop's variation, the rule and the shape. They are
/// indexed by the step inside the loop, so every pass shares them.
#[derive(Debug, Clone, Default)]
pub(super) struct SourceCache {
    /// The values of the lane's own source, after its time link.
    own: Memo<4, REACH_STEPS>,
    /// Where the lane's own source jumps within the loop.
    jumps: LoopJumps,
    /// The values of the linked lane's source, which a time link and a threshold rule both read.
    linked: Memo<4, REACH_STEPS>,
    /// One cache for each source that can have a time link, holding the source's values as they
    /// would be without that link. There is one fewer than there are lanes, because the last source
    /// in a chain of links has no link of its own.
    unpushed: [Unpushed; LANES - 1],
}

type Unpushed = Memo<2, REACH_STEPS>;
type SourceChunk = [f64; REACH_STEPS];

impl SourceCache {
    pub fn forget(&mut self) {
        self.own.forget();
        self.linked.forget();
        self.unpushed.iter_mut().for_each(Memo::forget);
        self.jumps = LoopJumps::default();
    }

    /// Fills `out` with the lane's values from step `first` on, after every stage of `pipeline`.
    #[inline(never)]
    pub fn fill(&mut self, pipeline: &Pipeline, first: i64, out: &mut [f64; CHUNK]) {
        let Pipeline { step_loop, sources, phrasing, .. } = pipeline;
        if !pipeline.stepped && step_loop.ever_reverses() {
            return (first..).zip(out).for_each(|(step, out)| *out = pipeline.value(step));
        } else if step_loop.is_on() || phrasing.is_on() || sources.level(OWN).reach > 0.0 {
            // The chunk may span several passes of the loop, so fill it in parts, one for each
            // pass. A rule needs the earlier steps of its phrase, so each part is computed forward
            // from the start of a phrase. The part is then reversed if its pass runs backward.
            let (mut values, mut done) = ([0.0; MAX_PHRASE + CHUNK], 0);
            while done < CHUNK {
                let mut place = step_loop.place(first + done as i64);
                let (count, is_reversed) = (
                    step_loop.steps_left(place).min(CHUNK - done),
                    step_loop.is_reversed(place.pass),
                );
                place.step -= if is_reversed { count as i64 - 1 } else { 0 };
                let lead_in = phrasing.steps_before(place.step - step_loop.start) as usize;
                place.step -= lead_in as i64;
                self.fill_pass(pipeline, place, &mut values[..lead_in + count]);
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
        vectorised!(pipeline.shape.apply_to(out));
    }

    /// Fills `out` with the values of consecutive steps within one pass of the loop, applying every
    /// stage except the shape. `place` is the first of those steps, and must begin a phrase.
    fn fill_pass(&mut self, pipeline: &Pipeline, place: Place, out: &mut [f64]) {
        let Pipeline { step_loop, sources, phrasing, .. } = pipeline;
        let Self { own, jumps, linked, unpushed: [own_unpushed, deeper @ ..] } = self;
        let mut read_linked = |first: i64, out: &mut [f64]| {
            linked.copy(first, out, |first, out| fill_nested(sources, LINKED, deeper, first, out));
        };
        let mut fill_own = |first: i64, out: &mut SourceChunk| {
            fill_pushed(sources, OWN, own_unpushed, first, out, |out| read_linked(first, out));
        };
        own.copy(place.step, out, &mut fill_own);
        if step_loop.varies() {
            let mut read = |first: i64, out: &mut [f64]| own.copy(first, out, &mut fill_own);
            let start = pipeline.stepped.then(|| jumps.hold_start(step_loop, place, &mut read));
            match (step_loop.evolves(), start) {
                (false, _) => step_loop.vary(place, start, out),
                (true, None) => step_loop.evolve(place, None, place.step - step_loop.start, out),
                (true, _) => {
                    step_loop.evolve(place, start, jumps.holds_before(step_loop, place, read), out)
                }
            }
        }
        phrasing.apply_to(out, |offset, thresholds| {
            read_linked(place.step + offset as i64, thresholds)
        });
    }
}

/// Fills `out` with one source's values, starting at step `first`, with its time link applied.
///
/// `depth` is that source's index in `sources`. A time link makes a lane read ahead, by an amount
/// that the linked lane's source sets. The linked source is at `depth + 1` and may have a time link
/// too, so this function calls itself. `unpushed` has one cache for each source from `depth` on,
/// which holds that source's values without its time link.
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
        [] => sources.level(depth).source.fill(first, out),
    }
}

/// Fills `out` with the values of the source at index `depth` in the chain, from step `first` on,
/// applying its time link. `fill_next` must write the values of the next source in the chain, which
/// decide how far ahead each step is read. It is called only if those values can change the result.
#[inline]
fn fill_pushed(
    sources: &SourceChain,
    depth: usize,
    unpushed: &mut Unpushed,
    first: i64,
    out: &mut SourceChunk,
    fill_next: impl FnOnce(&mut SourceChunk),
) {
    let &ChainLevel { ref source, reach } = sources.level(depth);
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
