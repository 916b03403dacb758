//! The factory presets: what the set covers, and how each one sounds.

mod coverage;
mod on_time;
mod sound;
mod take;

use fermata_patch::{Patch, library};

fn presets() -> Vec<Patch> {
    library::factory().into_iter().map(|entry| entry.patch.unwrap()).collect()
}
