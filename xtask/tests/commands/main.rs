//! `render`, `trace`, `presets` and `check`, run as a user runs them, on files that other
//! programs wrote, with the results read by other programs.

mod audio_in;
mod exports;
mod failures;
mod install;
mod midi_in;
mod plots;
mod presets;
mod scratch;
mod timing;
mod trace;
