//! Checks that the inputs of a render, or of the standalone, suit its guest.

use fermata_dsp::Settings;

use crate::error::{Error, Result};
use crate::ever;
use crate::guest::Hosted;

/// The input that a guest will get, and the flags to name in messages about it.
pub(crate) struct Given {
    /// The command-line flag, if any, with which the user chose a sound to process.
    pub sound_flag: Option<&'static str>,
    /// The command-line flag that supplies notes.
    pub notes_flag: &'static str,
    pub channels: usize,
    pub has_notes: bool,
    pub writes_audio: bool,
}

/// Returns an error if the user has given a sound to an instrument, which cannot process it.
/// Otherwise returns a warning if an instrument gets no notes, or if two channels will be summed to
/// one.
pub(crate) fn check(guest: &Hosted, given: &Given, settings: &Settings) -> Result<Option<String>> {
    let (name, ports) = (&guest.info.name, guest.ports);
    let advice = format!("play it with {}, or with --set lane1.midi.send=note", given.notes_flag);
    let warning = match (guest.info.is_instrument, given.sound_flag) {
        (true, Some(flag)) => {
            return Err(Error::Request(format!(
                "{name} is an instrument, so it makes its own sound and takes none from {flag}; {advice}"
            )));
        }
        (true, None) => {
            missing_notes(given, settings, &advice).map(|why| format!("{name} gets no notes{why}"))
        }
        _ if given.writes_audio && (given.channels, ports.inputs) == (2, 1) => {
            Some(format!("{name} is mono, so it was given the sum of the left and right channels"))
        }
        _ if given.writes_audio && (given.channels, ports.outputs) == (1, 2) => Some(format!(
            "the input is mono, so the two outputs of {name} were summed; to keep both, add --stereo"
        )),
        _ => None,
    };
    Ok(warning)
}

/// The end of a sentence that says why an instrument gets no notes, if it gets none.
fn missing_notes(given: &Given, settings: &Settings, advice: &str) -> Option<String> {
    let lane_plays = !ever::sending_notes(settings).is_empty();
    match (given.has_notes, settings.midi.thru) {
        _ if lane_plays => None,
        (true, true) => None,
        (true, false) => Some(", because midi.thru is off".to_owned()),
        (false, _) => Some(format!("; {advice}")),
    }
}
