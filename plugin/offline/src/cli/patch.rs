//! The flags that choose a patch.

use fermata_dsp::settings::Slot;
use fermata_patch::library::Library;
use fermata_patch::{FullPatch, Patch};

use super::console::warn_about;
use crate::error::Result;
use crate::render::ChosenPatch;

/// The flags that choose a patch.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct PatchArgs {
    /// A factory preset's name, a user preset's name or a path [default: the default patch, or a blank one with --plugin]
    #[arg(short, long, value_name = "PRESET")]
    pub preset: Option<String>,
    /// Change one setting, as in lane1.source=qs; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl PatchArgs {
    /// The preset, with each `--set` applied in order, except that the arrangement is set last.
    pub fn load(&self) -> Result<Patch> {
        Ok(self.choose(false)?.full.patch)
    }

    /// Like [`load`](Self::load), with the preset's guest, the slots' parameters and the scenes'
    /// names.
    pub fn load_full(&self) -> Result<FullPatch> {
        Ok(*self.choose(false)?.full)
    }

    /// Loads the preset and applies each `--set`. With a guest and no preset, the patch starts
    /// blank, so that the guest is heard alone.
    pub(super) fn choose(&self, has_guest: bool) -> Result<ChosenPatch> {
        let (mut full, file) = match &self.preset {
            Some(name) => {
                let entry = Library::user().find(name)?;
                warn_about(&entry);
                (Box::new(entry.full_patch()?), entry.path)
            }
            None if has_guest => (Box::new(Patch::blank().into()), None),
            None => (Box::<FullPatch>::default(), None),
        };
        let unstated = std::array::from_fn(|slot| {
            let value = full.patch.settings.slots[slot].value();
            let is_in_preset = full.slot_params[slot].is_some() || value != Slot::default().value();
            !is_in_preset && !self.sets(&format!("slot{}.value", slot + 1))
        });
        // An arrangement needs its scenes, which a later flag may give.
        let mut assignments = Vec::from_iter(&self.set);
        assignments.sort_by_key(|assignment| assigns_to(assignment, "arrangement"));
        for assignment in assignments {
            full.assign(assignment)?;
        }
        Ok(ChosenPatch { full, file, unstated })
    }

    /// Whether some `--set` assigns to `key`.
    fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|assignment| assigns_to(assignment, key))
    }
}

fn assigns_to(assignment: &str, key: &str) -> bool {
    assignment.split_once('=').is_some_and(|(given, _)| given.trim().eq_ignore_ascii_case(key))
}
