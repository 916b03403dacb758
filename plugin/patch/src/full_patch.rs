//! A patch together with what [`Patch`] has no room for: its guest, and what the slots turn.

use std::sync::Arc;

use fermata_dsp::SLOTS;

use crate::guest::{SavedGuest, SlotParam};
use crate::patch::Patch;

/// Everything that a preset or a song holds. [`Patch`] is released and cannot gain fields, so this
/// type holds one, and has the rest beside it.
///
/// ```
/// use fermata_patch::FullPatch;
///
/// let mut full = FullPatch::from_toml("format = 1\nlane1.to.slot1 = 0.5")?;
/// full.assign("guest={ id = 'com.zamaudio.ZamEQ2', file = 'ZamEQ2.clap' }")?;
/// full.assign("slot1.param=Master Gain")?;
/// assert_eq!(FullPatch::from_toml(&full.to_toml())?, full);
/// # Ok::<(), fermata_patch::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FullPatch {
    /// The settings, with the patch's name and other text.
    pub patch: Patch,
    /// The plugin that a Rack hosts. A Rack loads its guest anew whenever it is given another `Arc`
    /// here, even one with equal contents.
    pub guest: Option<Arc<SavedGuest>>,
    /// The guest's parameter that each slot turns, or `None` for a slot that is free.
    pub slot_params: [Option<SlotParam>; SLOTS],
}

impl From<Patch> for FullPatch {
    fn from(patch: Patch) -> Self {
        Self { patch, guest: None, slot_params: Default::default() }
    }
}

impl FullPatch {
    /// What to play when this preset is picked while `current` is playing. The settings are those
    /// of [`Patch::settings_over`].
    ///
    /// A preset that names no guest leaves the current guest alone, along with every slot's
    /// parameter, value, curve and depths. One that names a guest brings it in a new `Arc`, so
    /// that picking the preset again puts the guest back in the preset's state.
    pub fn over(&self, current: &Self) -> Self {
        let mut picked = self.clone();
        picked.patch.settings = self.patch.settings_over(&current.patch.settings);
        match &self.guest {
            Some(guest) => picked.guest = Some(Arc::new(SavedGuest::clone(guest))),
            None => {
                picked.guest.clone_from(&current.guest);
                picked.slot_params.clone_from(&current.slot_params);
                picked.patch.settings.slots = current.patch.settings.slots;
            }
        }
        picked
    }
}
