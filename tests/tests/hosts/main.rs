//! The built bundles and binary, in real hosts. One test binary, since each would link slowly.

mod support;

mod bars;
mod budget;
mod clicks;
mod controllers;
mod cv_buses;
mod edits;
mod guard;
#[cfg(target_os = "linux")]
#[cfg(target_arch = "x86_64")]
mod linux;
mod loops;
mod notes;
mod parameters;
mod platforms;
mod ports;
mod position;
mod rack;
mod random_host;
mod releases;
mod same_as_render;
mod scenes;
mod state;
mod thru;
mod transports;
mod vst3;
mod vst3_midi;
#[cfg(not(target_os = "macos"))]
mod windowed;
#[cfg(windows)]
mod windows;
