//! Fermata's editor, in egui.
