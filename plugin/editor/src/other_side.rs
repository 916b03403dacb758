//! The side of an A/B comparison that is not playing.

use std::sync::Arc;

use fermata_patch::{FullPatch, SavedGuest};

/// The patch that A/B has put aside. The plugin saves it with the song.
#[derive(Clone, Debug, PartialEq)]
pub struct OtherSide {
    /// Whether this is side A, so that B is playing.
    pub is_a: bool,
    /// The patch. Its guest has the state that it had when this side was put aside.
    pub full: FullPatch,
    /// The guest as it was loaded when this side was put aside.
    pub loaded_guest: Option<Arc<SavedGuest>>,
}

impl OtherSide {
    /// Whether `guest`, the one that is loaded now, is this side's guest too. A Rack tells guests
    /// apart by pointer, and so does this. A guest that both sides share plays on through a switch.
    pub fn shares(&self, guest: Option<&Arc<SavedGuest>>) -> bool {
        self.loaded_guest.as_ref().zip(guest).is_some_and(|(own, now)| Arc::ptr_eq(own, now))
    }
}
