//! One step of a flowing lane, with its edit and its joins.
//!
//! An edit is played exactly, so it is the step on either side that bends to meet it. Between two
//! edits, the earlier bends, unless it alone is pinned.

use super::section::Section;
use super::vary::Vary;
use crate::lane::holds::Edited;
use crate::lane::stages::{END, Flow, Pipeline, Seeds};
use crate::math::{lerp, unit};

#[derive(Debug, Clone, Copy)]
pub(crate) struct EditedFlow {
    section: Section,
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
fn bends_to_meet(before: &Section, after: &Section, own: Seeds) -> bool {
    let is_unchanged = after.is_take() && (after.seeds, after.shift) == (own, 0);
    !is_unchanged && (before.value.is_none() || after.value.is_some())
}

impl Edited {
    pub fn line(&mut self, step: i64) -> EditedFlow {
        let section = *self.section(step);
        let mut line = self.unjoined_line(&section, step);
        if step == section.start {
            let before = *self.section(step - 1);
            if !bends_to_meet(&before, &section, self.pipeline().seeds) {
                line.join.0 = -self.jump(&before, &section, step);
            }
        }
        if step + 1 == section.end {
            let after = *self.section(step + 1);
            if bends_to_meet(&section, &after, self.pipeline().seeds) {
                line.join.1 = self.jump(&section, &after, step + 1);
            }
        }
        line
    }

    /// The take and its step, if the line is no more than that.
    pub fn plain_line(&mut self, line: &EditedFlow) -> Option<(&Pipeline, Flow)> {
        let is_bent = (line.bend, line.join) != Default::default() || line.flow.is_reversed;
        let is_plain = line.section.value.is_none() && line.unedited.is_none() && !is_bent;
        is_plain.then(|| (self.takes.take(line.section.seeds).pipeline(), line.flow))
    }

    pub fn line_value(&mut self, line: &EditedFlow, phase: f64) -> f64 {
        let moved = |value: f64, (start, end): (f64, f64)| unit(value + lerp(start, end, phase));
        let mut value = line.section.value.unwrap_or_else(|| {
            let take = self.takes.take(line.section.seeds).pipeline();
            moved(take.flowing_value(line.flow, phase), line.bend)
        });
        if let Some(flow) = line.unedited {
            let weight = line.section.weight(line.step, phase);
            value = lerp(self.pipeline().flowing_value(flow, phase), value, weight);
        }
        moved(value, line.join)
    }

    pub(crate) fn unjoined_line(&mut self, section: &Section, step: i64) -> EditedFlow {
        let origin = step + section.shift;
        let mut bend = |step: i64| {
            let varied = Vary::new(&mut self.takes, section.seeds, section.vary).flowing(step)?;
            Some(varied - self.takes.take(section.seeds).pipeline().value(step))
        };
        let bend = match section.vary > 0.0 {
            true => (bend(origin).unwrap_or(0.0), bend(origin + 1).unwrap_or(0.0)),
            false => (0.0, 0.0),
        };
        let is_fading = section.weight(step, 0.0).min(section.weight(step, 1.0)) < 1.0;
        EditedFlow {
            section: *section,
            step,
            flow: self.takes.take(section.seeds).pipeline().flow(origin),
            unedited: is_fading.then(|| self.pipeline().flow(step)),
            bend,
            join: (0.0, 0.0),
        }
    }

    /// How far the value would jump where one splice gives way to the next at `step`. Where the
    /// two agree, a jump is the source's own, as a saw's is, and stays.
    fn jump(&mut self, before: &Section, after: &Section, step: i64) -> f64 {
        let mut value = |section: &Section, step: i64, phase: f64| {
            let line = self.unjoined_line(section, step);
            self.line_value(&line, phase)
        };
        let start = value(after, step, 0.0);
        if start == value(before, step, 0.0) { 0.0 } else { start - value(before, step - 1, END) }
    }
}
