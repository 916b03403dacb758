//! A lane's value at each step, with its edits spliced in.

use std::ops::Range;

use super::edits::{Method, Splice, Takes, Vary};
use super::leader::Leader;
use crate::Settings;
use crate::clock::StepGrid;
use crate::generators::{mix, random};
use crate::lane::cache::{LONGEST_HOLD, RecentRuns, Run};
use crate::lane::stages::Sequence;
use crate::math::{lerp, unit};
use crate::settings::{Edits, LaneMidi, Packed, Restart};

/// The most steps of one value that [`Edited::ahead`] gives at once.
const RUN: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Edited {
    pub takes: Takes,
    /// The lane's edits, followed by any room that has been reserved.
    edits: Box<[Packed]>,
    count: usize,
    digest: u64,
    /// Whether any of them gives a hold a shape.
    pub pins_shapes: bool,
    /// The lane that clocks it, if `is_clocked`.
    pub leader: Option<Leader>,
    is_clocked: bool,
    grid: StepGrid,
    /// The splice that was last asked for.
    splice: Splice,
    /// The last hold that was varied in it, by the take's steps, and the value that it took.
    varied: (Run, f64),
    /// The runs of steps that were last read.
    recent: RecentRuns,
    run: [f64; RUN],
}

/// The seed that a draw goes by.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Dice {
    Rhythm,
    Value,
}

/// A lane's edits and their digest. Off the timeline a step has no place in the song, and so no edit.
fn applying(settings: &Settings, lane: usize) -> (&[Packed], u64) {
    match settings.clock_of(lane).restart {
        Restart::Timeline => (settings.edits.packed(lane), settings.edits.digest(lane)),
        _ => (&[], 0),
    }
}

impl Edited {
    /// With a copy of its own of the lane that clocks it.
    pub fn new(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let leader = settings.leader(lane).map(|leader| Self::new(settings, leader, grid));
        Self { leader: leader.map(Leader::new), ..Self::alone(settings, lane, grid) }
    }

    /// With all that it can come to need allocated, which [`set`](Self::set) relies on. The lane
    /// that clocks it must be lent to it.
    pub fn reserved(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let mut steps = Self::alone(settings, lane, grid);
        let room = steps.edits.iter().copied().chain(std::iter::repeat(Packed::default()));
        steps.edits = room.take(Edits::MAX).collect();
        steps.takes.reserve();
        let stand_in = || Self {
            takes: Takes::none(),
            edits: Box::new([]),
            count: 0,
            ..Self::alone(settings, 0, grid)
        };
        Self { leader: (lane > 0).then(|| Leader::new(stand_in())), ..steps }
    }

    fn alone(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let (sequence, (edits, digest)) = (Sequence::new(settings, lane), applying(settings, lane));
        Self {
            pins_shapes: edits.iter().any(|edit| edit.unpack().shape.is_some()),
            leader: None,
            is_clocked: settings.leader(lane).is_some(),
            splice: Splice::unedited(0, 0, sequence.seeds),
            takes: Takes::new(sequence),
            count: edits.len(),
            edits: edits.into(),
            digest,
            grid,
            varied: Default::default(),
            recent: RecentRuns::default(),
            run: [0.0; RUN],
        }
    }

    /// Returns whether any value may have changed, other than by a change in the lane that clocks it.
    pub fn set(&mut self, settings: &Settings, lane: usize) -> bool {
        let (edits, digest) = applying(settings, lane);
        let mut differs = std::mem::replace(&mut self.digest, digest) != digest;
        if differs {
            self.count = edits.len();
            self.edits[..edits.len()].copy_from_slice(edits);
            self.pins_shapes = edits.iter().any(|edit| edit.unpack().shape.is_some());
        }
        differs |= self.takes.set(&Sequence::new(settings, lane));
        let is_clocked = settings.leader(lane).is_some();
        differs |= std::mem::replace(&mut self.is_clocked, is_clocked) != is_clocked;
        if differs {
            self.forget();
        }
        differs
    }

    pub fn grid(&self) -> &StepGrid {
        &self.grid
    }

    /// Returns whether any value may have changed.
    pub fn set_grid(&mut self, grid: StepGrid) -> bool {
        let mut differs = std::mem::replace(&mut self.grid, grid) != grid && self.count > 0;
        differs |= self.leader().is_some_and(|leader| leader.steps.set_grid(grid));
        if differs {
            self.forget();
        }
        differs
    }

    pub fn by(&mut self, method: Method) -> &mut Self {
        self.takes.method = method;
        if method == Method::Definition {
            self.forget();
        }
        self
    }

    /// The unedited lane.
    pub fn sequence(&self) -> &Sequence {
        self.takes.own()
    }

    #[inline]
    pub fn splice(&mut self, step: i64) -> &Splice {
        if !self.splice.contains(step) {
            self.find_splice(step);
        }
        &self.splice
    }

    /// The take that `step` plays, and which step of it.
    pub fn origin(&mut self, step: i64) -> (&Sequence, i64) {
        let Splice { seeds, shift, .. } = *self.splice(step);
        (self.takes.take(seeds).sequence(), step + shift)
    }

    /// Keeps what it works out around `step`, since the song will come back there.
    pub fn keep(&mut self, step: i64) {
        let Splice { seeds, shift, .. } = *self.splice(step);
        self.takes.take(self.sequence().seeds).keep(step);
        self.takes.take(seeds).keep(step + shift);
    }

