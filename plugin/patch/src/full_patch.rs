//! A [`Patch`] together with its guest (a hosted plugin), the guest's parameter that each slot
//! turns, and the names of its scenes.

use std::sync::Arc;

use fermata_dsp::{SCENES, SLOTS};

use crate::guest::{SavedGuest, SlotParam};
use crate::patch::Patch;
use crate::scenes;

/// Everything that a preset or a song holds. [`Patch`] is part of the released interface and cannot
/// gain fields, so this type wraps a `Patch` and adds the guest, the slots' parameters and the
/// scenes' names.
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
    /// The plugin that a Rack hosts. A Rack compares this by pointer, so it reloads its guest
    /// whenever it is given a different `Arc`, even one with equal contents.
    pub guest: Option<Arc<SavedGuest>>,
    /// The guest's parameter that each slot turns, or `None` for a slot that is free.
    pub slot_params: [Option<SlotParam>; SLOTS],
    /// The name of each scene, or empty text for a scene that has none.
    pub scene_names: [String; SCENES],
}

impl From<Patch> for FullPatch {
    fn from(patch: Patch) -> Self {
        Self {
            patch,
            guest: None,
            slot_params: Default::default(),
            scene_names: Default::default(),
        }
    }
}

impl FullPatch {
    /// What to play when this preset is picked while `current` is playing. The settings are those
    /// of [`Patch::settings_over`].
    ///
    /// A preset that names no guest leaves the current guest alone, along with every slot's
    /// parameter, value, curve and depths. Its scenes still replace the current ones, but lose any
    /// settings of slots, which were not made for this guest.
    ///
    /// If the preset names a guest, the result has that guest in a new `Arc`. A Rack reloads its
    /// guest when the `Arc` changes, so picking the same preset again restores the guest to the
    /// preset's state.
    pub fn over(&self, current: &Self) -> Self {
        let mut picked = self.clone();
        picked.patch.settings = self.patch.settings_over(&current.patch.settings);
        match &self.guest {
            Some(guest) => picked.guest = Some(Arc::new(SavedGuest::clone(guest))),
            None => {
                picked.guest.clone_from(&current.guest);
                picked.slot_params.clone_from(&current.slot_params);
                picked.patch.settings.slots = current.patch.settings.slots;
                scenes::remove_slots(&mut picked.patch.settings);
            }
        }
        picked
    }
}
