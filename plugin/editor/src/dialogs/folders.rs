//! The part of the Choose the guest dialog in which the user adds and removes extra folders to
//! search for plugins.

use std::path::PathBuf;

use egui::{Key, Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::layout::{ROW_HEIGHT, press_right};
use crate::plain;
use crate::rack::Request;
use crate::theme::{self, Type};
use crate::typed_path;
use crate::widgets::{Button, Cut, Icon, Text, text_field};

const FOLDER_HEIGHT: f32 = 20.0;
/// The most folders that are shown at once. A longer list scrolls.
const MAX_ROWS: usize = 3;
const HINT: &str = "Not listed? Type the path of the plugin's folder";

#[derive(Default)]
pub struct Folders {
    typed: String,
}

impl Folders {
    /// Shows the folders and their buttons, in room that is cut from the bottom of `rest`. Returns
    /// what the user asked for, or why that cannot be done.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        folders: &[PathBuf],
        rest: &mut Rect,
    ) -> Option<Result<Request, String>> {
        let mut row = rest.cut_bottom(ROW_HEIGHT);
        let again = Button::new("List again").help("Looks for plugins that are newly installed.");
        let lists = press_right(ui, &mut row, again).then_some(Request::ListFiles);
        let is_typed = !self.typed.trim().is_empty();
        let add = Button::new("Add folder").help("Searches that folder for plugins from now on.");
        let is_pressed = press_right(ui, &mut row, add.enabled(is_typed));
        let field = text_field(ui, row, "Plugin folder", HINT, &mut self.typed);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));

        rest.cut_bottom(4.0);
        let list = rest.cut_bottom(folders.len().min(MAX_ROWS) as f32 * FOLDER_HEIGHT);
        let removed = added(ui, folders, list).map(Request::RemoveFolder);
        rest.cut_bottom(4.0);
        if is_typed && (is_pressed || is_entered) {
            return Some(self.add());
        }
        removed.or(lists).map(Ok)
    }

    fn add(&mut self) -> Result<Request, String> {
        let folder = typed_path::parse(&self.typed).ok_or("Type the full path of the folder.")?;
        if !folder.is_dir() {
            return Err(format!("There is no folder {}", folder.display()));
        }
        self.typed.clear();
        Ok(Request::AddFolder(folder))
    }
}

/// Lists the folders, and returns the one whose button was pressed.
fn added(ui: &mut Ui, folders: &[PathBuf], rect: Rect) -> Option<PathBuf> {
    let mut ui = ui.new_child(UiBuilder::new().id_salt("folders").max_rect(rect));
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut removed = None;
    let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
    area.show(&mut ui, |ui| {
        for folder in folders {
            let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), FOLDER_HEIGHT));
            let path = plain::message(&folder.to_string_lossy());
            let name = format!("Remove folder {path}");
            let button = Button::icon(Icon::Close, &name).help("Stops searching this folder.");
            if button.show(ui, row.cut_left(FOLDER_HEIGHT)) {
                removed = Some(folder.clone());
            }
            row.cut_left(4.0);
            Text::new(&path, Type::Label, theme::MUTED).left(ui.painter(), row);
        }
    });
    removed
}
