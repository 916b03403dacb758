//! The flags that choose a patch.

use std::path::PathBuf;

use fermata_patch::Patch;
use fermata_patch::library::Library;

use super::console::warn_about;
use crate::error::Result;

/// The flags that choose a patch.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct PatchArgs {
    /// A factory preset's name, a user preset's name or a path [default: the default patch]
    #[arg(short, long, value_name = "PRESET")]
    pub preset: Option<String>,
    /// Change one setting, as in lane1.source=qs; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl PatchArgs {
    /// The preset, with each `--set` applied in order.
    pub fn load(&self) -> Result<Patch> {
        Ok(self.load_with_path()?.0)
    }

    pub(super) fn load_with_path(&self) -> Result<(Patch, Option<PathBuf>)> {
        let (mut patch, path) = match &self.preset {
            Some(name) => {
                let entry = Library::user().find(name)?;
                warn_about(&entry);
                (entry.patch?, entry.path)
            }
            None => (Patch::default(), None),
        };
        for assignment in &self.set {
            patch.assign(assignment)?;
        }
        Ok((patch, path))
    }
}
