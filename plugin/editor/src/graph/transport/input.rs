//! The menu that chooses what the standalone processes: its input, a built-in sound or a file.

use egui::{Rect, Ui};

use crate::playback::{self, Playback, Sound};
use crate::widgets::{Button, Cut, menu};
use crate::{plain, theme};

const NAME: &str = "Sound to process";
const HELP: &str = "Plays the built-in pad or drums through the patch, or loops an audio file, \
                    in place of the audio input.";
/// The most characters of a file's name that the button shows.
const FILE_NAME_CHARS: usize = 20;

/// Shows the menu's button at the right end of `ruler`, and cuts its room off the ruler. Returns
/// whether the user asked to choose a file.
pub fn show(ui: &Ui, playback: &dyn Playback, ruler: &mut Rect) -> bool {
    let view = playback.view();
    let is_offer = !view.has_input && view.sound == Sound::Input && !view.is_loading;
    let text = match &view.sound {
        _ if view.is_loading => "Loading…".to_owned(),
        _ if is_offer => "No input: choose a sound".to_owned(),
        Sound::Input => "Sound: input".to_owned(),
        Sound::Pad => "Sound: pad".to_owned(),
        Sound::Drums => "Sound: drums".to_owned(),
        Sound::File(path) => {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            format!("Sound: {}", plain::line(&name, FILE_NAME_CHARS))
        }
    };
    let button = Button::new(NAME).text(&text).small().help(HELP).lit(is_offer, theme::NEUTRAL);
    let place = ruler.cut_right(button.width(ui.painter())).middle(20.0);
    ruler.cut_right(4.0);
    let response = button.respond(ui, place);

    let input = if view.has_input { "Audio input" } else { "Audio input (not connected)" };
    let sounds = [Sound::Input, Sound::Pad, Sound::Drums];
    let chosen = sounds.iter().position(|sound| *sound == view.sound).unwrap_or(sounds.len());
    let choices = [input, "Pad", "Drums", "Loop a file…"];
    let Some(choice) = menu(&response, "Sounds", &choices, chosen, theme::LANE[0]) else {
        return false;
    };
    sounds.get(choice).inspect(|&sound| playback::choose(playback, sound.clone())).is_none()
}
