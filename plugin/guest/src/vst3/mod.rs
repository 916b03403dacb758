//! Hosts a VST3.
//!
//! A VST3 has two parts, which may be separate objects. Its *component* makes the sound, and its
//! *controller* describes the parameters and makes the *view*, which is the plugin's editor.
//! Neither part learns of the other's parameter changes unless the host passes them on, which is
//! the job of [`values`].
//!
//! [`host`] has the objects that a plugin calls, and [`audio`] has what runs on the audio thread.

// The SDK's enumerations are `u32` on some systems and `i32` on others, so a cast that is needless
// on one system is needed on another.
#![allow(clippy::unnecessary_cast)]

mod audio;
mod factory;
mod host;
mod instance;
mod mailbox;
mod module;
mod parameters;
mod plugin;
mod state;
mod strings;
mod values;
mod view;

pub(crate) use factory::open;
