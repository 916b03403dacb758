//! Edits.

mod edited_lane;
mod flowing;
mod list;
mod section;
mod takes;
mod vary;

pub(in crate::lane) use edited_lane::EditedLane;
pub(in crate::lane) use flowing::EditedFlow;
pub(in crate::lane) use takes::Method;
