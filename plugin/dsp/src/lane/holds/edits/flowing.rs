//! Edits in a flowing lane, whose value must not jump at an edit's ends.
//!
//! The values inside an edit must play unaltered, so the curve is bent in the step just outside the
//! edit, to meet the edit's value: a correction grows or shrinks in a straight line over that step.
//! Where two edits touch, the earlier edit bends, unless it is pinned to a value and the later edit
//! is not. A kept hold never bends.

use super::edited_lane::EditedLane;
use super::section::Section;
use super::vary::Vary;
use crate::lane::stages::{END, Flow, Pipeline, Seeds};
use crate::math::{lerp, unit};

/// Everything needed to work out the value of a flowing lane anywhere within one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EditedFlow {
    section: Section,
    step: i64,
    /// What to play during this step, from the section's take and after the edit's shift.
    flow: Flow,
    /// The same step of the unedited lane, if the edit is fading in or out here.
    unedited: Option<Flow>,
    /// How far `vary` moves the value at the start and at the end of the step.
    bend: (f64, f64),
    /// What is added to the value at the start and at the end of the step, after `bend`, so that
    /// the curve meets the neighbouring section without a jump.
    join: (f64, f64),
}

/// Whether the earlier of two neighbouring sections bends to meet the later. If not, the later
/// bends.
fn bends_to_meet(before: &Section, after: &Section, own: Seeds) -> bool {
    if before.is_kept || after.is_kept {
        return after.is_kept;
    }
    let is_unchanged = after.is_take()
        && (after.seeds, after.shift + after.moved, after.moved) == (own, 0, before.moved);
    !is_unchanged && (before.value.is_none() || after.value.is_some())
}

/// How far the value would jump at `step`, where the section `before` ends and `after` begins. If
/// both sections give the same value there, the result is 0: any jump then belongs to the source,
/// like the drop of a saw, and must stay.
fn jump(lane: &mut EditedLane, before: &Section, after: &Section, step: i64) -> f64 {
    let mut value = |section: &Section, step: i64, phase: f64| {
        EditedFlow::unjoined(lane, section, step).value(lane, phase)
    };
    let start = value(after, step, 0.0);
    if start == value(before, step, 0.0) { 0.0 } else { start - value(before, step - 1, END) }
}

impl EditedFlow {
    /// What `lane` plays during `step`, bent to meet the next or previous section if need be.
    pub fn new(lane: &mut EditedLane, step: i64) -> Self {
        let section = *lane.section(step);
        let mut edited = Self::unjoined(lane, &section, step);
        if step == section.start {
            let before = *lane.section(step - 1);
            if !bends_to_meet(&before, &section, lane.unedited().seeds) {
                edited.join.0 = -jump(lane, &before, &section, step);
            }
        }
        if step + 1 == section.end {
            let after = *lane.section(step + 1);
            if bends_to_meet(&section, &after, lane.unedited().seeds) {
                edited.join.1 = jump(lane, &section, &after, step + 1);
            }
        }
        edited
    }

    /// What `section` plays during `step`, without bending to meet its neighbours.
    pub fn unjoined(lane: &mut EditedLane, section: &Section, step: i64) -> Self {
        let origin = step + section.shift;
        let mut bend = |step: i64| {
            let varied = Vary::new(&mut lane.takes, section.seeds, section.vary).flowing(step)?;
            Some(varied - lane.takes.take(section.seeds).pipeline().value(step))
        };
        let bend = match section.vary > 0.0 {
            true => (bend(origin).unwrap_or(0.0), bend(origin + 1).unwrap_or(0.0)),
            false => (0.0, 0.0),
        };
        let is_fading = section.weight(step, 0.0).min(section.weight(step, 1.0)) < 1.0;
        Self {
            section: *section,
            step,
            flow: lane.takes.take(section.seeds).pipeline().flow(origin),
            unedited: is_fading.then(|| lane.unedited().flow(step - section.moved)),
            bend,
            join: (0.0, 0.0),
        }
    }

    /// Returns the take and its step if this step simply plays that take forward, with no pin, fade
    /// or bend. The caller can then work out many samples at once, straight from the source.
    pub fn as_plain<'a>(&self, lane: &'a mut EditedLane) -> Option<(&'a Pipeline, Flow)> {
        let is_bent = (self.bend, self.join) != Default::default() || self.flow.is_reversed;
        let is_plain = self.section.value.is_none() && self.unedited.is_none() && !is_bent;
        is_plain.then(|| (lane.takes.take(self.section.seeds).pipeline(), self.flow))
    }

    /// The value at `phase`, which runs from 0 to 1 over the step.
    pub fn value(&self, lane: &mut EditedLane, phase: f64) -> f64 {
        let moved = |value: f64, (start, end): (f64, f64)| unit(value + lerp(start, end, phase));
        let mut value = self.section.value.unwrap_or_else(|| {
            let take = lane.takes.take(self.section.seeds).pipeline();
            moved(take.flowing_value(self.flow, phase), self.bend)
        });
        if let Some(flow) = self.unedited {
            let weight = self.section.weight(self.step, phase);
            value = lerp(lane.unedited().flowing_value(flow, phase), value, weight);
        }
        moved(value, self.join)
    }
}
