//! The types that describe a setting: the values that it takes, its unit and its group. The
//! descriptions themselves are collected in [`table`](crate::table).

mod group;
mod kind;
pub(crate) mod row;
mod unit;

pub use group::Group;
pub use kind::{Kind, Resolution, Taper};
pub use unit::Unit;
