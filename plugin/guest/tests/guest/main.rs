//! Tests of hosting, with real plugins. Each one runs for every format.

mod files;
mod find;
mod life;
#[cfg(target_os = "linux")]
mod linux;
mod listing;
// Some of it is used only by the tests with `zam-plugins`.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
mod rig;
mod sound;
mod state;
mod values;
mod vst3;
#[cfg(target_os = "linux")]
mod windowed;

/// Lets a test check that the audio thread does not allocate. It exists only in debug builds.
#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;
