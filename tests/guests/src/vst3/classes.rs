//! What the factory and its classes share.

use vst3::Steinberg::{TUID, kResultFalse, kResultOk, tresult};

use crate::catalogue::{GUESTS, Guest};
use crate::rules::Library;

pub static LIBRARY: Library = Library::new("VST3");

/// Each guest has two classes.
#[derive(Clone, Copy)]
pub struct ClassOf {
    pub guest: &'static Guest,
    pub is_controller: bool,
}

impl ClassOf {
    pub fn all() -> impl Iterator<Item = Self> {
        GUESTS
            .iter()
            .flat_map(|guest| [false, true].map(|is_controller| Self { guest, is_controller }))
    }

    pub fn id(self) -> TUID {
        let index = GUESTS.iter().take_while(|guest| guest.id != self.guest.id).count();
        vst3::uid(0x5465_7374, 0x4775_6573, self.is_controller.into(), index as u32)
    }
}

pub fn answer(is_yes: bool) -> tresult {
    if is_yes { kResultOk } else { kResultFalse }
}
