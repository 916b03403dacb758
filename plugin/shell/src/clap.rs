//! Fermata as a CLAP plugin.
//!
//! nice-plug declares the ports and the parameters, and runs the window: see `described.rs`. The
//! host never calls nice-plug's plugin directly. It calls our wrapper, named `Guard`, whose data is
//! in `guard.rs` and whose functions are in `plugin.rs`. The wrapper plays each block itself,
//! implements the extensions in `extensions/`, and passes every other call on. docs/hosts.md lists
//! the faults of nice-plug that make it necessary.
//!
//! Every `unsafe` in this folder rests on CLAP's rules: a host passes back the plugin pointer that
//! it was given, the host's own pointers are valid during the call, and the host outlives the
//! plugin.

#![allow(unsafe_code)]

#[deny(unsafe_code)]
mod described;
mod entry;
mod events;
mod extensions;
mod guard;
mod host;
mod notes;
mod out_queue;
mod plugin;
mod process;
#[deny(unsafe_code)]
mod remote_controls;
mod stand_in_host;

pub use entry::clap_entry;
