//! Choosing an audio file for the standalone to loop.

use egui::{Context, vec2};

use super::layout::{Outcome, dialog};
use super::walker::{Walker, Wanted};
use crate::playback::{self, Playback, Sound};
use crate::typed_path;

const AUDIO: Wanted = Wanted {
    endings: &[
        "aac", "aif", "aifc", "aiff", "bwf", "caf", "flac", "m4a", "mp3", "mp4", "oga", "ogg",
        "rf64", "w64", "wav",
    ],
    labels: ["Folder or file", "Find a file"],
    nothing_here: "There are no audio files or folders here.",
};

pub struct LoopFile(Walker);

impl LoopFile {
    /// Opens on the folder of the file that is playing, or else on the nearest folder around
    /// `export_folder` that exists, which is usually the user's music folder.
    pub fn new(playback: &dyn Playback, export_folder: &str) -> Self {
        let near = match playback.view().sound {
            Sound::File(path) => std::path::absolute(path).unwrap_or_default(),
            _ => typed_path::parse(export_folder).unwrap_or_default(),
        };
        Self(Walker::near(near.parent().unwrap_or(&near), &AUDIO))
    }

    pub fn show(&mut self, ctx: &Context, playback: &dyn Playback) -> Outcome {
        dialog(ctx, "Loop a file", vec2(560.0, 420.0), |ui, rest| {
            let Some(path) = self.0.show(ui, rest) else { return Outcome::Stay };
            playback::choose(playback, Sound::File(path));
            Outcome::Close
        })
    }
}
