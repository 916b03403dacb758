//! A lane on the clipboard. Its text is a preset that holds only that lane, under a comment that
//! says which lane it is. It can therefore be pasted into any instance, or sent to someone else.

use std::sync::Arc;

use fermata_dsp::{LANES, SLOTS};
use fermata_patch::{FullPatch, Patch, SavedGuest};

use super::parts;
use crate::edits::Refusal;

const HEADING: &str = "# Fermata lane ";

pub struct CopiedLane {
    /// The lane's place in `full`, counting from 0.
    pub(super) lane: usize,
    /// The patch that the lane came from, with its other lanes cleared. The rest of it tells which
    /// scenes and which of a guest's parameters the lane's settings were meant for.
    pub(super) full: Box<FullPatch>,
}

impl CopiedLane {
    pub fn of(source: &FullPatch, lane: usize) -> Self {
        let name = format!("Lane {}", lane + 1);
        let patch = Patch { name, settings: source.patch.settings, ..Patch::blank() };
        let mut full = Box::new(FullPatch::from(patch));
        for other in (0..LANES).filter(|&other| other != lane) {
            parts::clear(&mut full.patch.settings, other);
            full.patch.settings.lanes[other].on = false;
        }
        full.scene_names.clone_from(&source.scene_names);
        // The guest is only named. Its state is no part of a lane, and can be very large.
        if let Some(guest) = &source.guest {
            full.guest = Some(Arc::new(SavedGuest::new(&guest.id, &guest.file, &guest.name)));
            full.slot_params.clone_from(&source.slot_params);
        }
        Self { lane, full }
    }

    /// A new lane that drives nothing.
    pub(super) fn blank(lane: usize, is_on: bool) -> Self {
        let mut full = Box::new(FullPatch::from(Patch::blank()));
        full.patch.settings.lanes[lane].on = is_on;
        Self { lane, full }
    }

    pub fn to_text(&self) -> String {
        format!("{HEADING}{}\n{}", self.lane + 1, self.full.to_toml())
    }

    pub(super) fn from_text(text: &str) -> Result<Self, Refusal> {
        let heading = text.trim_start().lines().next().and_then(|line| line.strip_prefix(HEADING));
        let number = heading.and_then(|number| number.trim().parse::<usize>().ok());
        let Some(number) = number.filter(|number| (1..=LANES).contains(number)) else {
            return Err(
                "There is no lane on the clipboard. Choose Copy in a lane's menu first.".into()
            );
        };
        match FullPatch::from_toml(text).map(Box::new) {
            Ok(full) => Ok(Self { lane: number - 1, full }),
            Err(error) => Err(format!("The lane on the clipboard is damaged.\n{error}")),
        }
    }

    /// The slot of `target` that turns the same parameter of the same plugin as the copied lane's
    /// `slot` did.
    pub(super) fn slot_in(&self, target: &FullPatch, slot: usize) -> Option<usize> {
        let param = self.full.slot_params[slot].as_ref()?;
        let is_same_guest = self.full.guest.as_ref()?.id == target.guest.as_ref()?.id;
        let turns_it = |&own: &usize| {
            target.slot_params[own].as_ref().is_some_and(|own| match (own.id, param.id) {
                (Some(own), Some(copied)) => own == copied,
                _ => own.name.to_lowercase() == param.name.to_lowercase(),
            })
        };
        std::iter::once(slot).chain(0..SLOTS).find(turns_it).filter(|_| is_same_guest)
    }

    /// Whether `scene` of `target` is the scene that the copied lane knew by that number. It is if
    /// it has the same name or plays in the same bars. Scenes with neither must both be in use.
    pub(super) fn shares_scene(&self, target: &FullPatch, scene: usize) -> bool {
        let [copied, own] = [&*self.full, target].map(|full| {
            let stretches = full.patch.settings.scenes.stretches();
            (&full.scene_names[scene], Vec::from_iter(stretches.filter(|one| one.scene == scene)))
        });
        let exists =
            fermata_patch::scenes::exists(&target.patch.settings, &target.scene_names, scene);
        !own.0.is_empty() && own.0 == copied.0
            || !own.1.is_empty() && own.1 == copied.1
            || exists && own == copied
    }
}
