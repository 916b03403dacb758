//! What needs the editor's real window. Each test has a process of its own.

#[cfg(target_os = "linux")]
mod auditioning;
mod clap;
mod edits;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod future;
mod panics;
mod rack;
mod random_vst3_host;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod screen_reader;
mod vst3;
#[cfg(target_os = "linux")]
mod x11;
