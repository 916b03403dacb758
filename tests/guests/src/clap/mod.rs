//! The guests as CLAP plugins.

mod entry;
mod events;
mod extensions;
mod host;
mod life;
mod parameters;
mod plugin;
