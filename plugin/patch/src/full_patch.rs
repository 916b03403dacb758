//! A patch together with what [`Patch`] has no room for: its guest, and what the slots turn.

use std::sync::Arc;

use fermata_dsp::SLOTS;

use crate::patch::Patch;

/// Everything that a preset or a song holds. [`Patch`] is released and cannot gain fields, so this
/// type holds one, and has the rest beside it.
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

/// A guest as it is saved. It has no path, so that it can be found on any machine, and so that a
/// preset cannot make Fermata run a file of its choosing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedGuest {
    /// The plugin's ID in its file.
    pub id: String,
    /// The name of its file, such as `ZamEQ2.clap`, without any folder.
    pub file: String,
    /// The plugin's name, to show while it is not loaded.
    pub name: String,
    /// The plugin's own state. It is empty for a plugin that is to start from its defaults.
    pub state: Vec<u8>,
}

impl SavedGuest {
    /// A guest with no state.
    pub fn new(id: &str, file: &str, name: &str) -> Self {
        Self { id: id.into(), file: file.into(), name: name.into(), state: Vec::new() }
    }
}

/// Names one of a guest's parameters. Fermata saves both the name and the ID, so that the parameter
/// is still found after either has changed. A person may write just one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlotParam {
    /// The parameter's name, in any letter case, or empty.
    pub name: String,
    /// The parameter's ID.
    pub id: Option<u32>,
}

impl SlotParam {
    /// The parameter with this name and ID.
    pub fn new(name: &str, id: Option<u32>) -> Self {
        Self { name: name.into(), id }
    }
}
