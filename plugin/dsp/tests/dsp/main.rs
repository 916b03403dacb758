//! The engine's tests, through its public interface.

mod bars;
mod clock;
mod edits;
mod effects;
mod generators;
mod lanes;
mod midi;
mod promise;
mod react;
mod realtime;
mod rig;
mod statistics;
mod strategies;
mod vectors;
