//! The terms in which a setting is described: its values, its unit and its group.

mod group;
mod kind;
pub(crate) mod row;
mod unit;

pub use group::Group;
pub use kind::{Kind, Resolution, Taper};
pub use unit::Unit;
