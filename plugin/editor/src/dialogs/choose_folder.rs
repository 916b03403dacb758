//! Choosing the folder to export into.
//!
//! The editor lists the folders itself. A system's own dialog would need a desktop portal on Linux,
//! and could outlive the plugin that opened it.

use egui::{Context, vec2};

use super::layout::{Outcome, ROW_HEIGHT, dialog, press_right};
use super::walker::{Walker, Wanted};
use crate::widgets::{Button, Cut};
use crate::{theme, typed_path};

const FOLDERS: Wanted = Wanted {
    endings: &[],
    labels: ["Folder", "Find a folder"],
    nothing_here: "There are no folders in this one.",
};

pub struct ChooseFolder(Walker);

impl ChooseFolder {
    pub fn new(typed: &str) -> Self {
        let near = typed_path::parse(typed).or_else(std::env::home_dir).unwrap_or_default();
        Self(Walker::near(&near, &FOLDERS))
    }

    /// Shows the dialog, and writes the folder that the user chooses to `typed`.
    pub fn show(&mut self, ctx: &Context, typed: &mut String) -> Outcome {
        dialog(ctx, "Choose a folder", vec2(540.0, 400.0), |ui, mut rest| {
            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            rest.cut_bottom(theme::GAP);
            self.0.show(ui, rest);
            let choose = Button::new("Use this folder").lit(true, theme::LANE[0]);
            let is_chosen = press_right(ui, &mut foot, choose);
            if is_chosen {
                *typed = self.0.folder.display().to_string();
            }
            let is_cancelled = press_right(ui, &mut foot, Button::new("Cancel"));
            if is_chosen || is_cancelled { Outcome::Close } else { Outcome::Stay }
        })
    }
}
