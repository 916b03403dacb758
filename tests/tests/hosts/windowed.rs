//! What needs the editor's real window. Each test has a process of its own.

mod clap;
mod edits;
mod panics;
mod random_vst3_host;
mod vst3;
#[cfg(target_os = "linux")]
mod x11;
