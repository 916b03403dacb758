//! Walks through folders, by clicks or by a typed path, to choose a folder or a file.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Key, Rect, Ui};

use super::layout::{labelled_row, press_right};
use super::picker::{Item, Picker};
use crate::widgets::{Button, Cut, text_field};
use crate::{plain, theme, typed_path};

/// What the user is looking for.
pub struct Wanted {
    /// The endings of the files that are listed. A file with another ending can still be given by
    /// its path. With no endings, only folders can be chosen.
    pub endings: &'static [&'static str],
    /// The label of the path's field, and the accessible name of the search field.
    pub labels: [&'static str; 2],
    /// What the list says in a folder that has nothing to list.
    pub nothing_here: &'static str,
}

pub struct Walker {
    wanted: &'static Wanted,
    /// The folder that is listed.
    pub folder: PathBuf,
    typed: String,
    /// The path of each of the picker's items.
    paths: Vec<PathBuf>,
    picker: Picker,
    /// What the list says while it is empty.
    remark: String,
}

impl Walker {
    /// Opens on `path`, or on the nearest folder around it that exists.
    pub fn near(path: &Path, wanted: &'static Wanted) -> Self {
        Self::listing(path.ancestors().find(|path| path.is_dir()).unwrap_or(path), wanted)
    }

    fn listing(folder: &Path, wanted: &'static Wanted) -> Self {
        let (found, remark) = match list(folder, wanted.endings) {
            Ok(found) => (found, wanted.nothing_here.to_owned()),
            Err(error) => (Vec::new(), format!("{} cannot be opened: {error}", folder.display())),
        };
        let mut picker = Picker::default();
        picker.set_items(found.iter().map(|(is_file, path)| {
            let name = plain::name(&path.file_name().unwrap_or_default().to_string_lossy());
            let tag = if *is_file { "" } else { "Folder" }.to_owned();
            Item { label: name.clone(), name, detail: String::new(), tag, is_enabled: true }
        }));
        let paths = found.into_iter().map(|(_, path)| path).collect();
        let typed = folder.display().to_string();
        Self { wanted, folder: folder.to_owned(), typed, paths, picker, remark }
    }

    /// Shows the path and the list. Returns the file that the user has chosen, if any.
    pub fn show(&mut self, ui: &mut Ui, mut rest: Rect) -> Option<PathBuf> {
        let [label, search_name] = self.wanted.labels;
        let mut row = labelled_row(ui, &mut rest, label);
        let parent = self.folder.parent();
        let up = Button::new("Up").help("Opens the folder that holds this one.");
        let goes_up = press_right(ui, &mut row, up.enabled(parent.is_some()));
        let field = text_field(ui, row, "Path", "", &mut self.typed);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        rest.cut_top(theme::GAP / 2.0);

        let path = match self.picker.show(ui, search_name, &self.remark, rest) {
            Some(index) => self.paths[index].clone(),
            None if goes_up => parent?.to_owned(),
            None if !is_entered => return None,
            None => typed_path::parse(&self.typed).or_else(|| {
                self.picker.set_items([]);
                self.remark = format!("Type the full path of a {}.", label.to_lowercase());
                None
            })?,
        };
        if path.is_file() && !self.wanted.endings.is_empty() {
            return Some(path);
        }
        *self = Self::listing(&path, self.wanted);
        ui.request_repaint();
        None
    }
}

/// The folders and then the files with these `endings` in `folder`, by name, each with whether it is
/// a file. Hidden ones are left out.
fn list(folder: &Path, endings: &[&str]) -> std::io::Result<Vec<(bool, PathBuf)>> {
    let is_wanted = |path: &Path| {
        let ending = path.extension().unwrap_or_default();
        endings.iter().any(|known| ending.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let entries = fs::read_dir(folder)?.flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let marked = shown.map(|entry| entry.path()).map(|path| (is_wanted(&path), path));
    let mut found = Vec::from_iter(marked.filter(|(is_file, path)| *is_file || path.is_dir()));
    found.sort_by_cached_key(|(is_file, path)| (*is_file, path.to_string_lossy().to_lowercase()));
    Ok(found)
}
