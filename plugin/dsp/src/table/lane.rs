//! The settings of a lane, in the order of its signal path.

use super::setting::Entry;
use super::{effects, sources};
use crate::Settings;
use crate::schema::row::{
    PART, Row, SEED, SIGNED_PART, SWITCH, choice, count, frequency, integer, number, row, shift,
    steps,
};
use crate::schema::{Taper, Unit};
use crate::settings::{
    ClockMode, CvMode, Direction, Division, Ease, Edition, Feature, Follow, HoldShape, Keys,
    LinkMode, MidiSend, Polarity, ReactInput, ReactMode, Restart, Rule, Scale,
};
use crate::sources::Uses;

pub(super) fn entries(lane: usize) -> impl Iterator<Item = Entry> {
    let before = timing().into_iter().chain(sources::host_choices()).chain(shared_by_sources());
    let after = phrasing(lane).into_iter().chain(effects::depths()).chain(outputs());
    before.map(Entry::from).chain(sources::entries()).chain(after.map(Entry::from))
}

#[rustfmt::skip]
fn timing() -> Vec<Row> {
    vec![
        row!(Clock, "on", "On", lane.on, SWITCH,
            "Whether the lane reaches the effects, MIDI and CV. A lane that is off can still be linked."),
        row!(Clock, "clock", "Clock", lane.clock, choice::<ClockMode>(),
            "Sync follows the song's beats. Free follows its seconds and ignores the tempo.")
            .when(has_own_clock),
        row!(Clock, "division", "Division", lane.division, choice::<Division>(),
            "The length of a step. On the timeline, changing it moves to another place in the pattern.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Sync),
        row!(Clock, "rate_hz", "Rate", lane.rate_hz, frequency(0.001, 48_000.0),
            "Steps a second. On the timeline, sweeping it scrubs the pattern; with any other restart it sweeps smoothly.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Free),
        row!(Clock, "swing", "Swing", lane.swing, number(0.0, 0.9, 4, Taper::Linear, Unit::Percent),
            "Starts every odd step late by this part of a step. A third is a triplet feel.")
            .when(has_own_clock),
        row!(Clock, "offset", "Offset", lane.offset, number(-4096.0, 4096.0, 2, Taper::Centred(3.0), Unit::Steps),
            "Plays the pattern this many steps early.")
            .when(has_own_clock),
        row!(Clock, "restart", "Restart", lane.restart, choice::<Restart>(),
            "Where step 0 is: at the start of the song, or at the last play, MIDI note or hit. Only the timeline repeats after a seek.")
            .when(has_own_clock),
        row!(Clock, "follow_bars", "Follow Bars", lane.follow_bars, SWITCH,
            "Starts every bar of the song as a 4/4 bar would, so that odd bars do not put the lane off the beat.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Sync && s.lanes[l].restart == Restart::Timeline)
            .added(1),

        row!(Seeds, "rhythm_seed", "Rhythm Seed", lane.rhythm_seed, SEED,
            "Decides when the lane jumps.")
            .when(uses_rhythm_seed),
        row!(Seeds, "value_seed", "Value Seed", lane.value_seed, SEED,
            "Decides what the lane jumps to, and leaves the rhythm alone.")
            .when(uses_value_seed),

        row!(Loop, "loop.steps", "Steps", lane.looping.steps, steps(0, 1024),
            "Repeats a window of this many steps. 0 is off."),
        row!(Loop, "loop.start", "Start", lane.looping.start, shift(500_000, Unit::None),
            "The first step of the window.")
            .when(|s, l| s.lanes[l].looping.steps > 0),
        row!(Loop, "loop.variation", "Variation", lane.looping.variation, PART,
            "The chance that a hold takes another value for one pass.")
            .when(|s, l| s.lanes[l].looping.steps > 0),
        row!(Loop, "loop.evolve", "Evolve", lane.looping.evolve, integer(0, 256, Taper::Power(3.0), Unit::None),
            "A hold keeps a value for this many passes, and then takes another for good. 0 is off.")
            .when(|s, l| s.lanes[l].looping.steps > 0).added(4),
        row!(Loop, "loop.direction", "Direction", lane.looping.direction, choice::<Direction>(),
            "Which way the passes run. Pingpong turns round after each.")
            .when(|s, l| s.lanes[l].looping.steps > 0).with_places(8).added(4),
    ]
}

#[rustfmt::skip]
fn shared_by_sources() -> Vec<Row> {
    vec![
        row!(Source, "edition", "Edition", lane.edition, choice::<Edition>(),
            "The release of FPS-R to reproduce. The classic ones have fewer values, and a long hold at step 0.")
            .when(|s, l| uses(s, l).edition),
        row!(Source, "hashed", "Hashed", lane.hashed, SWITCH,
            "Scrambles the values. Without it SM and TM climb a staircase, and QS shows its stepped waves.")
            .when(|s, l| uses(s, l).edition),
        row!(Source, "stair_steps", "Stair Steps", lane.stair_steps, steps(1, 4096),
            "Steps from the bottom of the unhashed staircase to the top.")
            .when(|s, l| uses(s, l).stair_steps),
        row!(Source, "sample", "Sample", lane.sample, SWITCH,
            "Holds the source's value at each step, so that rules and moves apply to it.")
            .when(|s, l| s.lanes[l].chosen_source().flows),
    ]
}

#[rustfmt::skip]
fn phrasing(lane: usize) -> Vec<Row> {
    vec![
        row!(Keys, "keys.steps", "Steps", lane.keys.steps, steps(1, Keys::MAX_STEPS),
            "Steps after which the drawn curve repeats.")
            .when(|s, l| uses(s, l).drawn_curve),

        row!(Rule, "rule", "Rule", lane.rule, choice::<Rule>(),
            "Accepts a new value only if it is higher, lower, or at least the linked lane's.")
            .when(|s, l| s.lanes[l].is_stepped()),
        row!(Rule, "phrase", "Phrase", lane.phrase, steps(1, 64),
            "Steps after which the rule starts afresh.")
            .when(|s, l| s.lanes[l].is_stepped() && s.lanes[l].rule != Rule::None),

        row!(Shape, "spread", "Spread", lane.spread, SIGNED_PART,
            "Below 0, draws values toward the middle. Above 0, pushes them toward the extremes."),
        row!(Shape, "bias", "Bias", lane.bias, SIGNED_PART,
            "Makes low or high values more likely."),
        row!(Shape, "levels", "Levels", lane.levels, integer(0, 64, Taper::Power(2.0), Unit::None),
            "Snaps values to this many even levels. 0 is off, and a bank takes its place.")
            .when(|s, l| s.lanes[l].bank.values().is_empty()),

        row!(Move, "move", "Move", lane.move_part, PART,
            "How much of each hold is spent moving from the value before.")
            .when(|s, l| s.lanes[l].is_stepped()),
        row!(Move, "ease", "Ease", lane.ease, choice::<Ease>(),
            "The shape of the move.")
            .when(|s, l| s.lanes[l].is_stepped() && s.lanes[l].move_part > 0.0),
        row!(Move, "lead", "Lead", lane.lead, PART,
            "The share of each move that is made before its jump. At 100 % the lane arrives on the beat.")
            .when(|s, l| s.lanes[l].is_stepped() && s.lanes[l].move_part > 0.0).added(4),

        row!(Hold, "hold.shape", "Figure", lane.hold.shape, choice::<HoldShape>(),
            "A figure fitted to each hold. Ratchet and bounce also repeat its note and its gate.")
            .when(|s, l| s.lanes[l].is_stepped()).with_places(16).added(4),
        row!(Hold, "hold.amount", "Amount", lane.hold.amount, PART,
            "How deep the figure is or, for ratchet and bounce, how many strokes it has, up to eight.")
            .when(|s, l| has_figures(s, l) || s.edits.of_lane(l).any(|edit| edit.shape.is_some())).added(4),
        row!(Hold, "hold.chance", "Chance", lane.hold.chance, PART,
            "The share of the holds that have the figure. The same ones do on every playback.")
            .when(has_figures).added(4),

        row!(Link, "link.lane", "Lane", lane.link.lane, count(0, lane as i32),
            "An earlier lane that takes part in this one. 0 is none.")
            .when(|_, l| l > 0),
        row!(Link, "link.mode", "Mode", lane.link.mode, choice::<LinkMode>(),
            "Time lets that lane's source push this one's step number. The rest mix the two values.")
            .when(|s, l| s.linked_lane(l).is_some()),
        row!(Link, "link.amount", "Amount", lane.link.amount, PART,
            "How strongly the linked lane takes part. For time, all of it is 64 steps.")
            .when(|s, l| s.linked_lane(l).is_some()),
        row!(Link, "link.clocked", "Clocked", lane.link.clocked, SWITCH,
            "This lane runs on the linked lane's clock, and takes a new value only where that one jumps.")
            .when(|s, l| s.linked_lane(l).is_some()).added(4),

        row!(Range, "min", "Min", lane.min, PART,
            "The value at the bottom of the pattern. Above Max, it turns the pattern over."),
        row!(Range, "max", "Max", lane.max, PART,
            "The value at the top of the pattern."),

        row!(React, "react.amount", "Amount", lane.react.amount, PART,
            "How strongly the lane follows the audio. Above 0, its future depends on what it hears."),
        row!(React, "react.feature", "Feature", lane.react.feature, choice::<Feature>(),
            "What the lane hears: a level, a band's share, brightness, noisiness, change or hits.")
            .when(reacts),
        row!(React, "react.input", "Input", lane.react.input, choice::<ReactInput>(),
            "Where the lane listens, also for a restart on onsets. Only Fermata CV has a sidechain.")
            .when(|s, l| reacts(s, l) || s.lanes[l].restart == Restart::Onset),
        row!(React, "react.mode", "Mode", lane.react.mode, choice::<ReactMode>(),
            "Whether the feature scales the value, ducks it, or is blended in.")
            .when(reacts),
        row!(React, "react.attack_ms", "Attack", lane.react.attack_ms, number(0.0, 2000.0, 1, Taper::Power(3.0), Unit::Ms),
            "How fast the lane follows a rise in the feature.")
            .when(reacts),
        row!(React, "react.release_ms", "Release", lane.react.release_ms, number(0.0, 5000.0, 1, Taper::Power(3.0), Unit::Ms),
            "How fast the lane follows a fall.")
            .when(reacts),
    ]
}

#[rustfmt::skip]
fn outputs() -> Vec<Row> {
    vec![
        row!(Depths, "polarity", "Polarity", lane.polarity, choice::<Polarity>(),
            "Bipolar turns the knobs both ways from where they are set, unipolar one way.")
            .named("Polarity"),

        row!(Midi, "midi.send", "Send", lane.midi.send, choice::<MidiSend>(),
            "The kind of MIDI message that the lane sends."),
        row!(Midi, "midi.channel", "Channel", lane.midi.channel, count(1, 16),
            "The channel that it sends on.")
            .when(|s, l| s.lanes[l].midi.send != MidiSend::Off),
        row!(Midi, "midi.cc", "CC", lane.midi.cc, count(0, 119),
            "The controller number. For 14 bits use 0 to 31: the fine part goes 32 above.")
            .when(|s, l| matches!(s.lanes[l].midi.send, MidiSend::Cc | MidiSend::Cc14)),
        row!(Midi, "midi.root", "Root", lane.midi.root, integer(0, 127, Taper::Linear, Unit::Note),
            "The lowest note, for notes and pitch CV. 60 is middle C.")
            .when(has_pitch),
        row!(Midi, "midi.scale", "Scale", lane.midi.scale, choice::<Scale>(),
            "The notes that the lane picks from.")
            .when(has_pitch),
        row!(Midi, "midi.octaves", "Octaves", lane.midi.octaves, count(0, 8),
            "How many octaves above the root the notes reach. 0 plays the root alone.")
            .when(has_pitch),
        row!(Midi, "midi.gate", "Gate", lane.midi.gate, PART,
            "How much of each hold a note or a CV gate lasts."),
        row!(Midi, "midi.velocity", "Velocity", lane.midi.velocity, count(1, 127),
            "How hard the notes are played.")
            .when(plays_notes),
        row!(Midi, "midi.chance", "Chance", lane.midi.chance, PART,
            "The chance that a hold sounds its note. The same ones rest on every playback.")
            .when(plays_notes),
        row!(Midi, "midi.accent", "Accent", lane.midi.accent, PART,
            "How far below the velocity a hold may be played. Each is the same on every playback.")
            .when(plays_notes).added(4),
        row!(Midi, "midi.follow", "Follow", lane.midi.follow, choice::<Follow>(),
            "Key: the last key played moves the notes within the scale. Chord: the keys that are down are the scale.")
            .when(has_pitch).with_places(8).added(4),

        row!(Cv, "cv", "CV", lane.cv, choice::<CvMode>(),
            "The lane's control voltage: 0 to 1, -1 to 1, or its note at 0.1 an octave from middle C."),
    ]
}

fn uses(settings: &Settings, lane: usize) -> Uses {
    let own = &settings.lanes[lane];
    (own.chosen_source().uses)(own)
}

fn reacts(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].react.amount > 0.0
}

fn plays_notes(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].midi.send == MidiSend::Note
}

fn has_pitch(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].has_pitch()
}

