//! A small CLAP host, on clack-host. Like an assertion, it panics when the plugin misbehaves.
//!
//! An [`Instance`] is the main thread's side of a plugin. Activating it gives an [`Audio`], which
//! may move to another thread and processes one [`Block`] at a time. A [`Song`] is the playhead.

mod audio;
mod callbacks;
mod instance;
mod note_ports;
mod song;
mod state;

pub use audio::{Audio, Block, Sent};
pub use callbacks::{Host, Offers};
pub use instance::{Instance, Layout, Parameter, listed_settings, parameter_id};
pub use song::Song;
pub use state::State;
