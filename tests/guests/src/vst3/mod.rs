//! The guests as VST3 plugins, each a component and a separate controller.

// The types of the SDK's constants differ between systems, so a cast that one system needs is
// redundant on another.
#![allow(clippy::unnecessary_cast)]

mod classes;
mod component;
mod controller;
mod entry;
mod events;
mod link;
mod processor;
mod stream;
