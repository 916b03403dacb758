//! A lane's value at each step, with its edits spliced in.

use std::ops::Range;

use super::clocked::Leader;
use super::sequence::Sequence;
use super::splice::Splice;
use super::takes::{Method, Takes};
use super::vary::Vary;
use crate::Settings;
use crate::clock::StepGrid;
use crate::generators::{mix, random};
use crate::math::{lerp, unit};
use crate::settings::{Edit, Edits, LaneMidi, Restart};

/// The most steps of one value that [`Edited::ahead`] gives at once.
const RUN: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct Edited {
    pub takes: Takes,
    /// The lane's edits, followed by any room that has been reserved.
    edits: Box<[Edit]>,
    count: usize,
    digest: u64,
    /// Whether any of them gives a hold a shape.
    pub pins_shapes: bool,
    /// The lane that clocks it if `is_clocked`, and otherwise any room that has been reserved for one.
    leader: Option<Box<Leader>>,
    is_clocked: bool,
    grid: StepGrid,
    /// The splice that was last asked for.
    splice: Splice,
    /// The last hold that was varied in it, by the take's steps.
    varied: (Range<i64>, f64),
    run: [f64; RUN],
}

/// The seed that a draw goes by.
#[derive(Debug, Clone, Copy)]
pub(super) enum Dice {
    Rhythm,
    Value,
}

/// A lane's edits and their digest. Off the timeline a step has no place in the song, and so no edit.
fn applying(settings: &Settings, lane: usize) -> (impl ExactSizeIterator<Item = Edit>, u64) {
    let edits = settings.edits.of_lane(lane);
    match settings.clock_of(lane).restart {
        Restart::Timeline => (edits.take(Edits::MAX), settings.edits.digest(lane)),
        _ => (edits.take(0), 0),
    }
}

impl Edited {
    pub fn new(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let (sequence, (edits, digest)) = (Sequence::new(settings, lane), applying(settings, lane));
        let (edits, leader) = (Box::<[Edit]>::from_iter(edits), settings.leader(lane));
        Self {
            pins_shapes: edits.iter().any(|edit| edit.shape.is_some()),
            leader: leader.map(|leader| Leader::new(Self::new(settings, leader, grid))),
            is_clocked: leader.is_some(),
            splice: Splice::unedited(0, 0, sequence.seeds),
            takes: Takes::new(sequence),
            count: edits.len(),
            edits,
            digest,
            grid,
            varied: (0..0, 0.0),
            run: [0.0; RUN],
        }
    }

    /// Allocates all that it can come to need as `lane`, which [`set`](Self::set) relies on.
    pub fn reserve(&mut self, settings: &Settings, lane: usize) {
        let mut edits = self.edits.to_vec();
        edits.resize(Edits::MAX, Edit::new(0.0, 0.0));
        self.edits = edits.into();
        self.takes.reserve();
        if let Some(earlier) = lane.checked_sub(1) {
            let spare = || Leader::new(Self::new(settings, earlier, self.grid));
            self.leader.get_or_insert_with(spare).steps.reserve(settings, earlier);
        }
    }

    /// Returns whether any value may have changed.
    pub fn set(&mut self, settings: &Settings, lane: usize) -> bool {
        let (edits, digest) = applying(settings, lane);
        let mut differs = std::mem::replace(&mut self.digest, digest) != digest;
        if differs {
            self.count = edits.len();
            self.edits.iter_mut().zip(edits).for_each(|(place, edit)| *place = edit);
            self.pins_shapes = self.edits[..self.count].iter().any(|edit| edit.shape.is_some());
        }
        differs |= self.takes.set(&Sequence::new(settings, lane));
        let leading = settings.leader(lane);
        differs |= std::mem::replace(&mut self.is_clocked, leading.is_some()) != self.is_clocked;
        if let (Some(leader), Some(leading)) = (&mut self.leader, leading) {
            differs |= leader.steps.set(settings, leading) | leader.steps.set_grid(self.grid);
        }
        if differs {
            self.forget_splice();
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
            self.forget_splice();
        }
        differs
    }

