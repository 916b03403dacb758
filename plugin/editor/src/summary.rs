//! A lane in a few words: what it plays, where that goes, and what the graph cannot know.

use fermata_dsp::settings::{MainOut, MidiSend, ReactInput, Restart};
use fermata_patch::caption;

use crate::session::{Session, of_lane};

pub const DRIVES_NOTHING: &str = "Drives nothing";

pub fn pace(session: &Session, lane: usize) -> String {
    let rate = caption::rate(session.settings(), lane);
    match session.lane(lane).looping.steps {
        0 => format!("Steps at {rate}"),
        steps => format!("{rate}, loop of {steps}"),
    }
}

/// A lane's value as its user thinks of it.
pub fn reading(session: &Session, lane: usize, value: f64) -> String {
    match session.lane(lane).midi {
        midi if midi.send == MidiSend::Note => {
            of_lane(lane, "midi.root").format(midi.note(value).into())
        }
        _ => format!("{:.0} %", 100.0 * value),
    }
}

/// Whether a lane's value and gate leave the plugin as CV.
pub fn has_cv(session: &Session, lane: usize) -> bool {
    session.live.has_cv_outputs || (lane < 2 && session.settings().main_out == MainOut::Cv)
}

/// Why a lane may not play the future that is drawn.
pub fn uncertainty(session: &Session, lane: usize) -> Option<&'static str> {
    let (own, snapshot) = (session.lane(lane), &session.live.snapshot);
    let reacts = own.react.amount > 0.0;
    let listens = reacts || own.restart == Restart::Onset;
    if listens && own.react.input == ReactInput::Sidechain && !snapshot.has_sidechain {
        return Some("No sidechain is connected, so this lane hears silence");
    }
    match own.restart {
        _ if reacts => Some("Live: the audio will reshape this curve"),
        Restart::Note => Some("Live: true until a note restarts it"),
        Restart::Onset => Some("Live: true until an onset restarts it"),
        Restart::Play if !snapshot.playing => Some("Live: it restarts on play"),
        _ => {
            let mut mixed_in = session.mixed_lanes(lane).skip(1);
            let restarts =
                |other| matches!(session.lane(other).restart, Restart::Note | Restart::Onset);
            mixed_in.any(restarts).then_some("Live: true until the linked lane restarts")
        }
    }
}

/// Everything that a lane moves, by name.
pub fn destinations(session: &Session, lane: usize) -> Vec<String> {
    let mut names = caption::destinations(session.settings(), lane);
    if session.live.has_cv_outputs && names.is_empty() {
        names.push("CV output only".to_owned());
    }
    names
}
