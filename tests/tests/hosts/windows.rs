//! What only Windows does: its installer, its paths and its Ctrl-C.

mod archive;
mod console;
mod paths;
