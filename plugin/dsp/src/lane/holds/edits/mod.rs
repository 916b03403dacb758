//! Edits: what a lane plays over a stretch of the song, in place of its own pattern.
//!
//! The edits divide a lane's steps into sections. A section is either one edit, or the unedited
//! steps between two edits. Every section plays from a take, which is the lane's stages run with
//! one choice of seeds. An unedited section plays the lane's own take. An edit can name other
//! seeds, shift the step at which the take is read, give some holds other values (`vary`), or pin
//! one value. It can also fade in from the unedited lane, and out again.
//!
//! An edit with kept holds has a section for each of them, pinned to that hold's value. A lane's
//! repeat plays the sections of one stretch again and again.
//!
//! No other edited values are stored. To read a step, [`EditedLane`] finds the section by binary
//! search and then reads that section's take. So an edit costs nothing until it is played, and a
//! seek into an edit gives the same values as playing through.
//!
//! | File | Job |
//! |---|---|
//! | `edited_lane` | Finds a step's section, and what it plays in a stepped lane. Start here |
//! | `flowing` | What a section plays in a flowing lane, and how its ends are joined |
//! | `list` | The lane's edits and repeat, and the search for a section |
//! | `section` | One section, with its times converted to steps |
//! | `takes` | A cached pipeline for each choice of seeds that is in use |
//! | `vary` | An edit's `vary` |

mod edited_lane;
mod flowing;
mod list;
mod section;
mod takes;
mod vary;

pub(in crate::lane) use edited_lane::EditedLane;
pub(in crate::lane) use flowing::EditedFlow;
pub(in crate::lane) use section::Section;
pub(in crate::lane) use takes::Method;