    /// The value where `step` begins.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        if self.is_clocked || self.splice(step).is_edit {
            return self.run(step).value;
        }
        self.takes.value(self.sequence().seeds, step)
    }

    /// The values from `step` on: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        let is_clocked = self.is_clocked;
        let splice = self.splice(step);
        if splice.is_take() && !is_clocked {
            let left = splice.end.abs_diff(step).min(u32::MAX.into()) as usize;
            let (seeds, shift) = (splice.seeds, splice.shift);
            let values = self.takes.take(seeds).ahead(step + shift);
            return &values[..values.len().min(left)];
        }
        let run = self.run(step);
        let values = &mut self.run[..run.end.abs_diff(step).min(RUN as u64) as usize];
        values.fill(run.value);
        values
    }

    /// The value at `step`, with steps around it that are known to have it too.
    pub fn run(&mut self, step: i64) -> Run {
        if let Some(run) = self.recent.at(step) {
            return run;
        }
        let splice = *self.splice(step);
        let run = if splice.is_take() && !self.is_clocked {
            self.takes.run(splice.seeds, step + splice.shift).later_by(-splice.shift)
        } else if !self.sequence().stepped {
            let line = self.unjoined_line(&splice, step);
            Run::single(step, self.line_value(&line, 0.0))
        } else if let Some((read, hold)) = self.leader().map(|leader| leader.step_to_read(step)) {
            Run { value: self.stepped_run(&splice, read).value, ..hold }
        } else {
            self.stepped_run(&splice, step)
        };
        let run = run.within(splice.start..splice.end);
        if self.takes.method == Method::Definition {
            Run::single(step, run.value)
        } else {
            self.recent.add(run)
        }
    }

    /// A later step, up to which the value at `step` is sure to last.
    pub fn lasts_until(&mut self, step: i64) -> i64 {
        self.run(step).end.min(step + LONGEST_HOLD)
    }

    /// The first step of the hold at `step`, if that is after `limit`.
    pub fn hold_start(&mut self, step: i64, limit: i64) -> Option<i64> {
        Some(self.run(step).back_to(limit, |step| self.run(step)).start)
            .filter(|&start| start > limit)
    }

    /// The first step of the next hold, if that is before `limit`.
    pub fn hold_end(&mut self, step: i64, limit: i64) -> Option<i64> {
        Some(self.run(step).on_to(limit, |step| self.run(step)).end).filter(|&end| end < limit)
    }

    /// The first of `steps` that is a rest.
    pub fn first_rest(&mut self, steps: Range<i64>) -> Option<i64> {
        let mut step = steps.start;
        while step < steps.end && !self.splice(step).rest {
            step = self.splice.end;
        }
        (step < steps.end).then_some(step)
    }

    /// A number in 0..1 for the hold beginning at `step`, which repeats wherever that hold does.
    pub fn chance_roll(&mut self, step: i64) -> f64 {
        let (take, step) = self.origin(step);
        random(take.window.place(step).step, mix(mix(take.seeds.salts().rhythm)))
    }

    /// Another such number. The `word` parts it from the lane's other draws.
    pub fn draw(&mut self, step: i64, dice: Dice, word: &[u8; 8]) -> f64 {
        let (take, step) = self.origin(step);
        let salt = match dice {
            Dice::Rhythm => take.seeds.salts().rhythm,
            Dice::Value => take.seeds.salts().value,
        };
        random(take.window.place(step).step, mix(salt ^ u64::from_be_bytes(*word)))
    }

    /// That of a note of the hold which begins at `step`, for a stroke of some `height`.
    pub fn velocity(&mut self, step: i64, midi: &LaneMidi, height: f64) -> u8 {
        let softer = unit(midi.accent) * self.draw(step, Dice::Value, b"velocity");
        let drawn = f64::from(midi.velocity.min(127)) * (1.0 - softer);
        ((self.splice(step).velocity.map_or(drawn, f64::from) * height + 0.5) as u8).max(1)
    }

    fn leader(&mut self) -> Option<&mut Leader> {
        self.leader.as_mut().filter(|_| self.is_clocked)
    }

    /// The run at `step` as `splice` would have it, were that to go on for ever.
    fn stepped_run(&mut self, splice: &Splice, step: i64) -> Run {
        let origin = step + splice.shift;
        let run = match splice.value {
            Some(value) => Run { start: i64::MIN, end: i64::MAX, value },
            None if splice.vary > 0.0 => {
                if !self.varied.0.contains(origin) {
                    let mut vary = Vary::new(&mut self.takes, splice.seeds, splice.vary);
                    self.varied = vary.stepped(origin, self.varied.0);
                }
                Run { value: self.varied.1, ..self.varied.0.later_by(-splice.shift) }
            }
            None => self.takes.run(splice.seeds, origin).later_by(-splice.shift),
        };
        match splice.weight(step, 0.5) {
            1.0 if splice.fades() => Run::single(step, run.value),
            1.0 => run,
            weight => match self.takes.run(self.sequence().seeds, step) {
                own if own.value == run.value => run.within(own.start..own.end),
                own => Run::single(step, lerp(own.value, run.value, weight)),
            },
        }
    }

    #[inline(never)]
    fn find_splice(&mut self, step: i64) {
        let edits = &self.edits[..self.count];
        self.splice = Splice::find(edits, &self.grid, self.sequence().seeds, step);
        self.varied.0 = Run::default();
    }

    /// Forgets all that it has worked out from its takes, its edits and its leader.
    pub fn forget(&mut self) {
        self.recent = RecentRuns::default();
        (self.splice.start, self.splice.end) = (0, 0);
        self.leader.iter_mut().for_each(|leader| leader.forget());
    }
}
