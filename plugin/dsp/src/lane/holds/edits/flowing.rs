//! One step of a flowing lane, with its edit and its joins.
//!
//! An edit is played exactly, so it is the step on either side that bends to meet it. Between two
//! edits, the earlier bends, unless it alone is pinned.

use super::section::Splice;
use super::vary::Vary;
use crate::lane::holds::Edited;
use crate::lane::stages::{END, Flow, Seeds, Sequence};
use crate::math::{lerp, unit};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    splice: Splice,
    step: i64,
    flow: Flow,
    /// What the edit fades from, at a step where it does.
    unedited: Option<Flow>,
    /// How far `vary` moves the step's two ends.
    bend: (f64, f64),
    /// How far they then move to meet an edit.
    join: (f64, f64),
}

/// Whether it is the earlier of two neighbours that bends.
fn bends_to_meet(before: &Splice, after: &Splice, own: Seeds) -> bool {
    let is_unchanged = after.is_take() && (after.seeds, after.shift) == (own, 0);
    !is_unchanged && (before.value.is_none() || after.value.is_some())
}

impl Edited {
    pub fn line(&mut self, step: i64) -> Line {
        let splice = *self.splice(step);
        let mut line = self.unjoined_line(&splice, step);
        if step == splice.start {
            let before = *self.splice(step - 1);
            if !bends_to_meet(&before, &splice, self.sequence().seeds) {
                line.join.0 = -self.jump(&before, &splice, step);
            }
        }
        if step + 1 == splice.end {
            let after = *self.splice(step + 1);
            if bends_to_meet(&splice, &after, self.sequence().seeds) {
                line.join.1 = self.jump(&splice, &after, step + 1);
            }
        }
        line
    }

    /// The take and its step, if the line is no more than that.
    pub fn plain_line(&mut self, line: &Line) -> Option<(&Sequence, Flow)> {
        let is_bent = (line.bend, line.join) != Default::default() || line.flow.is_reversed;
        let is_plain = line.splice.value.is_none() && line.unedited.is_none() && !is_bent;
        is_plain.then(|| (self.takes.take(line.splice.seeds).sequence(), line.flow))
    }

    pub fn line_value(&mut self, line: &Line, phase: f64) -> f64 {
        let moved = |value: f64, (start, end): (f64, f64)| unit(value + lerp(start, end, phase));
        let mut value = line.splice.value.unwrap_or_else(|| {
            let take = self.takes.take(line.splice.seeds).sequence();
            moved(take.flowing_value(line.flow, phase), line.bend)
        });
        if let Some(flow) = line.unedited {
            let weight = line.splice.weight(line.step, phase);
            value = lerp(self.sequence().flowing_value(flow, phase), value, weight);
        }
        moved(value, line.join)
    }

    pub(crate) fn unjoined_line(&mut self, splice: &Splice, step: i64) -> Line {
        let origin = step + splice.shift;
        let mut bend = |step: i64| {
            let varied = Vary::new(&mut self.takes, splice.seeds, splice.vary).flowing(step)?;
            Some(varied - self.takes.take(splice.seeds).sequence().value(step))
        };
        let bend = match splice.vary > 0.0 {
            true => (bend(origin).unwrap_or(0.0), bend(origin + 1).unwrap_or(0.0)),
            false => (0.0, 0.0),
        };
        let is_fading = splice.weight(step, 0.0).min(splice.weight(step, 1.0)) < 1.0;
        Line {
            splice: *splice,
            step,
            flow: self.takes.take(splice.seeds).sequence().flow(origin),
            unedited: is_fading.then(|| self.sequence().flow(step)),
            bend,
            join: (0.0, 0.0),
        }
    }

    /// How far the value would jump where one splice gives way to the next at `step`. Where the
    /// two agree, a jump is the source's own, as a saw's is, and stays.
    fn jump(&mut self, before: &Splice, after: &Splice, step: i64) -> f64 {
        let mut value = |splice: &Splice, step: i64, phase: f64| {
            let line = self.unjoined_line(splice, step);
            self.line_value(&line, phase)
        };
        let start = value(after, step, 0.0);
        if start == value(before, step, 0.0) { 0.0 } else { start - value(before, step - 1, END) }
    }
}
