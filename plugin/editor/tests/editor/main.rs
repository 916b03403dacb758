//! The editor, worked through its accessible labels.

mod controls;
mod drawing;
mod edits;
mod export;
mod graph;
mod monkey;
mod presets;
mod reach;
mod rig;
mod studio;
mod window;
