//! `render`, `trace`, `params`, `presets` and `check`, run as a user runs them, on files that other
//! programs wrote, with the results read by other programs.

// They use bash, and the outside programs that `cargo xtask test` installs.
#![cfg(target_os = "linux")]

mod audio_in;
mod audio_out;
mod codecs;
mod containers;
mod cv_files;
mod edits;
mod exports;
mod failures;
mod guests;
mod he_aac;
mod loops;
mod midi_files;
mod midi_in;
mod plot_actions;
mod plots;
mod presets;
mod scenes;
mod scratch;
mod timing;
mod trace;
