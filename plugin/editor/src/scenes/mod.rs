//! Making scenes and placing them in the song.
//!
//! | File | Job |
//! |---|---|
//! | `roster` | The eight scenes: their names, which are in use, and deleting one |
//! | `arrangement` | Changing the list of stretches |
//! | `ready_made` | The scenes behind Mute here and Fill |
//! | `bar` | The bar that shows the open scene, at the top of the window |
//!
//! The strip of stretches is in `graph/arranging`, and `open_scene.rs` decides how a changed control
//! joins a scene.

pub mod arrangement;
pub mod bar;
pub mod ready_made;
pub mod roster;
