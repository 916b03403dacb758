//! The engine's tests, through its public interface.

mod band;
mod bars;
mod budget;
mod clock;
mod drive;
mod echo;
mod edits;
mod effects;
mod following;
mod generators;
mod lanes;
mod midi;
mod models;
mod pedals;
mod phrasing;
mod promise;
mod rates;
mod react;
mod realtime;
mod rig;
mod slots;
mod sources;
mod statistics;
mod strategies;
mod time;
mod vectors;
