//! The editor, worked through its accessible labels.

mod aiming;
mod assigning;
mod controls;
mod drawing;
mod edits;
mod export;
mod graph;
mod guest;
mod guest_presets;
mod help;
mod keeping;
mod listening;
mod mock_rack;
mod monkey;
mod phrasing;
mod presets;
mod reach;
mod rig;
mod scene_tasks;
mod scenes;
mod slots;
mod sound;
mod studio;
mod typing;
mod window;
