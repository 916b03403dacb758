//! Computes one chunk of a [`Pipeline`]'s values, running each stage over the whole chunk.

use super::jumps::LoopJumps;
use super::memo::Memo;
use crate::LANES;
use crate::budget::{Allowance, Found, fee};
use crate::lane::stages::{
    ChainLevel, LINKED, MAX_LOOP_STEPS, MAX_PHRASE, OWN, Pipeline, Place, REACH_STEPS, SourceChain,
};
use crate::math::{floor_small, unit, whole_to_i64};
use crate::simd::vectorised;
use crate::sources::Seeded;

/// The number of steps whose values are computed and cached together. To apply a rule, the steps
/// from the start of the phrase to the start of the chunk must be computed too. A longer chunk
/// spreads that extra cost over more steps, but makes a seek more expensive.
pub(super) const CHUNK: usize = 128;

/// Caches of the sources' values, before the loop's variation, the rule and the shape. They are
/// indexed by the step inside the loop, so every pass shares them.
#[derive(Debug, Clone, Default)]
pub(super) struct SourceCache {
    /// The values of the lane's own source, after its time link.
    own: WholeLoop,
    /// Where the lane's own source jumps within the loop.
    jumps: LoopJumps,
    /// The values of the linked lane's source, which a time link and a threshold rule both read.
    linked: WholeLoop,
    /// One cache for each source that can have a time link, holding the source's values as they
    /// would be without that link. There is one fewer than there are lanes, because the last source
    /// in a chain of links has no link of its own.
    unpushed: [Unpushed; LANES - 1],
}

/// A cache with room for every step of the longest loop, wherever that loop starts. One finished
/// chunk can need the whole loop. If computing it runs out of allowance, the retry must find all of
/// the earlier work here, or it might never finish.
type WholeLoop = Memo<{ MAX_LOOP_STEPS as usize / REACH_STEPS + 1 }, REACH_STEPS>;
type Unpushed = Memo<2, REACH_STEPS>;
type SourceChunk = [f64; REACH_STEPS];

impl SourceCache {
    pub fn forget(&mut self) {
        self.own.forget();
        self.linked.forget();
        self.unpushed.iter_mut().for_each(Memo::forget);
        self.jumps = LoopJumps::default();
    }

    /// Fills `out` with the lane's values from step `first` on, after every stage of `pipeline`,
    /// which must be one that [can be chunked](Pipeline::can_be_chunked).
    #[inline(never)]
    pub fn fill(
        &mut self,
        pipeline: &Pipeline,
        allowance: &mut Allowance,
        first: i64,
        out: &mut [f64; CHUNK],
    ) -> Found<()> {
        let Pipeline { step_loop, sources, phrasing, .. } = pipeline;
        if step_loop.is_on() || phrasing.is_on() || sources.level(OWN).reach > 0.0 {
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
                self.fill_pass(pipeline, allowance, place, &mut values[..lead_in + count])?;
                let part = &mut out[done..done + count];
                part.copy_from_slice(&values[lead_in..lead_in + count]);
                if is_reversed {
                    part.reverse();
                }
                done += count;
            }
        } else {
            fill_source(sources.own(), allowance, first, out)?;
        }
        vectorised!(pipeline.shape.apply_to(out));
        Ok(())
    }

    /// Fills `out` with the values of consecutive steps within one pass of the loop, applying every
    /// stage except the shape. `place` is the first of those steps, and must begin a phrase.
    fn fill_pass(
        &mut self,
        pipeline: &Pipeline,
        allowance: &mut Allowance,
        place: Place,
        out: &mut [f64],
    ) -> Found<()> {
        let Pipeline { step_loop, sources, phrasing, .. } = pipeline;
        let Self { own, jumps, linked, unpushed: [own_unpushed, deeper @ ..] } = self;
        allowance.charge(fee::RUN + fee::STAGES * out.len() as i64);
        let mut read_linked = |allowance: &mut Allowance, first: i64, out: &mut [f64]| {
            linked.copy(first, out, |first, out| {
                fill_nested(sources, LINKED, deeper, allowance, first, out)
            })
        };
        let mut read_own = |first: i64, out: &mut [f64]| {
            own.copy(first, out, |first, out| {
                fill_pushed(
                    sources.level(OWN),
                    own_unpushed,
                    allowance,
                    first,
                    out,
                    |allowance, out| read_linked(allowance, first, out),
                )
            })
        };
        read_own(place.step, out)?;
        if step_loop.varies() {
            let start = match pipeline.stepped {
                true => Some(jumps.hold_start(step_loop, place, &mut read_own)?),
                false => None,
            };
            match (step_loop.evolves(), start) {
                (false, _) => step_loop.vary(place, start, out),
                (true, None) => step_loop.evolve(place, None, place.step - step_loop.start, out),
                (true, _) => step_loop.evolve(
                    place,
                    start,
                    jumps.holds_before(step_loop, place, read_own)?,
                    out,
                ),
            }
        }
        phrasing.apply_to(out, |offset, thresholds| {
            read_linked(allowance, place.step + offset as i64, thresholds)
        })
    }
}

/// Fills `out` with the values of `source` from step `first` on, if the allowance permits. Every
/// cached value comes from here, so this is where most of a lane's work is counted.
fn fill_source(
    source: &Seeded,
    allowance: &mut Allowance,
    first: i64,
    out: &mut [f64],
) -> Found<()> {
    allowance.spend(source.cost().of(out.len()))?;
    source.fill(first, out);
    Ok(())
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
    allowance: &mut Allowance,
    first: i64,
    out: &mut SourceChunk,
) -> Found<()> {
    match unpushed {
        [own, deeper @ ..] => {
            fill_pushed(sources.level(depth), own, allowance, first, out, |allowance, out| {
                fill_nested(sources, depth + 1, deeper, allowance, first, out)
            })
        }
        [] => fill_source(&sources.level(depth).source, allowance, first, out),
    }
}

/// Fills `out` with the values of one source in the chain, from step `first` on, applying its time
/// link. `fill_next` must write the values of the next source in the chain, which decide how far
/// ahead each step is read. It is called only if those values can change the result.
#[inline]
fn fill_pushed(
    &ChainLevel { ref source, reach }: &ChainLevel,
    unpushed: &mut Unpushed,
    allowance: &mut Allowance,
    first: i64,
    out: &mut SourceChunk,
    fill_next: impl FnOnce(&mut Allowance, &mut SourceChunk) -> Found<()>,
) -> Found<()> {
    if reach < 1.0 {
        return fill_source(source, allowance, first, out);
    }
    let mut ahead = [0.0; 2 * REACH_STEPS];
    unpushed.copy(first, &mut ahead, |first, out| fill_source(source, allowance, first, out))?;
    if ahead.iter().all(|&value| value == ahead[0]) {
        out.fill(ahead[0]);
        return Ok(());
    }
    fill_next(allowance, out)?;
    vectorised!(for (i, value) in out.iter_mut().enumerate() {
        *value =
            ahead[(i + whole_to_i64(floor_small(reach * unit(*value))) as usize) % ahead.len()];
    });
    Ok(())
}
