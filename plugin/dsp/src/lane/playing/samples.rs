//! Writes one lane's value for each sample.
//!
//! A lane usually follows one simple formula for many samples: it holds a value, makes a move, or
//! flows through one step. The writer finds that formula and the sample at which it ends, and then
//! fills the buffer in a tight loop. The formula is kept from block to block, so most blocks look
//! nothing up.

use crate::Settings;
use crate::budget::{Found, fee};
use crate::clock::{ClockSettings, ON_THE_SAMPLE, Position, StepClock, Timebase};
use crate::generators::with_ease;
use crate::lane::holds::edits::{EditedFlow, EditedLane};
use crate::lane::holds::{HoldReader, Moves, Piece};
use crate::lane::stages::{MixAndRange, OutputRange};
use crate::math::{lerp, within};
use crate::simd::aligned::AlignedArray;
use crate::simd::{map_in_place, map_into, vectorised};

/// The speed, in steps per sample, at and above which it is cheaper to look up every sample's step
/// than to find the jumps and fill in between them.
const DENSE_STEPS_PER_SAMPLE: f64 = 1.0 / 16.0;
/// A straight ramp is computed from an `f32` count of the samples since a starting point, its
/// origin. A long ramp gets a new origin after this many samples, before the count loses precision.
const LINE_SAMPLES: i64 = 1 << 16;
/// How many samples of a flowing source are computed at once.
const BATCH: usize = 256;

/// The formula that a lane follows over a range of samples.
#[derive(Debug, Clone, Copy)]
enum Motion {
    Held(f32),
    Moving(Piece),
    Straight { origin: i64, value: f32, per_sample: f32 },
    Flowing { step: i64 },
}

/// Writes one lane's value for each sample. It holds the lane's clock, the settings for its moves,
/// figures, mix and range, and the formula that its value is currently following.
#[derive(Debug, Clone)]
pub(super) struct SampleWriter {
    pub(super) clock: StepClock,
    pub(super) moves: Moves,
    pub(super) mix_and_range: MixAndRange,
    motion: Motion,
    /// What a flowing lane plays during the current step. It is used while `motion` is
    /// [`Motion::Flowing`].
    flowing: Option<EditedFlow>,
    /// A scratch buffer for a flowing source's values.
    values: Box<AlignedArray<f64, BATCH>>,
    /// The samples for which `motion` is valid.
    motion_samples: std::ops::Range<i64>,
    /// A counter that goes up whenever the lane's holds or their timing may have changed, so that
    /// callers can tell when to look a hold up again.
    pub(super) revision: u32,
    /// The last sample that was written, which the lane repeats while it is late.
    last: f32,
}

impl SampleWriter {
    pub fn new(settings: &Settings, lane: usize) -> Self {
        let clock = ClockSettings::new(settings.clock_of(lane));
        Self {
            clock: StepClock::new(clock),
            moves: Moves::new(&settings.lanes[lane]),
            mix_and_range: MixAndRange::new(settings, lane),
            motion: Motion::Held(0.0),
            flowing: None,
            values: Box::default(),
            motion_samples: 0..0,
            revision: 0,
            last: 0.0,
        }
    }

    /// Applies new settings. Call [`StepClock::retime`] afterwards, so that the clock's position
    /// and speed follow them.
    pub fn set(&mut self, settings: &Settings, lane: usize) {
        self.moves = Moves::new(&settings.lanes[lane]);
        self.mix_and_range = MixAndRange::new(settings, lane);
        self.motion_samples = 0..0;
        self.change_clock(|clock| clock.settings = ClockSettings::new(settings.clock_of(lane)));
    }

    pub fn change_clock(&mut self, change: impl FnOnce(&mut StepClock)) {
        let before = self.clock;
        change(&mut self.clock);
        if self.clock != before {
            self.revise();
        }
    }

