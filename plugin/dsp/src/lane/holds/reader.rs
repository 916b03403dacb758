//! A lane's value at each step, with its edits spliced in.

use std::ops::Range;

use super::edits::{Method, Section, Takes, Vary};
use super::leader::Leader;
use crate::Settings;
use crate::clock::StepGrid;
use crate::generators::{mix, random};
use crate::lane::cache::{LONGEST_HOLD, RecentRuns, Run};
use crate::lane::stages::Pipeline;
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
    section: Section,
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
        let (pipeline, (edits, digest)) = (Pipeline::new(settings, lane), applying(settings, lane));
        Self {
            pins_shapes: edits.iter().any(|edit| edit.unpack().shape.is_some()),
            leader: None,
            is_clocked: settings.leader(lane).is_some(),
            section: Section::unedited(0, 0, pipeline.seeds),
            takes: Takes::new(pipeline),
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
        differs |= self.takes.set(&Pipeline::new(settings, lane));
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
    pub fn pipeline(&self) -> &Pipeline {
        self.takes.own()
    }

    #[inline]
    pub fn section(&mut self, step: i64) -> &Section {
        if !self.section.contains(step) {
            self.find_section(step);
        }
        &self.section
    }

    /// The take that `step` plays, and which step of it.
    pub fn origin(&mut self, step: i64) -> (&Pipeline, i64) {
        let Section { seeds, shift, .. } = *self.section(step);
        (self.takes.take(seeds).pipeline(), step + shift)
    }

    /// Keeps what it works out around `step`, since the song will come back there.
    pub fn expect_return(&mut self, step: i64) {
        let Section { seeds, shift, .. } = *self.section(step);
        self.takes.take(self.pipeline().seeds).expect_return(step);
        self.takes.take(seeds).expect_return(step + shift);
    }

    /// The value where `step` begins.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        if self.is_clocked || self.section(step).is_edit {
            return self.run(step).value;
        }
        self.takes.value(self.pipeline().seeds, step)
    }

    /// The values from `step` on: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        let is_clocked = self.is_clocked;
        let section = self.section(step);
        if section.is_take() && !is_clocked {
            let left = section.end.abs_diff(step).min(u32::MAX.into()) as usize;
            let (seeds, shift) = (section.seeds, section.shift);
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
        let section = *self.section(step);
        let run = if section.is_take() && !self.is_clocked {
            self.takes.run(section.seeds, step + section.shift).later_by(-section.shift)
        } else if !self.pipeline().stepped {
            let line = self.unjoined_line(&section, step);
            Run::single(step, self.line_value(&line, 0.0))
        } else if let Some((read, hold)) = self.leader().map(|leader| leader.step_to_read(step)) {
            Run { value: self.stepped_run(&section, read).value, ..hold }
        } else {
            self.stepped_run(&section, step)
        };
        let run = run.within(section.start..section.end);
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
        while step < steps.end && !self.section(step).rest {
            step = self.section.end;
        }
        (step < steps.end).then_some(step)
    }

    /// A number in 0..1 for the hold beginning at `step`, which repeats wherever that hold does.
    pub fn chance_roll(&mut self, step: i64) -> f64 {
        let (take, step) = self.origin(step);
        random(take.step_loop.place(step).step, mix(mix(take.seeds.salts().rhythm)))
    }

    /// Another such number. The `word` parts it from the lane's other draws.
    pub fn draw(&mut self, step: i64, dice: Dice, word: &[u8; 8]) -> f64 {
        let (take, step) = self.origin(step);
        let salt = match dice {
            Dice::Rhythm => take.seeds.salts().rhythm,
            Dice::Value => take.seeds.salts().value,
        };
        random(take.step_loop.place(step).step, mix(salt ^ u64::from_be_bytes(*word)))
    }

    /// That of a note of the hold which begins at `step`, for a stroke of some `height`.
    pub fn velocity(&mut self, step: i64, midi: &LaneMidi, height: f64) -> u8 {
        let softer = unit(midi.accent) * self.draw(step, Dice::Value, b"velocity");
        let drawn = f64::from(midi.velocity.min(127)) * (1.0 - softer);
        ((self.section(step).velocity.map_or(drawn, f64::from) * height + 0.5) as u8).max(1)
    }

    fn leader(&mut self) -> Option<&mut Leader> {
        self.leader.as_mut().filter(|_| self.is_clocked)
    }

    /// The run at `step` as `splice` would have it, were that to go on for ever.
    fn stepped_run(&mut self, section: &Section, step: i64) -> Run {
        let origin = step + section.shift;
        let run = match section.value {
            Some(value) => Run { start: i64::MIN, end: i64::MAX, value },
            None if section.vary > 0.0 => {
                if !self.varied.0.contains(origin) {
                    let mut vary = Vary::new(&mut self.takes, section.seeds, section.vary);
                    self.varied = vary.stepped(origin, self.varied.0);
                }
                Run { value: self.varied.1, ..self.varied.0.later_by(-section.shift) }
            }
            None => self.takes.run(section.seeds, origin).later_by(-section.shift),
        };
        match section.weight(step, 0.5) {
            1.0 if section.fades() => Run::single(step, run.value),
            1.0 => run,
            weight => match self.takes.run(self.pipeline().seeds, step) {
                own if own.value == run.value => run.within(own.start..own.end),
                own => Run::single(step, lerp(own.value, run.value, weight)),
            },
        }
    }

    #[inline(never)]
    fn find_section(&mut self, step: i64) {
        let edits = &self.edits[..self.count];
        self.section = Section::find(edits, &self.grid, self.pipeline().seeds, step);
        self.varied.0 = Run::default();
    }

    /// Forgets all that it has worked out from its takes, its edits and its leader.
    pub fn forget(&mut self) {
        self.recent = RecentRuns::default();
        (self.section.start, self.section.end) = (0, 0);
        self.leader.iter_mut().for_each(|leader| leader.forget());
    }
}
