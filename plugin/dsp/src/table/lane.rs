//! The settings of a lane, in the order of its signal path.

use super::setting::Entry;
use super::{effects, slots, sources};
use crate::Settings;
use crate::schema::row::{
    PART, Row, SEED, SIGNED_PART, SWITCH, choice, count, frequency, integer, number, row, shift,
    steps,
};
use crate::schema::{Taper, Unit};
use crate::settings::{
    ClockMode, CvMode, Direction, Division, Ease, Edit, Edition, Feature, Follow, HitBand,
    HoldShape, Keys, LinkMode, MidiSend, Polarity, React, ReactInput, ReactMode, Restart, Rule,
    Scale,
};
use crate::sources::Uses;

pub(super) fn entries(lane: usize) -> impl Iterator<Item = Entry> {
    let before = timing().into_iter().chain(sources::host_choices()).chain(shared_by_sources());
    let depths = effects::depths().chain(slots::depths());
    let after = phrasing(lane).into_iter().chain(depths).chain(outputs());
    before.map(Entry::from).chain(sources::entries()).chain(after.map(Entry::from))
}

#[rustfmt::skip]
fn timing() -> Vec<Row> {
    vec![
        row!(Clock, "on", "On", lane.on, SWITCH,
            "Whether the lane drives the effects, the slots, MIDI and CV. Other lanes can still link to a lane that is off."),
        row!(Clock, "clock", "Clock", lane.clock, choice::<ClockMode>(),
            "Sync counts steps in the song's beats. Free counts them in seconds, and ignores the tempo.")
            .when(has_own_clock),
        row!(Clock, "division", "Division", lane.division, choice::<Division>(),
            "The length of a step. With Restart on timeline, changing it also jumps to another place in the pattern.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Sync),
        row!(Clock, "rate_hz", "Rate", lane.rate_hz, frequency(0.001, 48_000.0),
            "Steps per second. With Restart on timeline, turning it scrubs through the pattern; otherwise the speed changes smoothly.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Free),
        row!(Clock, "swing", "Swing", lane.swing, number(0.0, 0.9, 4, Taper::Linear, Unit::Percent),
            "Delays every second step by this fraction of a step. 33 % gives a triplet feel.")
            .when(has_own_clock),
        row!(Clock, "offset", "Offset", lane.offset, number(-4096.0, 4096.0, 2, Taper::Centred(3.0), Unit::Steps),
            "Plays the pattern this many steps early.")
            .when(has_own_clock),
        row!(Clock, "restart", "Restart", lane.restart, choice::<Restart>(),
            "Starts the pattern with the song (timeline), or on each play, MIDI note or drum hit (onset). Only timeline repeats exactly after a seek.")
            .when(has_own_clock),
        row!(Clock, "once", "Once", lane.once, steps(0, 4096),
            "After each restart, the lane plays this many steps and then stands still, like an envelope. 0 is off.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].restart != Restart::Timeline).added(7),
        row!(Clock, "follow_bars", "Follow Bars", lane.follow_bars, SWITCH,
            "At each bar line, skips to the next 4/4 bar of the pattern, so that bars in other meters do not put the lane off the beat.")
            .when(|s, l| has_own_clock(s, l) && s.lanes[l].clock == ClockMode::Sync && s.lanes[l].restart == Restart::Timeline)
            .added(1),

        row!(Seeds, "rhythm_seed", "Rhythm Seed", lane.rhythm_seed, SEED,
            "Picks the random rhythm: when the lane jumps, and which holds get a note, a figure, a loop variation or a time action.")
            .when(uses_rhythm_seed),
        row!(Seeds, "value_seed", "Value Seed", lane.value_seed, SEED,
            "Picks the random values that the lane jumps to, and leaves the rhythm alone. It also picks the accents and the kind of each time action.")
            .when(uses_value_seed),

        row!(Loop, "loop.steps", "Steps", lane.looping.steps, steps(0, 1024),
            "Repeats this many steps of the pattern as a loop. 0 is off."),
        row!(Loop, "loop.start", "Start", lane.looping.start, shift(500_000, Unit::None),
            "The step of the pattern at which the loop starts.")
            .when(|s, l| s.lanes[l].looping.steps > 0),
        row!(Loop, "loop.variation", "Variation", lane.looping.variation, PART,
            "The chance that a hold plays a different value, for one pass of the loop only.")
            .when(|s, l| s.lanes[l].looping.steps > 0),
        row!(Loop, "loop.evolve", "Evolve", lane.looping.evolve, integer(0, 256, Taper::Power(3.0), Unit::None),
            "Changes the loop gradually: each hold keeps its value for this many passes of the loop, and then gets a new one. 0 is off.")
            .when(|s, l| s.lanes[l].looping.steps > 0).added(4),
        row!(Loop, "loop.direction", "Direction", lane.looping.direction, choice::<Direction>(),
            "The direction in which the loop plays. Pingpong goes forward and backward in turn.")
            .when(|s, l| s.lanes[l].looping.steps > 0).with_places(8).added(4),
    ]
}

#[rustfmt::skip]
fn shared_by_sources() -> Vec<Row> {
    vec![
        row!(Source, "edition", "Edition", lane.edition, choice::<Edition>(),
            "Which release of the FPS-R algorithms (SM, TM, QS) to reproduce. The classic editions have fewer distinct values, and a long hold at step 0.")
            .when(|s, l| uses(s, l).edition),
        row!(Source, "hashed", "Hashed", lane.hashed, SWITCH,
            "Makes the values random. When it is off, the SM and TM sources rise like a staircase, and QS plays its stepped waves as they are.")
            .when(|s, l| uses(s, l).edition),
        row!(Source, "stair_steps", "Stair Steps", lane.stair_steps, steps(1, 4096),
            "With Hashed off, the number of steps that the staircase takes to climb from bottom to top.")
            .when(|s, l| uses(s, l).stair_steps),
        row!(Source, "sample", "Sample", lane.sample, SWITCH,
            "Holds the source's value for the length of each step, so that Rule and Move can be used on it.")
            .when(|s, l| s.lanes[l].chosen_source().flows),
    ]
}

#[rustfmt::skip]
fn phrasing(lane: usize) -> Vec<Row> {
    vec![
        row!(Keys, "keys.steps", "Steps", lane.keys.steps, steps(1, Keys::MAX_STEPS),
            "The length of the drawn curve, after which it repeats.")
            .when(|s, l| uses(s, l).drawn_curve),

        row!(Rule, "rule", "Rule", lane.rule, choice::<Rule>(),
            "Accepts a new value only if it is above the last (rise), below the last (fall), or at least as high as the linked lane's source (threshold).")
            .when(|s, l| s.lanes[l].is_stepped()),
        row!(Rule, "phrase", "Phrase", lane.phrase, steps(1, 64),
            "The number of steps after which the rule starts again. The first value of each phrase is always accepted.")
            .when(|s, l| s.lanes[l].is_stepped() && s.lanes[l].rule != Rule::None),

        row!(Shape, "spread", "Spread", lane.spread, SIGNED_PART,
            "Below 0, pulls values toward the middle. Above 0, pushes them toward the extremes."),
        row!(Shape, "bias", "Bias", lane.bias, SIGNED_PART,
            "Below 0, makes low values more likely. Above 0, makes high values more likely."),
        row!(Shape, "levels", "Levels", lane.levels, integer(0, 64, Taper::Power(2.0), Unit::None),
            "Snaps values to this many evenly spaced levels. 0 is off. If the lane has a bank (a list of your own values), the bank is used instead.")
            .when(|s, l| s.lanes[l].bank.values().is_empty()),

        row!(Move, "move", "Move", lane.move_part, PART,
            "How much of each hold is spent gliding from the previous value.")
            .when(has_holds),
        row!(Move, "ease", "Ease", lane.ease, choice::<Ease>(),
            "The shape of the glide from one value to the next.")
            .when(|s, l| has_holds(s, l) && s.lanes[l].move_part > 0.0),
        row!(Move, "lead", "Lead", lane.lead, PART,
            "How much of each glide happens before the hold begins. At 100 % the glide ends exactly as the hold begins.")
            .when(|s, l| has_holds(s, l) && s.lanes[l].move_part > 0.0).added(4),

        row!(Hold, "hold.shape", "Figure", lane.hold.shape, choice::<HoldShape>(),
            "A shape that the value follows within each hold. Ratchet and bounce also repeat the hold's note and gate.")
            .when(has_holds).with_places(16).added(4),
        row!(Hold, "hold.amount", "Amount", lane.hold.amount, PART,
            "How strongly the figure changes the value. For ratchet and bounce, it sets the number of strokes, up to eight.")
            .when(|s, l| has_figures(s, l) || s.edits.of_lane(l).any(|edit| edit.shape.is_some())).added(4),
        row!(Hold, "hold.chance", "Chance", lane.hold.chance, PART,
            "The chance that a hold has the figure. The same holds have it on every playback.")
            .when(has_figures).added(4),

        row!(Link, "link.lane", "Lane", lane.link.lane, count(0, lane as i32),
            "The number of an earlier lane that affects this one. 0 is none.")
            .when(|_, l| l > 0),
        row!(Link, "link.mode", "Mode", lane.link.mode, choice::<LinkMode>(),
            "In time mode, the higher the linked lane's source, the further ahead this lane reads its pattern. Other modes mix the two values.")
            .when(|s, l| s.linked_lane(l).is_some()),
        row!(Link, "link.amount", "Amount", lane.link.amount, PART,
            "How strongly Mode acts on this lane. In time mode, 100 % reads up to 64 steps ahead. Clocked and the threshold rule ignore this amount.")
            .when(|s, l| s.linked_lane(l).is_some()),
        row!(Link, "link.clocked", "Clocked", lane.link.clocked, SWITCH,
            "Runs this lane on the linked lane's clock, and changes its value only when the linked lane jumps.")
            .when(|s, l| s.linked_lane(l).is_some()).added(4),

        row!(Range, "min", "Min", lane.min, PART,
            "The lane's value at the bottom of its pattern. Set it above Max to turn the pattern upside down."),
        row!(Range, "max", "Max", lane.max, PART,
            "The lane's value at the top of its pattern."),

        row!(React, "react.amount", "Amount", lane.react.amount, PART,
            "How strongly the lane follows the audio. Above 0, the lane's values cannot be known ahead of time."),
        row!(React, "react.feature", "Feature", lane.react.feature, choice::<Feature>(),
            "What the lane follows in the audio: a level, a band's share of the sound, brightness, noisiness, change or hits.")
            .when(reacts),
        row!(React, "react.input", "Input", lane.react.input, choice::<ReactInput>(),
            "The input that the lane follows, and where Restart listens for hits. Fermata CV, Fermata Rack and the standalone on JACK have a sidechain.")
            .when(|s, l| reacts(s, l) || s.lanes[l].restart == Restart::Onset),
        row!(React, "react.mode", "Mode", lane.react.mode, choice::<ReactMode>(),
            "Scale multiplies the lane's value by the audio feature. Duck lowers the value as the feature rises. Blend mixes the value with the feature.")
            .when(reacts),
        row!(React, "react.attack_ms", "Attack", lane.react.attack_ms, number(0.0, 2000.0, 1, Taper::Power(3.0), Unit::Ms),
            "How long the lane takes to follow a rise in the audio feature, such as the level.")
            .when(reacts),
        row!(React, "react.release_ms", "Release", lane.react.release_ms, number(0.0, 5000.0, 1, Taper::Power(3.0), Unit::Ms),
            "How long the lane takes to follow a fall in the audio feature, such as the level.")
            .when(reacts),
        row!(React, "react.low", "Low", lane.react.low, PART,
            "Up to this point, the audio feature counts as 0. Raise it so that the lane ignores quiet sounds.")
            .when(reacts).added(6),
        row!(React, "react.high", "High", lane.react.high, PART,
            "From this point up, the audio feature counts in full. At or below Low, the feature switches fully on as it passes Low.")
            .when(reacts).added(6),
        row!(React, "react.band", "Band", lane.react.band, choice::<HitBand>(),
            "The frequencies in which the lane listens for hits, to restart on them or to follow them. Bass picks out a kick, and high a hi-hat.")
            .when(uses_hits).with_places(16).added(6),
        row!(React, "react.threshold_db", "Threshold", lane.react.threshold_db, number(React::LOWEST_THRESHOLD_DB, 0.0, 1, Taper::Linear, Unit::Db),
            "A hit counts only if it peaks above this level in dBFS, within Band. At the lowest setting, every hit counts.")
            .when(uses_hits).added(6),
    ]
}

#[rustfmt::skip]
fn outputs() -> Vec<Row> {
    vec![
        row!(Depths, "polarity", "Polarity", lane.polarity, choice::<Polarity>(),
            "Bipolar turns the knobs both ways from where they are set. Unipolar turns them one way only.")
            .named("Polarity"),

        row!(Midi, "midi.send", "Send", lane.midi.send, choice::<MidiSend>(),
            "The kind of MIDI message that the lane sends."),
        row!(Midi, "midi.channel", "Channel", lane.midi.channel, count(1, 16),
            "The MIDI channel that the lane sends on.")
            .when(|s, l| s.lanes[l].midi.send != MidiSend::Off),
        row!(Midi, "midi.cc", "CC", lane.midi.cc, count(0, 119),
            "The controller number. If it is 0 to 31 or 70 to 87, cc14 also sends the fine half of the value, on this number plus 32.")
            .when(|s, l| matches!(s.lanes[l].midi.send, MidiSend::Cc | MidiSend::Cc14)),
        row!(Midi, "midi.root", "Root", lane.midi.root, integer(0, 127, Taper::Linear, Unit::Note),
            "The root of the scale, for MIDI notes and pitch CV. It is the lane's lowest note, unless Follow changes the notes. C4 (60) is middle C.")
            .when(has_pitch),
        row!(Midi, "midi.scale", "Scale", lane.midi.scale, choice::<Scale>(),
            "The notes that the lane picks from.")
            .when(has_pitch),
        row!(Midi, "midi.octaves", "Octaves", lane.midi.octaves, count(0, 8),
            "How many octaves above the root the notes reach. 0 plays the root alone.")
            .when(has_pitch),
        row!(Midi, "midi.gate", "Gate", lane.midi.gate, PART,
            "The length of a note or a CV gate, as a fraction of its hold. In a ratchet or a bounce, it is a fraction of each stroke."),
        row!(Midi, "midi.velocity", "Velocity", lane.midi.velocity, count(1, 127),
            "How hard the notes are played.")
            .when(plays_notes),
        row!(Midi, "midi.chance", "Chance", lane.midi.chance, PART,
            "The chance that a hold plays its note. The same holds are silent on every playback.")
            .when(plays_notes),
        row!(Midi, "midi.accent", "Accent", lane.midi.accent, PART,
            "Randomly softens each note by up to this much of Velocity. The accents are the same on every playback.")
            .when(plays_notes).added(4),
        row!(Midi, "midi.follow", "Follow", lane.midi.follow, choice::<Follow>(),
            "Key transposes the notes, within the scale, by the last key you played. Chord picks the notes from the keys you hold.")
            .when(has_pitch).with_places(8).added(4),

        row!(Cv, "cv", "CV", lane.cv, choice::<CvMode>(),
            "The lane's control voltage: from 0 to 1, from -1 to 1, or its note as a pitch, with middle C at 0 and 0.1 per octave."),
    ]
}

fn uses(settings: &Settings, lane: usize) -> Uses {
    let own = &settings.lanes[lane];
    (own.chosen_source().uses)(own)
}

fn reacts(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].react.amount > 0.0
}

/// Whether the lane restarts on hits in the audio, or follows them as its feature.
fn uses_hits(settings: &Settings, lane: usize) -> bool {
    let own = &settings.lanes[lane];
    has_own_clock(settings, lane) && own.restart == Restart::Onset
        || reacts(settings, lane) && own.react.feature == Feature::Onset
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

/// Whether the lane has holds for moves and figures to act on. A flowing lane has only kept holds.
fn has_holds(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].is_stepped()
        || plays_edits(settings, lane) && !settings.edits.holds(lane).is_empty()
}

fn plays_edits(settings: &Settings, lane: usize) -> bool {
    settings.clock_of(lane).restart == Restart::Timeline
}

/// The edits that the lane plays whose `vary` gives some holds new values. Each hashes both of the
/// lane's seeds, apart from any that the edit replaces with its own.
fn varying_edits(settings: &Settings, lane: usize) -> impl Iterator<Item = Edit> {
    let are_played = plays_edits(settings, lane);
    let edits = settings.edits.audible(lane).map(|(edit, _)| edit);
    edits.filter(move |edit| are_played && edit.vary > 0.0 && edit.value.is_none())
}

fn has_figures(settings: &Settings, lane: usize) -> bool {
    has_holds(settings, lane) && settings.lanes[lane].hold.shape != HoldShape::Flat
}

/// Whether the lane needs both its rhythm seed and its value seed, even if its source uses neither.
/// That is so if the lane's loop has `variation` or `evolve`, or if the lane drives the time
/// effect.
fn varies(settings: &Settings, lane: usize) -> bool {
    let looping = settings.lanes[lane].looping;
    let plays_time = usize::from(settings.time.lane) == lane + 1;
    looping.steps > 0 && (looping.variation > 0.0 || looping.evolve > 0) || plays_time
}

fn uses_rhythm_seed(settings: &Settings, lane: usize) -> bool {
    let skips_figures = has_figures(settings, lane) && settings.lanes[lane].hold.chance < 1.0;
    let skips_notes = plays_notes(settings, lane) && settings.lanes[lane].midi.chance < 1.0;
    uses(settings, lane).rhythm_seed
        || varies(settings, lane)
        || skips_notes
        || skips_figures
        || varying_edits(settings, lane).any(|edit| edit.rhythm_seed.is_none())
}

fn uses_value_seed(settings: &Settings, lane: usize) -> bool {
    let has_accents = plays_notes(settings, lane) && settings.lanes[lane].midi.accent > 0.0;
    uses(settings, lane).value_seed
        || varies(settings, lane)
        || has_accents
        || varying_edits(settings, lane).any(|edit| edit.value_seed.is_none())
}
