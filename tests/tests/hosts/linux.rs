//! What needs JACK or the hosts that Debian has for x86-64.

pub mod ardour;
mod live;
mod python;
mod recorder;
mod standalone;
