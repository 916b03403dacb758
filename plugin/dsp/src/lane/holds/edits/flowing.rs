//! Edits in a flowing lane, whose value must not jump at an edit's ends.
//!
//! The values inside an edit must play unaltered, so the curve is bent in the step just outside the
//! edit, to meet the edit's value: a correction grows or shrinks in a straight line over that step.
//! Where two edits touch, the earlier edit bends, unless it is pinned to a value and the later edit
//! is not. A kept hold never bends.

use super::edited_lane::EditedLane;
use super::section::Section;
use super::vary::Vary;
use crate::budget::fee;
use crate::lane::stages::{END, Flow, Pipeline, Seeds};
use crate::math::{lerp, unit};

/// Everything needed to work out the value of a flowing lane anywhere within one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EditedFlow {
    section: Section,
    step: i64,
    /// Where and how to read the source during this step, in the take that the section plays. The
    /// edit's shift is already applied.
    flow: Flow,
    /// What the lane would play in this step without the edit. It is `Some` only while the edit is
    /// fading in or out, when the two are blended.
    unedited: Option<Flow>,
    /// The amounts that the edit's `vary` adds to the value at the start and at the end of the
    /// step.
    bend: (f64, f64),
    /// What is added to the value at the start and at the end of the step, after `bend`, so that
    /// the curve meets the neighbouring section without a jump.
    join: (f64, f64),
}

/// Decides which of two neighbouring sections has its curve bent, so that the value does not jump
/// where they meet. Returns `true` for the earlier section, and `false` for the later.
fn bends_to_meet(before: &Section, after: &Section, own: Seeds) -> bool {
    if before.is_kept || after.is_kept {
        return after.is_kept;
    }
    let is_unchanged = after.is_take()
        && (after.seeds, after.shift + after.moved, after.moved) == (own, 0, before.moved);
    !is_unchanged && (before.value.is_none() || after.value.is_some())
}

/// The size of the jump that must be smoothed away at `step`, where the section `before` ends and
/// the section `after` begins. The result is 0 if both sections would give the same value at the
/// start of `step`. Any jump there is then part of the source, like the drop of a saw wave, and
/// must stay.
fn jump(lane: &mut EditedLane, before: &Section, after: &Section, step: i64) -> f64 {
    let mut value = |section: &Section, step: i64, phase: f64| {
        EditedFlow::unjoined(lane, section, step).value(lane, phase)
    };
    let start = value(after, step, 0.0);
    if start == value(before, step, 0.0) { 0.0 } else { start - value(before, step - 1, END) }
}

impl EditedFlow {
    /// Works out what the flowing `lane` plays during `step`, including its edits. In the first or
    /// last step of a section, the curve may be bent so that it meets the neighbouring section
    /// without a jump.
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

    /// Works out what `section` plays during `step`, leaving out the correction that removes a jump
    /// where two sections meet.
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
        // Nothing here is cached, so a step that was refused part way would never be finished.
        let reads = 1 + i64::from(is_fading) + 2 * i64::from(section.vary > 0.0);
        lane.takes.allowance.charge(reads * (fee::HOLD + lane.unedited().sources.cost()));
        Self {
            section: *section,
            step,
            flow: lane.takes.take(section.seeds).pipeline().flow(origin),
            unedited: is_fading.then(|| lane.unedited().flow(step - section.moved)),
            bend,
            join: (0.0, 0.0),
        }
    }

    /// Returns the take's pipeline and the [`Flow`] to read from it, if this step plays the take
    /// forward and unaltered. The caller can then compute many samples at once, straight from the
    /// source. Returns `None` if the step is reversed, or is altered by a pinned value, a fade,
    /// `vary` or the join to a neighbouring section.
    pub fn as_plain<'a>(&self, lane: &'a mut EditedLane) -> Option<(&'a Pipeline, Flow)> {
        let is_bent = (self.bend, self.join) != Default::default() || self.flow.is_reversed;
        let is_plain = self.section.value.is_none() && self.unedited.is_none() && !is_bent;
        is_plain.then(|| (lane.takes.take(self.section.seeds).pipeline(), self.flow))
    }

    /// The value at `phase`, which runs from 0 to 1 over the step.
    pub fn value(&self, lane: &mut EditedLane, phase: f64) -> f64 {
        let reads = 1 + i64::from(self.unedited.is_some());
        lane.takes.allowance.charge(reads * lane.unedited().sources.own().cost().first);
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
