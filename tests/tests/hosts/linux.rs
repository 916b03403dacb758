//! What needs JACK or the hosts that Debian has for x86-64.

pub mod ardour;
mod ardour_master;
mod ardour_midi;
mod ardour_rack;
mod layouts;
mod live;
mod pipewire;
mod python;
mod qtractor;
mod recorder;
mod standalone;
mod standalone_guests;
mod standalone_memory;
mod standalone_transport;
mod zam;