    pub fn by(&mut self, method: Method) -> &mut Self {
        self.takes.method = method;
        if method == Method::Definition {
            self.forget_splice();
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

    /// The value where `step` begins.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        let is_clocked = self.is_clocked;
        let splice = self.splice(step);
        if splice.is_take() && !is_clocked {
            let (seeds, shift) = (splice.seeds, splice.shift);
            self.takes.value(seeds, step + shift)
        } else {
            self.changed_value(step).0
        }
    }

    /// The values from `step` on: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        let is_clocked = self.is_clocked;
        let splice = self.splice(step);
        let left = splice.end.abs_diff(step).min(u32::MAX.into()) as usize;
        let values = if splice.is_take() && !is_clocked {
            let (seeds, shift) = (splice.seeds, splice.shift);
            self.takes.take(seeds).ahead(step + shift)
        } else {
            let (value, steps) = self.changed_value(step);
            self.run[..steps].fill(value);
            &self.run[..steps]
        };
        &values[..values.len().min(left)]
    }

    /// A later step, up to which the value at `step` is sure to last.
    pub fn lasts_until(&mut self, step: i64) -> i64 {
        let ahead = self.ahead(step);
        step + 1 + ahead[1..].iter().take_while(|&&value| value == ahead[0]).count() as i64
    }

    /// The first step of the hold at `step`, if that is after `limit`.
    pub fn hold_start(&mut self, step: i64, limit: i64) -> Option<i64> {
        let value = self.value(step);
        Some((limit..step).rev().find(|&other| self.value(other) != value)? + 1)
    }

    /// The first step of the next hold, if that is before `limit`.
    pub fn hold_end(&mut self, step: i64, limit: i64) -> Option<i64> {
        let value = self.value(step);
        (step + 1..limit).find(|&other| self.value(other) != value)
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
        self.leader.as_deref_mut().filter(|_| self.is_clocked)
    }

    /// The value at `step` of the present splice, and how many steps are sure to have it.
    #[inline(never)]
    fn changed_value(&mut self, step: i64) -> (f64, usize) {
        let splice = self.splice;
        if !self.sequence().stepped {
            let line = self.unjoined_line(&splice, step);
            return (self.line_value(&line, 0.0), 1);
        }
        if let Some((read, until)) = self.leader().map(|leader| leader.step_to_read(step)) {
            return (self.stepped_value(&splice, read).0, RUN.min((until - step) as usize));
        }
        self.stepped_value(&splice, step)
    }

    fn stepped_value(&mut self, splice: &Splice, step: i64) -> (f64, usize) {
        let origin = step + splice.shift;
        let (value, steps) = match splice.value {
            Some(value) => (value, RUN),
            None if splice.vary > 0.0 => {
                if !self.varied.0.contains(&origin) {
                    let mut vary = Vary::new(&mut self.takes, splice.seeds, splice.vary);
                    self.varied = vary.stepped(origin);
                }
                (self.varied.1, RUN.min((self.varied.0.end - origin) as usize))
            }
            None => (self.takes.value(splice.seeds, origin), 1),
        };
        match splice.weight(step, 0.5) {
            1.0 => (value, if splice.fades() { 1 } else { steps }),
            weight => (lerp(self.takes.value(self.sequence().seeds, step), value, weight), 1),
        }
    }

    #[inline(never)]
    fn find_splice(&mut self, step: i64) {
        let edits = &self.edits[..self.count];
        self.splice = Splice::find(edits, &self.grid, self.sequence().seeds, step);
        self.varied.0 = 0..0;
    }

    fn forget_splice(&mut self) {
        (self.splice.start, self.splice.end) = (0, 0);
        self.leader.iter_mut().for_each(|leader| leader.forget());
    }
}
