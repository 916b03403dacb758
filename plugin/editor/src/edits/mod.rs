//! What the user can do to a patch's edits. Nothing here draws.
//!
//! Each action works on a [`Draft`], which becomes the patch whole or not at all.

mod bars;
mod draft;
mod hold;
mod list;
mod stretch;

use fermata_dsp::LANES;

pub use self::draft::{Draft, Refusal, unfit};
pub use self::hold::LaneHold;
pub use self::stretch::Reroll;
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;

/// Takes what `action` does to a draft, or tells the user why not. Says whether it was taken.
pub fn apply(
    session: &mut Session,
    notices: &mut Notices,
    action: impl FnOnce(&mut Draft) -> Result<(), Refusal>,
) -> bool {
    let mut draft = Draft::new(session);
    if let Err(refusal) = action(&mut draft) {
        notices.warn(refusal);
        return false;
    }
    session.edit_lists(|settings| settings.edits.assign(&draft.settings.edits));
    for lane in 0..LANES {
        let moved = draft.settings.lanes[lane].offset - session.modulated.lanes[lane].offset;
        if moved != 0.0 {
            session.set(lane::OFFSET.of(lane), session.lane(lane).offset + moved);
        }
    }
    true
}