    /// Records that the lane's holds or their timing may have changed. Discards the current
    /// formula, and increments `revision` so that callers look their holds up again.
    pub fn revise(&mut self) {
        self.motion_samples = 0..0;
        self.revision = self.revision.wrapping_add(1);
    }

    /// Whether the lane's value, before any mix, changes only where a step begins.
    pub fn only_jumps(&self, lane: &EditedLane) -> bool {
        lane.unedited().stepped && self.moves.are_off(lane)
    }

    /// Writes the lane's values to `out`, from sample `now` on. Returns `true` if they are known to
    /// be all equal. If another lane is mixed in, `other` gives that lane's values, and whether
    /// those are known to be all equal.
    ///
    /// If the lane is late, or becomes late anywhere in `out`, all of `out` gets its last value.
    #[inline]
    pub fn render(
        &mut self,
        holds: &mut HoldReader,
        now: i64,
        out: &mut [f32],
        other: Option<(&[f32], bool)>,
    ) -> bool {
        if !holds.allowance().has_run_out()
            && let Ok(steady) = self.render_mixed(holds, now, out, other)
        {
            self.last = out.last().copied().unwrap_or(self.last);
            return steady;
        }
        out.fill(self.last);
        true
    }

    #[inline]
    fn render_mixed(
        &mut self,
        holds: &mut HoldReader,
        now: i64,
        out: &mut [f32],
        other: Option<(&[f32], bool)>,
    ) -> Found<bool> {
        let Some((other, other_steady)) = other else {
            return self.render_own(holds, now, out, self.mix_and_range.range);
        };
        let steady = self.render_own(holds, now, out, OutputRange::WHOLE)? && other_steady;
        if let (true, Some(&own), Some(&other)) = (steady, out.first(), other.first()) {
            out.fill(self.mix_and_range.mix(own.into(), other.into()) as f32);
        } else {
            self.mix_and_range.mix_into(out, other);
        }
        Ok(steady)
    }

    #[inline]
    fn render_own(
        &mut self,
        holds: &mut HoldReader,
        now: i64,
        out: &mut [f32],
        range: OutputRange,
    ) -> Found<bool> {
        if self.clock.timebase.per_sample >= DENSE_STEPS_PER_SAMPLE
            && self.only_jumps(holds.edited())
            && holds.final_end() == i64::MAX
        {
            self.render_dense(holds, now, out, range)?;
            return Ok(false);
        }
        let (mut sample, mut rest) = (now, out);
        loop {
            if !self.motion_samples.contains(&sample) {
                self.find_motion(holds, sample, range)?;
            }
            let count = (self.motion_samples.end - sample).min(rest.len() as i64);
            let (run, later) = rest.split_at_mut(count as usize);
            match self.motion {
                Motion::Held(value) => vectorised!(run.fill(value)),
                Motion::Straight { origin, value, per_sample } => {
                    straight(run, (sample - origin) as i32, value, per_sample)
                }
                Motion::Moving(piece) => self.render_move(sample, run, &piece, range),
                Motion::Flowing { step } => {
                    self.render_flow(holds.edited(), sample, run, step, range)
                }
            }
            if later.is_empty() {
                return Ok(sample == now && matches!(self.motion, Motion::Held(_)));
            }
            (sample, rest) = (sample + count, later);
        }
    }

