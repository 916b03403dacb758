//! What the tests and benchmarks of the built products share: fresh builds, and two hosts.
//!
//! ```no_run
//! use fermata_tests::clap::{Block, Instance, Layout, Song};
//!
//! let mut plugin = Instance::new(Layout::Stereo);
//! plugin.set("lane1.source", "qs");
//! let mut audio = plugin.activate(48_000.0, 512);
//! let mut song = Song::new(48_000.0, 120.0);
//! for _ in 0..100 {
//!     audio.inputs[0].fill(0.5);
//!     audio.process(&Block::new(512, song.advance(512)));
//! }
//! ```

pub mod built;
pub mod clap;
pub mod vst3;
