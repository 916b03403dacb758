//! Fits a copied lane into a patch. The lane may come from another place in the order of lanes, or
//! from another patch, so some of what it was connected to may be missing.

use std::collections::BTreeSet;

use fermata_dsp::Settings;
use fermata_dsp::settings::FilterMode;
use fermata_patch::{FullPatch, Setting};

use super::copied::CopiedLane;
use super::parts;
use crate::assign;
use crate::edits::Refusal;
use crate::handles::{global, in_lane, slot};

/// The settings of `target` with `copied` in place of `lane`, and a sentence for each thing that
/// had to be left out. Lanes that are linked to `lane` stay linked to it.
pub fn onto(
    target: &FullPatch,
    lane: usize,
    copied: &CopiedLane,
) -> Result<(Box<Settings>, Vec<String>), Refusal> {
    let source = &copied.full.patch.settings;
    let after = Box::new(target.patch.settings);
    let mut paste = Paste { target, lane, copied, after, losses: BTreeSet::new() };
    parts::clear(&mut paste.after, lane);
    parts::copy_lists(source, copied.lane, &mut paste.after, lane)?;
    for scene in parts::layers() {
        let values = parts::values(source, scene, copied.lane);
        let is_shared = scene.is_none_or(|scene| copied.shares_scene(target, scene));
        if is_shared {
            values.into_iter().try_for_each(|(setting, value)| paste.set(scene, setting, value))?;
        } else if !values.is_empty() {
            paste
                .losses
                .insert("Its settings in scenes that this patch lacks were left out.".into());
        }
        paste.hand_over_time(scene, is_shared)?;
    }
    // A lane that sweeps the filter would not be heard with the filter off.
    if assign::is_filter_swept(source) && paste.after.fx.filter == FilterMode::Off {
        paste.after.fx.filter = source.fx.filter;
    }
    Ok((paste.after, Vec::from_iter(paste.losses)))
}

struct Paste<'a> {
    target: &'a FullPatch,
    lane: usize,
    copied: &'a CopiedLane,
    after: Box<Settings>,
    losses: BTreeSet<String>,
}

impl Paste<'_> {
    /// Pastes one `setting` of the copied lane, into `scene` or onto the knobs.
    fn set(
        &mut self,
        scene: Option<usize>,
        setting: &'static Setting,
        value: f64,
    ) -> Result<(), Refusal> {
        if parts::names_a_lane(setting) && value > self.lane as f64 {
            self.losses.insert(format!(
                "Its link to lane {value} was left out, because a lane can only be linked to one above it."
            ));
            return Ok(());
        }
        let own = match setting.slot() {
            None => Some(in_lane(setting, self.lane)),
            Some(slot) => {
                self.copied.slot_in(self.target, slot).map(|own| slot::depth(own, self.lane))
            }
        };
        match own {
            Some(own) => return parts::put(&mut self.after, scene, own, value),
            None if value != 0.0 => {
                self.losses.insert(
                    "Its depths on a guest's parameters that have no slot here were left out."
                        .into(),
                );
            }
            None => {}
        }
        Ok(())
    }

    /// Makes the lane drive the time effect in `scene` only if the copied lane did. Just one lane
    /// can drive that effect, and it is never taken from another.
    fn hand_over_time(&mut self, scene: Option<usize>, is_shared: bool) -> Result<(), Refusal> {
        let (time, number) = (global::TIME_LANE.setting(), self.lane as f64 + 1.0);
        let theirs = parts::get(&self.copied.full.patch.settings, scene, time);
        let wants_it = is_shared && theirs == Some(self.copied.lane as f64 + 1.0);
        match parts::get(&self.after, scene, time).unwrap_or(0.0) {
            driver if driver == number && !wants_it => {
                parts::put(&mut self.after, scene, time, 0.0)
            }
            0.0 if wants_it => parts::put(&mut self.after, scene, time, number),
            driver => {
                if wants_it && driver != number {
                    self.losses.insert(format!("The time effect stays with lane {driver}."));
                }
                Ok(())
            }
        }
    }
}
