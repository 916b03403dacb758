//! What only Windows does: its installer, its keyboard, its dragging, its paths and its Ctrl-C.

mod archive;
mod console;
mod dragging;
mod keys;
mod paths;
