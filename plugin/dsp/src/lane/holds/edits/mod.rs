//! Edits.

mod flowing;
mod section;
mod takes;
mod vary;

pub(in crate::lane) use flowing::Line;
pub(in crate::lane) use section::Splice;
pub(in crate::lane) use takes::{Method, Takes};
pub(in crate::lane) use vary::Vary;
