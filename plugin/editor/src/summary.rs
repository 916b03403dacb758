//! A lane in a few words: what it plays, where that goes, and what the graph cannot know.

use fermata_dsp::settings::{ClockMode, MainOut, MidiSend, ReactInput, Restart, SourceKind};
use fermata_dsp::{Choice, LANES, Target};

use crate::session::{Session, of_lane};
use crate::widgets::choice_text;

pub const DRIVES_NOTHING: &str = "Drives nothing";

/// The effects in the order of their knobs.
const EFFECTS: [(Target, &str); 7] = [
    (Target::Cutoff, "Cutoff"),
    (Target::Resonance, "Resonance"),
    (Target::Gain, "Gain"),
    (Target::Pan, "Pan"),
    (Target::Width, "Width"),
    (Target::Drift, "Drift"),
    (Target::Crush, "Crush"),
];

pub fn source(session: &Session, lane: usize) -> String {
    choice_text(session.lane(lane).source.name())
}

/// What the source is like, for those who have not met its initials.
pub fn character(session: &Session, lane: usize) -> &'static str {
    match session.lane(lane).source {
        SourceKind::Sm => "Organic holds",
        SourceKind::Tm => "Mechanical holds",
        SourceKind::Qs => "Glitchy switching",
        SourceKind::Bd => "Twitchy bursts",
        SourceKind::RLine => "Random ramps",
        SourceKind::Noise => "Fractal wander",
        SourceKind::Wave => "A plain LFO",
        SourceKind::Keys => "A drawn curve",
    }
}

pub fn rate(session: &Session, lane: usize) -> String {
    let setting = match session.lane(lane).clock {
        ClockMode::Sync => of_lane(lane, "division"),
        ClockMode::Free => of_lane(lane, "rate_hz"),
    };
    setting.format(session.get(setting))
}

pub fn pace(session: &Session, lane: usize) -> String {
    let rate = rate(session, lane);
    match session.lane(lane).looping.steps {
        0 => format!("Steps at {rate}"),
        steps => format!("{rate}, loop of {steps}"),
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

/// The lanes that are on and linked to this one, which feeds them even while it is off.
pub fn followers(session: &Session, lane: usize) -> impl Iterator<Item = usize> {
    let settings = session.settings();
    (0..LANES)
        .filter(move |&later| settings.lanes[later].on && settings.linked_lane(later) == Some(lane))
}

/// Everything that a lane moves, by name.
pub fn destinations(session: &Session, lane: usize) -> Vec<String> {
    let (settings, own) = (session.settings(), session.lane(lane));
    let mut names = Vec::new();
    for (target, name) in EFFECTS {
        if settings.main_out == MainOut::Audio
            && own.to[target] != 0.0
            && settings.fx.is_heard(target)
        {
            names.push(name.to_owned());
        }
    }
    names.extend(match own.midi.send {
        MidiSend::Off => None,
        MidiSend::Cc | MidiSend::Cc14 => Some(format!("MIDI CC {}", own.midi.cc)),
        MidiSend::Note => Some("MIDI notes".to_owned()),
        message => Some(format!("MIDI {}", message.name())),
    });
    names.extend(followers(session, lane).map(|later| format!("Lane {}", later + 1)));
    if settings.main_out == MainOut::Cv && lane < 2 {
        names.push("CV on main out".to_owned());
    } else if session.live.has_cv_outputs && names.is_empty() {
        names.push("CV output only".to_owned());
    }
    names
}
