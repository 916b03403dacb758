//! One item in the library's list: a preset, or a file or folder that could not be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fermata_dsp::{SCENES, SLOTS};

use super::favourites;
use super::scan::Found;
use crate::error::Error;
use crate::full_patch::FullPatch;
use crate::guest::{SavedGuest, SlotParam};
use crate::patch::Patch;
use crate::preset;

/// A preset, or the reason that a file is not one.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The preset's name. If the file cannot be loaded, this is the file's name without its
    /// extension.
    pub name: String,
    /// The preset's file, or `None` for a factory preset.
    pub path: Option<PathBuf>,
    /// The preset's patch, without any guest. [`full_patch`](Self::full_patch) includes the guest.
    pub patch: Result<Patch, Error>,
    /// A warning about a preset that does load, such as that its file's encoding had to be guessed.
    pub warning: Option<String>,
    /// The names of the preset's file and of the links to that file, without their extensions.
    pub(super) file_stems: Vec<String>,
    guest: Option<Arc<SavedGuest>>,
    slot_params: [Option<SlotParam>; SLOTS],
    scene_names: [String; SCENES],
}

impl Entry {
    /// Reads a preset file, which need not be in the library's folder.
    pub fn read(path: &Path) -> Self {
        let loaded = preset::read_file(path);
        let warning = loaded.as_ref().ok().and_then(|(_, warning)| warning.clone());
        Self {
            path: Some(path.to_owned()),
            warning,
            ..Self::new(path, loaded.map(|(full, _)| full))
        }
    }

    /// All that the preset holds, with its guest, the parameters of its slots and the names of its
    /// scenes.
    pub fn full_patch(&self) -> Result<FullPatch, Error> {
        let (guest, slot_params) = (self.guest.clone(), self.slot_params.clone());
        let scene_names = self.scene_names.clone();
        Ok(FullPatch { patch: self.patch.clone()?, guest, slot_params, scene_names })
    }

    /// The guest that the preset names. This is cheaper than [`full_patch`](Self::full_patch).
    pub fn guest(&self) -> Option<&SavedGuest> {
        self.guest.as_deref()
    }

    /// The key under which this preset is stored in [the favourites](super::Library::favourites).
    /// It is the name in lower case, so presets with the same name share a key.
    pub fn favourite_key(&self) -> String {
        favourites::key(&self.name)
    }

    pub(super) fn new(file: &Path, full: Result<Box<FullPatch>, Error>) -> Self {
        let file_stem = stem_of(file);
        let name = full.as_ref().map_or(&file_stem, |full| &full.patch.name).clone();
        let hosted = full.as_ref().map(|full| (full.guest.clone(), full.slot_params.clone()));
        let (guest, slot_params) = hosted.unwrap_or_default();
        let scene_names = full.as_ref().map(|full| full.scene_names.clone()).unwrap_or_default();
        let (patch, file_stems) = (full.map(|full| full.patch), vec![file_stem]);
        Self { name, path: None, patch, warning: None, file_stems, guest, slot_params, scene_names }
    }

    pub(super) fn of(Found { path, links, fault }: Found) -> Self {
        let mut entry = match fault {
            Some(fault) => {
                let broken = Self::new(&path, Err(Error::new(fault).in_file(&path)));
                Self { path: Some(path), ..broken }
            }
            None => Self::read(&path),
        };
        entry.file_stems.extend(links.iter().map(|link| stem_of(link)));
        entry
    }
}

fn stem_of(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
