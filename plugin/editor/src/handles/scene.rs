//! The setting that each scene has. Scenes count from 0.

use std::sync::LazyLock;

use fermata_dsp::SCENES;
use fermata_dsp::table::{Setting, find};

/// A scene's Amount, which brings it in by hand.
pub fn amount(scene: usize) -> &'static Setting {
    static ROWS: LazyLock<[&Setting; SCENES]> = LazyLock::new(|| {
        let row = |scene: usize| find(&format!("scene{}.amount", scene + 1));
        std::array::from_fn(|scene| row(scene).expect("every scene has an amount"))
    });
    ROWS[scene]
}
