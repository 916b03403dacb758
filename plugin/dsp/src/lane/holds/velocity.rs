//! How hard a hold's notes are played.

use super::dice::Dice;
use super::edits::EditedLane;
use crate::math::unit;
use crate::settings::LaneMidi;

/// The velocity, from 1 to 127, of a note in the hold that begins at `step`.
///
/// The velocity is `midi.velocity`, lowered by a random amount that `midi.accent` sets, unless an
/// edit pins another velocity. Either way it is then multiplied by `height`, which is 1 except in
/// the later, weaker strokes of a bounce.
pub(crate) fn note_velocity(lane: &mut EditedLane, step: i64, midi: &LaneMidi, height: f64) -> u8 {
    let softer = unit(midi.accent) * Dice::Value.roll(lane, step, b"velocity");
    let drawn = f64::from(midi.velocity.min(127)) * (1.0 - softer);
    ((lane.section(step).velocity.map_or(drawn, f64::from) * height + 0.5) as u8).max(1)
}
