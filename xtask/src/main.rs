//! Fermata's build tasks.

fn main() {}
