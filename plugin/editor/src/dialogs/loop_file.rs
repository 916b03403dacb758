//! Choosing an audio file for the standalone to loop, by walking through folders or typing a path.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Context, Key, vec2};

use super::layout::{Outcome, dialog, labelled_row, press_right};
use super::picker::{Item, Picker};
use super::typed_path;
use crate::playback::{self, Playback, Sound};
use crate::widgets::{Button, Cut, text_field};
use crate::{plain, theme};

/// The files that are listed. A file with another ending can still be given by its path.
const ENDINGS: [&str; 15] = [
    "aac", "aif", "aifc", "aiff", "bwf", "caf", "flac", "m4a", "mp3", "mp4", "oga", "ogg", "rf64",
    "w64", "wav",
];

pub struct LoopFile {
    folder: PathBuf,
    typed: String,
    /// The path of each of the picker's items.
    paths: Vec<PathBuf>,
    picker: Picker,
    /// What the list says while it is empty.
    remark: String,
}

impl LoopFile {
    /// Opens on the folder of the file that is playing, or else on the nearest folder around
    /// `export_folder` that exists, which is usually the user's music folder.
    pub fn new(playback: &dyn Playback, export_folder: &str) -> Self {
        let near = match playback.view().sound {
            Sound::File(path) => std::path::absolute(path).unwrap_or_default(),
            _ => typed_path::parse(export_folder).unwrap_or_default(),
        };
        Self::listing(near.ancestors().skip(1).find(|path| path.is_dir()).unwrap_or(&near))
    }

    fn listing(folder: &Path) -> Self {
        let (found, remark) = match list(folder) {
            Ok(found) => (found, "There are no audio files or folders here.".to_owned()),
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
        Self { folder: folder.to_owned(), typed, paths, picker, remark }
    }

    pub fn show(&mut self, ctx: &Context, playback: &dyn Playback) -> Outcome {
        dialog(ctx, "Loop a file", vec2(560.0, 420.0), |ui, mut rest| {
            let mut row = labelled_row(ui, &mut rest, "Folder or file");
            let parent = self.folder.parent();
            let up = Button::new("Up").help("Opens the folder that holds this one.");
            let goes_up = press_right(ui, &mut row, up.enabled(parent.is_some()));
            let field = text_field(ui, row, "Path", "", &mut self.typed);
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            rest.cut_top(theme::GAP / 2.0);
            let picked = self.picker.show(ui, "Find a file", &self.remark, rest);

            let path = match picked {
                Some(index) => self.paths[index].clone(),
                None if goes_up => parent.unwrap_or(&self.folder).to_owned(),
                None if !is_entered => return Outcome::Stay,
                None => match typed_path::parse(&self.typed) {
                    Some(path) => path,
                    None => {
                        self.picker.set_items([]);
                        self.remark = "Type the full path of a folder or a file.".to_owned();
                        return Outcome::Stay;
                    }
                },
            };
            if path.is_file() {
                playback::choose(playback, Sound::File(path));
                return Outcome::Close;
            }
            *self = Self::listing(&path);
            ui.request_repaint();
            Outcome::Stay
        })
    }
}

/// The folders and then the audio files in `folder`, by name, each with whether it is a file.
/// Hidden ones are left out.
fn list(folder: &Path) -> std::io::Result<Vec<(bool, PathBuf)>> {
    let is_audio = |path: &Path| {
        let ending = path.extension().unwrap_or_default();
        ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let entries = fs::read_dir(folder)?.flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let marked = shown.map(|entry| entry.path()).map(|path| (is_audio(&path), path));
    let mut found = Vec::from_iter(marked.filter(|(is_file, path)| *is_file || path.is_dir()));
    found.sort_by_cached_key(|(is_file, path)| (*is_file, path.to_string_lossy().to_lowercase()));
    Ok(found)
}
