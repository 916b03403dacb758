//! Made by `keep.py`. Do not edit.

mod dsp;
mod dsp_generators;
mod dsp_settings;
mod editor;
mod offline;
mod offline_cli;
mod offline_export;
mod patch;
mod patch_library;
mod plugin;
