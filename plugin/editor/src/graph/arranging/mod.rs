//! The row of the graph that shows the arrangement, and the buttons that open and place scenes.
//!
//! | File | Job |
//! |---|---|
//! | `blocks` | Where each repeat of each stretch lies on the screen, and painting it |
//! | `strip` | Dragging a stretch, its ends and its ramps |
//! | `menu` | A stretch's right-click menu |
//! | `chooser` | The buttons that open a scene |
//! | `placing` | The buttons that place a scene in the selected bars |

pub mod blocks;
pub mod chooser;
mod menu;
pub mod placing;
pub mod strip;
