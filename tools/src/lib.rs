//! What the build tasks and the tests share: the layout of bundles, and an X server of their own.

#![forbid(unsafe_code)]

pub mod bundle;
pub mod xvfb;
