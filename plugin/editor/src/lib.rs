//! Fermata's editor, in egui.
//!
//! The editor works with settings and curves, and knows nothing of plugin formats. Whatever owns
//! the window implements [`Host`] and calls [`Editor::show`] once a frame. Controls are made from
//! the table of settings in `fermata-dsp`, and the graph is drawn by the same lane code that makes
//! the sound.
//!
//! To read the source, start with `editor.rs`, which lays out the window, and `session/`, through
//! which every change reaches the host.

mod assign;
mod browser;
mod capture;
mod clipboard;
mod compare;
mod controls;
mod curve;
mod dialogs;
mod drawing;
mod editor;
mod edits;
mod effects;
mod exporter;
mod feature_range;
mod graph;
mod guest_panel;
mod handles;
mod heavy;
mod history;
mod host;
mod keyboard;
mod lanes;
mod links;
mod notice;
mod open_scene;
mod other_side;
mod panel;
mod plain;
#[doc(hidden)]
pub mod playback;
mod positions;
mod presets;
#[doc(hidden)]
pub mod rack;
mod rack_changes;
mod request;
mod scale;
mod scene_slots;
mod scenes;
mod seeds;
mod session;
mod slots;
mod song;
mod starters;
mod step_length;
mod summary;
mod takes;
mod theme;
mod top_bar;
mod typed_path;
mod typed_range;
mod unconfirmed;
mod views;
mod widgets;

pub use editor::{DEFAULT_SIZE, Editor, MIN_SIZE};
pub use host::{Host, Level, Live};
pub use keyboard::KeysWanted;
pub use notice::cause_of_panic;
#[doc(hidden)]
pub use other_side::OtherSide;
