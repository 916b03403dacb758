//! Edits.

mod flowing;
mod section;
mod takes;
mod vary;

pub(in crate::lane) use flowing::EditedFlow;
pub(in crate::lane) use section::Section;
pub(in crate::lane) use takes::{Method, Takes};
pub(in crate::lane) use vary::Vary;
