//! The tools that edit a lane's drawn curve. They work on a [`Sheet`], so that the graph and the
//! Source card can share them.

mod pencil;
mod points;
mod shapes;
mod sheet;

pub use self::pencil::Pencil;
pub use self::points::Points;
pub use self::shapes::{CurveShape, GATE, PUMP, SHAPES};
pub use self::sheet::Sheet;
