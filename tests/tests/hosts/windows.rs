//! What only Windows does: its installer, its keyboard, its paths and its Ctrl-C.

mod archive;
mod console;
mod keys;
mod paths;
