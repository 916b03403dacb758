//! Short descriptions of a lane: what it plays, what it drives, and why its future may differ from
//! the graph.

use fermata_dsp::settings::{Follow, MainOut, ReactInput, ReactMode, Restart};
use fermata_patch::caption;

use crate::session::Session;
use crate::slots;

pub const DRIVES_NOTHING: &str = "Drives nothing";

/// The name of the lane's source, and a few words about it.
pub fn source(session: &Session, lane: usize) -> (&'static str, &'static str) {
    let (own, source) = (session.lane(lane), session.lane(lane).chosen_source());
    match (only_listens(session, lane), own.react.input, own.react.mode) {
        (false, ..) => (source.plain_name, source.character),
        (_, ReactInput::Sidechain, ReactMode::Duck) => ("Duck", "Falls with the sidechain"),
        (_, ReactInput::Sidechain, _) => ("Follower", "Follows the sidechain"),
        _ => ("Follower", "Follows this track"),
    }
}

pub fn pace(session: &Session, lane: usize) -> String {
    if only_listens(session, lane) {
        return "Live, with no pattern".to_owned();
    }
    let rate = caption::rate(session.settings(), lane);
    let leader = session.settings().clock_lane(lane);
    match session.lane(lane).looping.steps {
        _ if leader != lane => format!("Clocked by lane {}", session.lane(lane).link.lane),
        0 => format!("Steps at {rate}"),
        steps => format!("{rate}, loop of {steps}"),
    }
}

/// Whether the lane follows only the audio, so that its pattern has no effect on its output.
pub fn only_listens(session: &Session, lane: usize) -> bool {
    let own = session.lane(lane);
    own.react.amount == 1.0 && own.react.mode == ReactMode::Blend
        || own.react.amount > 0.0 && own.min == own.max
}

pub fn hears_sidechain(session: &Session, lane: usize) -> bool {
    let own = session.lane(lane);
    (own.react.amount > 0.0 || own.restart == Restart::Onset)
        && own.react.input == ReactInput::Sidechain
}

/// Whether this is Fermata Rack, which has a sidechain input of its own.
pub fn is_effect_rack(session: &Session) -> bool {
    session.rack().is_some_and(|rack| !rack.is_instrument)
}

/// Whether a lane's value and gate leave the plugin as CV.
pub fn has_cv(session: &Session, lane: usize) -> bool {
    session.live.has_cv_outputs || (lane < 2 && session.settings().main_out == MainOut::Cv)
}

/// If live input can make a lane play something other than the curve in the graph, returns a
/// caption that says why.
pub fn uncertainty(session: &Session, lane: usize) -> Option<&'static str> {
    let (own, snapshot) = (session.lane(lane), &session.live.snapshot);
    let reacts = own.react.amount > 0.0;
    if hears_sidechain(session, lane) && !snapshot.has_sidechain {
        return Some(if is_effect_rack(session) {
            "No sidechain is connected. Send the kick to this Rack's sidechain input"
        } else {
            "No sidechain is connected. Use Fermata CV, and send the kick to its sidechain input"
        });
    }
    match session.settings().clock_of(lane).restart {
        _ if only_listens(session, lane) && hears_sidechain(session, lane) => {
            Some("Live: this lane follows the sidechain, shown in blue along the top")
        }
        _ if only_listens(session, lane) => Some("Live: this lane follows the audio"),
        _ if reacts => Some("Live: the audio will reshape this curve"),
        _ if own.has_pitch() && own.midi.follow != Follow::Off => {
            Some("Live: the MIDI keys that you play change these notes")
        }
        Restart::Note => Some("Live: the lane plays this curve until a note restarts it"),
        Restart::Onset => {
            Some("Live: the lane plays this curve until a hit in the audio restarts it")
        }
        Restart::Play if !snapshot.playing => Some("Live: the lane restarts when you press play"),
        _ => {
            let mut mixed_in = session.mixed_lanes(lane).skip(1);
            let restarts =
                |other| matches!(session.lane(other).restart, Restart::Note | Restart::Onset);
            mixed_in
                .any(restarts)
                .then_some("Live: the lane plays this curve until the linked lane restarts")
        }
    }
}

/// Everything that a lane moves, by name. The lane's [slots](Session::driven_slots) come first.
pub fn destinations(session: &Session, lane: usize) -> Vec<String> {
    let slots = session.driven_slots(lane).map(|slot| slots::name(session, slot));
    let mut names = Vec::from_iter(slots.chain(caption::destinations(session.settings(), lane)));
    if session.live.has_cv_outputs && names.is_empty() {
        names.push("CV output only".to_owned());
    }
    names
}
