//! FPS-R and R-Line generators, and the real-time engine that plays them.

#![allow(dead_code, unused_imports)]

mod choice;
pub mod generators;
mod math;
pub mod settings;

pub use choice::Choice;
pub use settings::{Settings, Target};

/// How many lanes a patch has.
pub const LANES: usize = 4;
