//! Fermata's table of settings, and its presets.