fn has_own_clock(settings: &Settings, lane: usize) -> bool {
    settings.clock_lane(lane) == lane
}

fn has_figures(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].is_stepped() && settings.lanes[lane].hold.shape != HoldShape::Flat
}

/// Whether a stage after the source uses both seeds, as a loop's variation and evolving do, and as
/// the time effect does.
fn varies(settings: &Settings, lane: usize) -> bool {
    let looping = settings.lanes[lane].looping;
    let plays_time = usize::from(settings.time.lane) == lane + 1;
    looping.steps > 0 && (looping.variation > 0.0 || looping.evolve > 0) || plays_time
}

fn uses_rhythm_seed(settings: &Settings, lane: usize) -> bool {
    let skips_figures = has_figures(settings, lane) && settings.lanes[lane].hold.chance < 1.0;
    let skips_notes = plays_notes(settings, lane) && settings.lanes[lane].midi.chance < 1.0;
    uses(settings, lane).rhythm_seed || varies(settings, lane) || skips_notes || skips_figures
}

fn uses_value_seed(settings: &Settings, lane: usize) -> bool {
    let has_accents = plays_notes(settings, lane) && settings.lanes[lane].midi.accent > 0.0;
    uses(settings, lane).value_seed || varies(settings, lane) || has_accents
}
