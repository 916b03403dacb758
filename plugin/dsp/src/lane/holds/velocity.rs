//! How hard a hold's notes are played.

use super::dice::Dice;
use super::edits::EditedLane;
use crate::math::unit;
use crate::settings::LaneMidi;

/// The velocity, from 1 to 127, of a note in the hold that begins at `step`. `height` is 1, or less
/// for the later strokes of a bounce.
///
/// `midi.accent` lowers `midi.velocity` by a random amount. An edit's velocity replaces both.
pub(crate) fn note_velocity(lane: &mut EditedLane, step: i64, midi: &LaneMidi, height: f64) -> u8 {
    let softer = unit(midi.accent) * Dice::Value.roll(lane, step, b"velocity");
    let drawn = f64::from(midi.velocity.min(127)) * (1.0 - softer);
    ((lane.section(step).velocity.map_or(drawn, f64::from) * height + 0.5) as u8).max(1)
}
