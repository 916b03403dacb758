//! Fermata as CLAP and VST3 plugins.
