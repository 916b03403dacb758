//! What the build tasks and the tests share.

#![forbid(unsafe_code)]

pub mod bundle;
pub mod guests;
pub mod help;
pub mod scratch;
pub mod xvfb;
