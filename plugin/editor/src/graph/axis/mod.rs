//! The graph's horizontal axis: where a beat or a step of the song falls on the screen.
//!
//! `viewport` holds the zoom and the scroll position, and makes the `Axis` for a frame. `ruler`
//! draws bars and beats along an axis, `steps` places a lane's steps on it, and `host_loop` divides
//! it among the passes of the DAW's loop. `aiming` holds the graph still under the pointer.

pub mod aiming;
pub mod host_loop;
pub mod ruler;
pub mod steps;
pub mod viewport;
