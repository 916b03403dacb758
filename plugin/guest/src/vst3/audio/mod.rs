//! An active VST3. Everything here is allocated at activation, and then used on the audio thread.

mod active;
mod buses;
mod changes;
mod events;
mod midi;
mod position;

pub use active::Active;
