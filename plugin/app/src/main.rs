//! Fermata's standalone and offline commands.

fn main() {}
