//! Undo and redo.
//!
//! A step of undo holds only what the user changed, not the whole patch. Undoing it therefore does
//! not revert anything else that the host has automated since.

use std::collections::VecDeque;

use fermata_patch::{Items, Patch};

/// How many steps can be undone.
const DEPTH: usize = 200;

/// One part of a patch, with a value for it.
#[derive(Clone, Debug, PartialEq)]
pub enum PatchPart {
    /// A row of the table of settings, by its index.
    Setting(usize, f64),
    /// A saved list, by its index in [`fermata_patch::lists`].
    List(usize, Items),
    About(About),
}

/// A preset's name, author, description and tags.
#[derive(Clone, Debug, PartialEq)]
pub struct About {
    name: String,
    author: String,
    description: String,
    tags: Vec<String>,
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
            (Self::About(_), Self::About(_)) => true,
            _ => false,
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

    /// Steps back, and returns what to restore.
    pub fn undo(&mut self) -> Vec<PatchPart> {
        let Some(step) = self.done.pop_back() else {
            return Vec::new();
        };
        let parts = step.iter().map(|change| change.before.clone()).collect();
        self.undone.push(step);
        parts
    }

    /// Steps forward, and returns what to restore.
    pub fn redo(&mut self) -> Vec<PatchPart> {
        let Some(step) = self.undone.pop() else {
            return Vec::new();
        };
        let parts = step.iter().map(|change| change.after.clone()).collect();
        self.done.push_back(step);
        parts
    }
}
