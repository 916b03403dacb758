//! The actions on a whole lane: copy, paste, swap and reset. Nothing here draws.
//!
//! A lane is more than its own settings. It also has saved lists, values in the scenes, depths on a
//! guest's slots, links to and from other lanes, and perhaps the time effect. Each action works on
//! a copy of the settings, and changes the patch only if all of that can be done.
//!
//! | File | Job |
//! |---|---|
//! | `parts` | Moving a lane's settings, lists and values in the scenes between lanes and patches |
//! | `copied` | A lane as text for the clipboard |
//! | `paste` | Fitting a copied lane into a patch |
//! | `swap` | Exchanging two lanes |

mod copied;
mod parts;
mod paste;
mod swap;

use fermata_dsp::Settings;

pub use self::copied::CopiedLane;
use crate::assign;
use crate::edits::Refusal;
use crate::scenes::ready_made;
use crate::session::Session;

/// Replaces `lane` with the lane on the clipboard. Returns a message for the user in either case.
pub fn paste(session: &mut Session, lane: usize) -> Result<String, Refusal> {
    let copied = CopiedLane::from_text(&session.clipboard().unwrap_or_default())?;
    let (after, losses) = paste::onto(session.full_patch(), lane, &copied)?;
    apply(session, &after);
    Ok(report(format!("Pasted into lane {}.", lane + 1), &after, lane, losses))
}

/// Gives `lane` the settings of a new lane that drives nothing. It stays switched on or off.
/// Returns a message for the user in either case.
pub fn reset(session: &mut Session, lane: usize) -> Result<String, Refusal> {
    let blank = CopiedLane::blank(lane, session.knobs().lanes[lane].on);
    let (after, losses) = paste::onto(session.full_patch(), lane, &blank)?;
    apply(session, &after);
    Ok(report(format!("Reset lane {}.", lane + 1), &after, lane, losses))
}

pub fn swap(session: &mut Session, lanes: [usize; 2]) -> Result<(), Refusal> {
    let after = swap::swapped(session.knobs(), lanes)?;
    apply(session, &after);
    session.set_solo(session.solo().map(|soloed| swap::new_place(soloed, lanes)));
    Ok(())
}

/// Makes `after` the patch's own settings, whichever scene is open.
fn apply(session: &mut Session, after: &Settings) {
    let names = ready_made::names_after(session.full_patch(), after);
    session.on_knobs(|session| {
        let was_swept = assign::is_filter_swept(session.settings());
        session.set_all(after);
        session.set_scene_names(names);
        if was_swept {
            assign::switch_off_idle_filter(session);
        }
    });
}

/// Says what was `done` to `lane`, what had to be left out, and which other lanes will hear of it.
fn report(done: String, after: &Settings, lane: usize, losses: Vec<String>) -> String {
    let followers = fermata_patch::caption::followers(after, lane);
    let followers = followers.map(|other| format!("Lane {} is still linked to it.", other + 1));
    Vec::from_iter([done].into_iter().chain(losses).chain(followers)).join(" ")
}
