//! Undo and redo.
//!
//! A step of undo holds only what the user changed, not the whole patch. Undoing it therefore does
//! not revert anything else that the host has automated since.

use std::collections::VecDeque;
use std::sync::Arc;

use fermata_dsp::SCENES;
use fermata_dsp::settings::{Scenes, SlotCurve};
use fermata_patch::{FullPatch, Items, Patch, SavedGuest, SlotParam};

use crate::other_side::OtherSide;

/// How many steps can be undone.
const DEPTH: usize = 200;

/// One part of a patch, with a value for it.
#[derive(Clone, Debug, PartialEq)]
pub enum PatchPart {
    /// A row of the table of settings, by its index.
    Setting(usize, f64),
    /// A saved list, by its index in [`fermata_patch::lists`].
    List(usize, Items),
    /// Every scene's settings, and the arrangement.
    Scenes(Box<Scenes>),
    SceneNames(Box<[String; SCENES]>),
    About(About),
    Guest(GuestRef),
    /// A slot's index and its contents, which are `None` while the slot is free.
    Slot(usize, Option<TakenSlot>),
    /// The side of an A/B comparison that is not playing.
    OtherSide(Option<Arc<OtherSide>>),
}

/// A patch's guest. Two of these are equal only if they are the same `Arc`, which is also how a
/// Rack compares guests. When undo gives a Rack an earlier `Arc` again, the Rack brings that guest
/// back in the state that it last had.
#[derive(Clone, Debug)]
pub struct GuestRef(pub Option<Arc<SavedGuest>>);

impl PartialEq for GuestRef {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

/// A slot's parameter, with the slot's resting value and curve. Undo restores all three together,
/// because another parameter may have used the slot in between and changed the value and the curve.
#[derive(Clone, Debug, PartialEq)]
pub struct TakenSlot {
    pub param: SlotParam,
    pub value: f64,
    pub curve: SlotCurve,
}

impl TakenSlot {
    pub fn of(full: &FullPatch, slot: usize) -> Option<Self> {
        let (param, own) = (full.slot_params[slot].clone()?, &full.patch.settings.slots[slot]);
        Some(Self { param, value: own.value(), curve: own.curve })
    }
}

/// A preset's name, author, description and tags.
#[derive(Clone, Debug, PartialEq)]
pub struct About {
    pub name: String,
    pub author: String,
    pub description: String,
    pub tags: Vec<String>,
}

impl About {
    pub fn of(patch: &Patch) -> Self {
        Self {
            name: patch.name.clone(),
            author: patch.author.clone(),
            description: patch.description.clone(),
            tags: patch.tags.clone(),
        }
    }

    pub fn write_to(self, patch: &mut Patch) {
        (patch.name, patch.author) = (self.name, self.author);
        (patch.description, patch.tags) = (self.description, self.tags);
    }
}

impl PatchPart {
    fn is_same_place(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Setting(a, _), Self::Setting(b, _)) | (Self::List(a, _), Self::List(b, _)) => {
                a == b
            }
            (Self::Slot(a, _), Self::Slot(b, _)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

struct UndoRecord {
    before: PatchPart,
    after: PatchPart,
}

#[derive(Default)]
pub struct UndoHistory {
    done: VecDeque<Vec<UndoRecord>>,
    undone: Vec<Vec<UndoRecord>>,
    unfinished: Vec<UndoRecord>,
}

impl UndoHistory {
    /// Adds a change to the step in progress. If the step has already changed the same part, it
    /// keeps the earliest `before`.
    pub fn record(&mut self, before: PatchPart, after: PatchPart) {
        let mut changes = self.unfinished.iter_mut();
        match changes.find(|change| change.after.is_same_place(&after)) {
            Some(change) => change.after = after,
            None => self.unfinished.push(UndoRecord { before, after }),
        }
    }

    /// Closes the step in progress. A step that left everything as it was is discarded.
    pub fn finish_step(&mut self) {
        let mut step = std::mem::take(&mut self.unfinished);
        step.retain(|change| change.before != change.after);
        if step.is_empty() {
            return;
        }
        if self.done.len() == DEPTH {
            self.done.pop_front();
        }
        self.done.push_back(step);
        self.undone.clear();
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty() || !self.unfinished.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Undoes the latest step, and returns the parts that the caller must restore. `present` is the
    /// patch as it is now.
    pub fn undo(&mut self, present: &FullPatch) -> Vec<PatchPart> {
        let Some(mut step) = self.done.pop_back() else {
            return Vec::new();
        };
        // A knob in the guest's own window may have moved a slot since this step was recorded.
        // Store the slot as it is now, so that redo brings back its latest value.
        for change in &mut step {
            if let PatchPart::Slot(slot, Some(taken)) = &mut change.after
                && let Some(now) = TakenSlot::of(present, *slot)
            {
                *taken = now;
            }
        }
        let parts = step.iter().map(|change| change.before.clone()).collect();
        self.undone.push(step);
        parts
    }

    /// Redoes the step that was undone last, and returns the parts that the caller must restore.
    pub fn redo(&mut self) -> Vec<PatchPart> {
        let Some(step) = self.undone.pop() else {
            return Vec::new();
        };
        let parts = step.iter().map(|change| change.after.clone()).collect();
        self.done.push_back(step);
        parts
    }
}