    /// Finds the formula that the lane's value follows at `sample`, and stores it in `motion`. The
    /// samples for which the formula is valid go in `motion_samples`.
    #[inline(never)]
    fn find_motion(
        &mut self,
        holds: &mut HoldReader,
        sample: i64,
        range: OutputRange,
    ) -> Found<()> {
        holds.allowance().spend(fee::HOLD)?;
        let (clock, swing) = (self.clock, self.clock.settings.swing);
        let step = clock.step_at(sample);
        let (motion, end) = if step >= holds.final_end() {
            let reached = clock.timebase.reached(sample);
            let value = self.moves.value_at(Position { exact: reached, reached }, swing, holds)?;
            (Motion::Held(range.apply(value) as f32), i64::MAX)
        } else if !holds.is_stepped_at(step) {
            let (edited, end) =
                (EditedFlow::new(holds.edited(), step), clock.first_sample(step + 1));
            self.flowing = Some(edited);
            let ends = edited.as_plain(holds.edited()).and_then(|(take, flow)| {
                let (from, to) = take.sources.own().straight_ends(flow.source_step)?;
                let ends = (range.apply(flow.pulled(from, 0.0)), range.apply(flow.pulled(to, 1.0)));
                (take.shape.is_neutral() && clock.timebase.per_sample > 0.0).then_some(ends)
            });
            match ends {
                Some(ends) => self.straight_motion(sample, step, ends, end),
                None => (Motion::Flowing { step }, end),
            }
        } else if let Some(piece) =
            self.moves.piece(clock.timebase.reached(sample), swing, holds)?
        {
            let is_held = piece.moving.is_none() && !piece.has_figure();
            let motion = if is_held {
                Motion::Held(range.apply(piece.value) as f32)
            } else {
                Motion::Moving(piece)
            };
            (motion, clock.timebase.first_sample(piece.end))
        } else {
            let value = range.apply(holds.value(step)?) as f32;
            (Motion::Held(value), clock.first_sample(holds.lasts_until(step)?))
        };
        (self.motion, self.motion_samples) = (motion, sample..end.max(sample + 1));
        Ok(())
    }

    /// For a step in which the value runs in a straight line from `from` to `to`, returns the
    /// formula to use at `sample`, and the sample at which that formula ends. The point that the
    /// line is measured from depends only on the step, never on where a block began, so that the
    /// block size cannot change the rounding.
    fn straight_motion(
        &self,
        sample: i64,
        step: i64,
        (from, to): (f64, f64),
        end: i64,
    ) -> (Motion, i64) {
        let (timebase, swing) = (self.clock.timebase, self.clock.settings.swing);
        let origin = sample - (sample - self.clock.first_sample(step)) % LINE_SAMPLES;
        let (start, length) = (swing.start(step), swing.start(step + 1) - swing.start(step));
        let value = lerp(from, to, (timebase.at(origin) - start) / length) as f32;
        let per_sample = ((to - from) * timebase.per_sample / length) as f32;
        // Because of the `ON_THE_SAMPLE` tolerance, a step's first sample can lie a tiny fraction
        // of a sample before the step's exact start. Give that sample the starting value, since the
        // line would otherwise be extended backward.
        if timebase.at(sample) < start {
            return (Motion::Held(from as f32), sample + 1);
        }
        (Motion::Straight { origin, value, per_sample }, end.min(origin + LINE_SAMPLES))
    }

