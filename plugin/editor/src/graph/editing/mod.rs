//! Changing the patch by working in the graph.
//!
//! | To change | Files |
//! |---|---|
//! | Selected bars | `selection` and `action_bar`, with `copying` and `looping` for two buttons. `clips` drags them out of the window |
//! | One hold | `pin` for dragging it, and `hold_menu` for its right-click menu |
//! | A drawn curve | `canvas`, and `step_grid` for its Steps tool |
//!
//! These files handle the pointer and the buttons. The changes themselves are mostly made by
//! [`crate::edits`] and [`crate::drawing`].

pub mod action_bar;
pub mod canvas;
pub mod clips;
pub mod copying;
mod hold_menu;
pub mod looping;
pub mod pin;
pub mod selection;
mod step_grid;
