//! A lane's colour and short descriptions, shared by the editor and the plots. Lanes count from 0.
//!
//! A function that takes `Settings` describes them as they stand, with no scene applied.

use fermata_dsp::settings::{ClockMode, Edit, KeptHold, MainOut, MidiSend};
use fermata_dsp::{Choice, LANES, Settings, table};

use crate::error::excerpt;
use crate::full_patch::FullPatch;
use crate::scenes::variants;

/// A lane's colour, as red, green and blue, for a dark background.
pub const fn colour(lane: usize) -> [u8; 3] {
    const COLOURS: [[u8; 3]; LANES] =
        [[0xff, 0xbc, 0x5c], [0x52, 0xd9, 0xc8], [0xb4, 0x9c, 0xff], [0xff, 0x86, 0xb4]];
    COLOURS[lane]
}

/// How fast a lane steps, such as "1/16" or "8 Hz".
pub fn rate(settings: &Settings, lane: usize) -> String {
    let lane = settings.clock_lane(lane);
    let key = match settings.lanes[lane].clock {
        ClockMode::Sync => "division",
        ClockMode::Free => "rate_hz",
    };
    let setting = table::find(&format!("lane{}.{key}", lane + 1)).expect("every lane has a rate");
    setting.format(setting.get(settings))
}

/// The lanes that are on and linked to `lane`. `lane` affects them even while it is switched off.
pub fn followers(settings: &Settings, lane: usize) -> impl Iterator<Item = usize> {
    (0..LANES)
        .filter(move |&later| settings.lanes[later].on && settings.linked_lane(later) == Some(lane))
}

/// The names of everything that a lane drives, in this order: effect knobs, the time effect, MIDI,
/// the lanes that are linked to it, and CV on the main output. Slots are not included.
pub fn destinations(settings: &Settings, lane: usize) -> Vec<String> {
    let (own, is_cv) = (&settings.lanes[lane], settings.main_out == MainOut::Cv);
    let knobs = table::knobs_as_shown().iter().copied();
    let turned = knobs.filter(|&knob| !is_cv && own.to[knob] != 0.0 && knob.is_heard(settings));
    let mut names: Vec<_> = turned.map(|knob| knob.label().to_owned()).collect();
    names
        .extend((!is_cv && usize::from(settings.time.lane) == lane + 1).then(|| "Time".to_owned()));
    names.extend(match own.midi.send {
        MidiSend::Off => None,
        MidiSend::Cc | MidiSend::Cc14 => Some(format!("MIDI CC {}", own.midi.cc)),
        MidiSend::Note => Some("MIDI notes".to_owned()),
        MidiSend::Bend | MidiSend::Pressure => Some(format!("MIDI {}", own.midi.send.name())),
    });
    names.extend(followers(settings, lane).map(|later| format!("Lane {}", later + 1)));
    names.extend((is_cv && lane < 2).then(|| "CV on main out".to_owned()));
    names
}

/// The names of everything that a lane moves in a whole patch: first the guest's parameters, then
/// the lane's other [`destinations`], and last whatever it moves only in a scene. A parameter's name
/// is shortened if it is long, and has no control characters.
pub fn destinations_in(full: &FullPatch, lane: usize) -> Vec<String> {
    let mut names = Vec::new();
    for settings in variants(&full.patch.settings) {
        let mut more = slots_and_destinations(full, &settings, lane);
        more.retain(|name| !names.contains(name));
        names.extend(more);
    }
    names
}

/// What a lane moves when `settings` are played with the guest of `full`.
fn slots_and_destinations(full: &FullPatch, settings: &Settings, lane: usize) -> Vec<String> {
    let slots = settings.slots.iter().zip(&full.slot_params);
    let turned = slots.filter(|(slot, _)| slot.depth(lane) != 0.0);
    let names = turned.filter_map(|(_, param)| match param.as_ref()? {
        param if param.name.is_empty() => Some(format!("Parameter {}", param.id?)),
        param => Some(excerpt(&param.name)),
    });
    names.chain(destinations(settings, lane)).collect()
}

/// What an edit without kept holds does, such as "Pinned" or "Seeds kept, varied 30 %".
pub fn edit(edit: &Edit) -> String {
    edit_with_holds(edit, &[])
}

/// A short description of what an edit does, given its kept holds. An edit that has kept holds is
/// described as kept, unless it also pins a value.
pub fn edit_with_holds(edit: &Edit, holds: &[KeptHold]) -> String {
    let seeds = [edit.seed, edit.rhythm_seed, edit.value_seed].map(|seed| seed.is_some());
    let take = match seeds {
        _ if edit.value.is_some() => Some("pinned"),
        _ if !holds.is_empty() => Some("kept"),
        [true, true, true] => Some("seeds kept"),
        [false, false, false] => None,
        [false, false, true] => Some("other values"),
        [false, true, false] => Some("other rhythm"),
        _ => Some("re-rolled"),
    };
    let varied = format!("varied {:.0} %", 100.0 * edit.vary);
    let velocity = edit.velocity.map(|velocity| format!("velocity {velocity}"));
    let is_free = edit.value.is_none() && holds.is_empty();
    let words = [
        edit.rest.then_some("rest"),
        take,
        edit.action.map(Choice::name),
        edit.shape.map(Choice::name),
        velocity.as_deref(),
        (is_free && edit.shift != 0.0).then_some("shifted"),
        (is_free && edit.vary > 0.0).then_some(&varied),
    ];
    let text = Vec::from_iter(words.into_iter().flatten()).join(", ");
    text.get(..1).map_or_else(String::new, |first| first.to_uppercase() + &text[1..])
}