    #[inline(never)]
    fn render_move(&self, first: i64, out: &mut [f32], piece: &Piece, range: OutputRange) {
        let Some(moving) = piece.moving.filter(|_| !piece.has_figure()) else {
            let (piece, ease) = (*piece, self.moves.ease);
            return vectorised!(along(
                &self.clock.timebase,
                first,
                out,
                #[inline(always)]
                |position| range.apply(piece.value(ease, position)) as f32
            ));
        };
        vectorised!(
            with_ease!(self.moves.ease, EASE => along(&self.clock.timebase, first, out, #[inline(always)] |position| range.apply(moving.value(EASE, position)) as f32))
        );
    }

    #[inline(never)]
    fn render_flow(
        &mut self,
        lane: &mut EditedLane,
        first: i64,
        out: &mut [f32],
        step: i64,
        range: OutputRange,
    ) {
        let Some(edited) = &self.flowing else { return };
        let (timebase, phase_at) = (self.clock.timebase, self.clock.settings.swing.phase_in(step));
        let Some((pipeline, flow)) = edited.as_plain(lane).filter(|_| out.len() > 1) else {
            for (sample, out) in (first..).zip(out) {
                *out = range.apply(edited.value(lane, phase_at(timebase.at(sample)))) as f32;
            }
            return;
        };
        vectorised!(for (first, out) in (first..).step_by(BATCH).zip(out.chunks_mut(BATCH)) {
            let values = &mut self.values[..out.len()];
            along(&timebase, first, values, &phase_at);
            pipeline.sources.own().map(flow.source_step, values);
            if flow.pull != (0.0, 0.0) {
                for (sample, value) in (first..).zip(values.iter_mut()) {
                    *value = flow.pulled(*value, phase_at(timebase.at(sample)));
                }
            }
            pipeline.shape.apply_to(values);
            map_into(values, out, |value| range.apply(value) as f32);
        });
        let work = pipeline.sources.own().cost().of(out.len());
        lane.takes.allowance.charge(work);
    }

    /// Writes a lane whose steps are only a few samples long, by looking up each sample's step.
    #[inline(never)]
    fn render_dense(
        &mut self,
        holds: &mut HoldReader,
        now: i64,
        out: &mut [f32],
        range: OutputRange,
    ) -> Found<()> {
        let clock = self.clock;
        // At exactly one step per sample, consecutive values can be copied straight to consecutive
        // samples. That does not work with swing, or if the steps begin so near the edge of the
        // `ON_THE_SAMPLE` tolerance that rounding would decide which sample each step begins on.
        let past_edge = clock.timebase.reached(now) - clock.step_at(now) as f64;
        let margin = ON_THE_SAMPLE / 2.0;
        let in_step = clock.timebase.per_sample == 1.0
            && clock.settings.swing.is_straight()
            && (margin..1.0 - margin).contains(&past_edge);
        let (mut sample, mut rest) = (now, out);
        while !rest.is_empty() {
            let step = clock.step_at(sample);
            let values = holds.ahead(step)?;
            let count = if in_step {
                values.len() as i64
            } else {
                clock.first_sample(step + values.len() as i64) - sample
            };
            let (run, later) = rest.split_at_mut(count.clamp(1, rest.len() as i64) as usize);
            if in_step {
                vectorised!(map_into(values, run, |value| range.apply(value) as f32));
            } else {
                for (sample, out) in (sample..).zip(run.iter_mut()) {
                    *out = range.apply(
                        values[((clock.step_at(sample) - step) as usize).min(values.len() - 1)],
                    ) as f32;
                }
            }
            (sample, rest) = (sample + run.len() as i64, later);
        }
        Ok(())
    }
}

/// Fills `out` with `value + count * per_sample`, where `count` begins at `first` and rises by 1
/// for each sample. Every point of a straight line lies between its two ends, so the samples are
/// clamped to 0..=1 only if rounding has taken an end outside that range.
#[inline]
fn straight(out: &mut [f32], first: i32, value: f32, per_sample: f32) {
    vectorised!({
        let (value, per_sample) = (value, per_sample);
        let at = move |count: f32| value + count * per_sample;
        // Counting in floats saves a conversion for every sample, and is exact for counts this
        // small.
        let mut counts: [f32; 32] = std::array::from_fn(|i| (first + i as i32) as f32);
        let (runs, rest) = out.as_chunks_mut::<32>();
        for run in runs {
            map_into(&counts, run, at);
            map_in_place(&mut counts, |count| count + 32.0);
        }
        map_into(&counts, rest, at);
        if ![first, first + out.len() as i32]
            .iter()
            .all(|&end| (0.0..=1.0).contains(&at(end as f32)))
        {
            map_in_place(out, |value| within(value, 0.0, 1.0));
        }
    });
}

/// Fills `out` with one result for each sample from `first` on, by calling `at` with the position
/// that `timebase` gives for that sample.
#[inline(always)]
fn along<T>(timebase: &Timebase, first: i64, out: &mut [T], at: impl Fn(f64) -> T) {
    let (timebase, since_anchor) = (*timebase, (first - timebase.sample) as f64);
    for (i, out) in out.iter_mut().enumerate() {
        *out = at(timebase.after(since_anchor + f64::from(i as i32)));
    }
}
