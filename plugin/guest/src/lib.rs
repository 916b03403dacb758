//! Hosts another plugin, the *guest*, so that Fermata's lanes can turn its parameters.
//!
//! The renderer, the two Racks and the standalone all use this crate. It exists for them alone, and
//! is not part of the released interface.
//!
//! A guest has two halves. A [`Guest`] stays on the thread that created it, the guest's *main
//! thread*, and makes the calls that a plugin expects there. Activating it gives a [`Processor`],
//! which goes to the audio thread. Both halves have the same interface for a CLAP as for a VST3. In
//! both, a parameter's value is *normalized*: it runs linearly from 0, at the parameter's lowest
//! value, to 1 at its highest.

// Unsafe code is allowed only in the modules that call a plugin or the system.
#![deny(unsafe_code)]

mod backend;
#[allow(unsafe_code)]
mod binary;
mod clap;
mod error;
mod find;
mod format;
mod guest;
mod listing;
mod lookup;
mod parameter;
mod player;
mod plugin_file;
mod processor;
mod settling;
mod state;
mod text;
mod timers;
#[allow(unsafe_code)]
mod vst3;
mod window;

pub use backend::{News, PluginInfo};
pub use error::Error;
pub use fermata_dsp::guest::MAX_FRAMES;
pub use find::find_parameter;
pub use guest::Guest;
pub use listing::{files_named, plugin_files, standard_folders};
pub use lookup::{Found, SlotLookup};
pub use parameter::{Parameter, Target};
pub use player::{Delay, Faults, Player, Playing, Targets};
pub use plugin_file::PluginFile;
pub use processor::{Call, Ports, Processor, Setup, Value};
pub use settling::activate_until_settled;
pub use state::is_state;
pub use window::pump_messages;
