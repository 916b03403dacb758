//! The built bundles and binary, in real hosts. One test binary, since each would link slowly.

mod support;

mod ardour;
mod clicks;
mod controllers;
mod edits;
mod guard;
mod loops;
mod notes;
mod panics;
mod parameters;
mod ports;
mod position;
mod random_host;
mod random_vst3_host;
mod releases;
mod same_as_render;
mod standalone;
mod state;
mod thru;
mod transports;
mod vst3;
mod window;
