//! The actions that change a patch's edits. Nothing here draws.
//!
//! An edit says what a lane plays over one stretch of the song, and a lane's edits never overlap.
//! An action therefore cuts the existing edits at the ends of its stretch, changes the pieces
//! inside, and joins the neighbours that have become the same. `piece` and `list` do that cutting
//! and joining. The actions are in `keep`, `repeat` and `stretch` (selected bars), `hold` (one
//! hold) and `bars` (inserting and removing bars). `margin` finds what Keep recorded outside a
//! selection. `in_scenes` applies an action with the settings that the scenes give to its bars.
//!
//! An action can fail halfway, for example when the patch has no room for another edit. So it works
//! on a [`Draft`], and [`apply`] copies the result to the patch only if the whole action succeeded.

mod bars;
mod draft;
mod hold;
mod in_scenes;
mod keep;
mod list;
mod margin;
mod piece;
#[cfg(test)]
mod properties;
mod repeat;
mod stretch;

pub use self::bars::Moved;
pub use self::draft::{Draft, Refusal, has_any, unfit};
pub use self::hold::LaneHold;
pub use self::in_scenes::{in_pieces, same_scenes};
pub use self::keep::Kept;
pub use self::piece::Piece;
pub use self::stretch::Reroll;
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;

/// Runs `action` on `draft`. If it succeeds, copies the draft's edits and lane offsets to the patch
/// and returns true. Otherwise shows the user why it failed.
pub fn apply(
    session: &mut Session,
    notices: &mut Notices,
    mut draft: Draft,
    action: impl FnOnce(&mut Draft) -> Result<(), Refusal>,
) -> bool {
    let offsets = draft.settings.lanes.each_ref().map(|lane| lane.offset);
    if let Err(refusal) = action(&mut draft) {
        notices.warn(refusal);
        return false;
    }
    session.edit_lists(|settings| settings.edits.assign(&draft.settings.edits));
    for (lane, before) in offsets.into_iter().enumerate() {
        let moved = draft.settings.lanes[lane].offset - before;
        if moved != 0.0 {
            session.set(lane::OFFSET.of(lane), session.lane(lane).offset + moved);
        }
    }
    true
}
