//! Chooses the standalone's patch and tries out its guest, by the same rules as for a render.

use std::sync::Arc;

use fermata_dsp::SCENES;
use fermata_patch::{FullPatch, Patch, SavedGuest};

use super::console::complain;
use super::patch::PatchArgs;
use crate::error::Result;
use crate::guest::{GuestArgs, Hosted, unplayed_warning};
use crate::render::ChosenPatch;
use crate::render::fit_guest::{self, Given};

/// The patch that the standalone starts with.
pub struct LivePatch {
    chosen: ChosenPatch,
    guest: GuestArgs,
}

/// What the standalone will give its guest.
pub struct LiveInputs {
    /// The sample rate, in Hz.
    pub sample_rate: u32,
    /// The command-line flag, if any, with which the user chose a sound to process. It is used in
    /// messages.
    pub sound_flag: Option<&'static str>,
    /// The command-line flag that supplies notes, for use in messages.
    pub notes_flag: &'static str,
}

impl LivePatch {
    /// Reads the preset and applies each `--set`, without loading any plugin. Prints a warning if
    /// the patch needs a guest and the flags name none.
    pub fn choose(patch: &PatchArgs, guest: &GuestArgs) -> Result<Self> {
        let chosen = patch.choose(guest.plugin.is_some())?;
        if let Some(warning) = unplayed_warning(&chosen.full).filter(|_| guest.plugin.is_none()) {
            complain("warning", &warning);
        }
        Ok(Self { chosen, guest: guest.clone() })
    }

    /// A patch that did not come from the flags, and is played without a guest.
    pub fn without_guest(full: FullPatch) -> Self {
        unplayed_warning(&full).inspect(|warning| complain("warning", warning));
        let chosen = ChosenPatch { full: Box::new(full), file: None, unstated: Default::default() };
        Self { chosen, guest: GuestArgs::default() }
    }

    /// The patch, before [`try_guest`](Self::try_guest) has matched its slots to the guest's
    /// parameters.
    pub fn patch(&self) -> &Patch {
        &self.chosen.full.patch
    }

    /// The same patch, for changing.
    pub fn patch_mut(&mut self) -> &mut Patch {
        &mut self.chosen.full.patch
    }

    /// The names of the patch's scenes.
    pub fn scene_names(&self) -> &[String; SCENES] {
        &self.chosen.full.scene_names
    }

    /// Loads the guest on this thread, checks it and unloads it again, and prints any warnings.
    ///
    /// The result is ready for a Rack. It names the guest with the state to start from, and each
    /// slot has its parameter's ID and its resting value. Without `--plugin`, it names no guest.
    pub fn try_guest(self, inputs: &LiveInputs) -> Result<FullPatch> {
        const CHANNELS: usize = 2;
        let ChosenPatch { mut full, unstated, .. } = self.chosen;
        let saved = full.guest.take();
        let Some(choice) = self.guest.choice(saved.as_deref()) else { return Ok(*full) };
        let mut guest = Hosted::new(choice, &mut full, unstated, inputs.sample_rate, CHANNELS)?;
        let given = Given {
            sound_flag: inputs.sound_flag,
            notes_flag: inputs.notes_flag,
            channels: CHANNELS,
            // Assume that notes will come, since a keyboard can be connected at any time.
            has_notes: true,
            writes_audio: true,
        };
        let warning = fit_guest::check(&guest, &given, &full.patch.settings)?;

        let file = choice.path.file_name().unwrap_or_default().to_string_lossy();
        let mut named = SavedGuest::new(&guest.info.id, &file, &guest.info.name);
        named.state = std::mem::take(&mut guest.state);
        full.guest = Some(Arc::new(named));
        warning.into_iter().chain(guest.finish()).for_each(|one| complain("warning", &one));
        Ok(*full)
    }
}
