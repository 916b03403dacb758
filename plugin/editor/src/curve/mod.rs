//! Calculations on a drawn curve's points, which know nothing of the screen.

mod length;
mod levels;
mod simplify;

pub use self::length::{resized, with_end_duplicated};
pub use self::levels::{MAX_LEVELS, is_stepped, level_steps, set_level};
