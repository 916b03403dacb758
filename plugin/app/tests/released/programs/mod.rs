//! Made by `keep.py`. Do not edit.

mod dsp;
mod dsp_generators;
mod dsp_settings;
mod dsp_table;
mod editor;
mod offline;
mod offline_cli;
mod offline_export;
mod patch;
mod patch_caption;
mod patch_library;
mod plugin;
