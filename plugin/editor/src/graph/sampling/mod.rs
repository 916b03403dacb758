//! Works out the values that the graph shows, and caches them. Nothing here paints.
//!
//! `timeline` knows which settings were, or will be, played at each beat. `trace` samples a lane
//! from the timeline, once for each column of the screen. `note_heights` lines up the holds that
//! play the same note.

pub mod note_heights;
pub mod timeline;
pub mod trace;
