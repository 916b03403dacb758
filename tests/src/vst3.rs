//! A strict VST3 host, threaded as a DAW is. Like an assertion, it panics when the plugin breaks a
//! rule: a call on the wrong thread, an edit outside a gesture, or a handler left in the run loop.
//!
//! An [`Instance`] is the UI thread's side of a plugin. Activating it gives an [`Audio`], which
//! must move to another thread. A [`View`] is its editor, served by the [`RunLoop`].

// The SDK's enumerations are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod audio;
mod data;
mod handler;
mod instance;
mod module;
mod run_loop;
mod view;

pub use audio::{Absent, Audio, Block, Point};
pub use data::note;
pub use instance::{Instance, Order, id, text};
pub use module::Module;
pub use run_loop::RunLoop;
pub use view::View;
