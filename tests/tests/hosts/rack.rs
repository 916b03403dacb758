//! Fermata Rack and Fermata Rack Instrument, in both formats, holding guests of both formats.

mod faults;
mod interface;
mod latency;
mod learn;
mod life;
mod notes;
mod saving;
mod sound;
