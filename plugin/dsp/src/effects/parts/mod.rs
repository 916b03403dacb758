//! The building blocks that effects are made from. None of them knows about settings or lanes.
//!
//! | For | Use |
//! |---|---|
//! | Filtering | [`svf`] and [`one_pole`], which work on samples laid out by [`tile`] |
//! | Delaying | [`history`] for milliseconds, [`ring`] for seconds, [`lagrange`] to interpolate |
//! | Avoiding clicks | [`declick`] for a knob that lanes turn, and [`fade`] for any other setting |

pub(super) mod declick;
pub(super) mod fade;
pub(super) mod history;
pub(super) mod lagrange;
pub(super) mod one_pole;
pub(super) mod ring;
pub(super) mod svf;
pub(super) mod tile;
