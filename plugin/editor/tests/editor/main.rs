//! The editor, worked through its accessible labels.

mod assigning;
mod controls;
mod drawing;
mod edits;
mod export;
mod graph;
mod help;
mod keeping;
mod monkey;
mod phrasing;
mod presets;
mod reach;
mod rig;
mod sound;
mod studio;
mod window;
