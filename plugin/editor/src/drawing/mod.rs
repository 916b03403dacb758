//! Editing a lane's drawn curve, on a sheet that the graph or the Source card lays out.

mod pencil;
mod points;
mod shapes;
mod sheet;

pub use self::pencil::Pencil;
pub use self::points::Points;
pub use self::shapes::{CurveShape, GATE, PUMP, SHAPES};
pub use self::sheet::Sheet;
