//! Property tests that apply Keep, Loop, Copy to, Insert bars and Remove bars to random selections
//! of random lanes.

use std::ops::Range;

use fastrand::Rng;
use fermata_dsp::settings::{Edit, HoldShape};
use fermata_dsp::{
    Bars, Block, Choice, CvOut, Engine, LANES, Meter, MidiEvent, Pattern, Settings, Snapshot,
    Transport,
};
use fermata_patch::{Group, Patch};

use super::draft::Draft;
use super::keep::{Kept, OFF_THE_BARS};

const CASES: u64 = 400;
const RATE: f64 = 2000.0;
const TEMPO: f64 = 120.0;
/// The beats that are played, which reach well past both ends of any selection.
const SONG: Range<f64> = -24.0..40.0;
/// The lane under test, which may be linked to the lane before it.
const LANE: usize = 1;

fn set(rng: &mut Rng, settings: &mut Settings, lane: usize, choices: &[(&str, &[&str])]) {
    let mut patch = Patch { settings: *settings, ..Patch::default() };
    for (key, values) in choices {
        let value = values[rng.usize(..values.len())];
        patch.assign(&format!("lane{}.{key}={value}", lane + 1)).unwrap();
    }
    *settings = patch.settings;
}

/// Picks at random all the settings that must not affect a kept hold: source, seeds, loop, rule and
/// shape.
fn draw_pattern(rng: &mut Rng, settings: &mut Settings) {
    settings.seed = rng.u16(..);
    for lane in 0..=LANE {
        for row in fermata_patch::settings().iter().filter(|row| row.lane == Some(lane)) {
            let is_drawn = row.group == Group::Source && rng.u8(..4) == 0
                || ["source", "rule", "rhythm_seed", "value_seed"].contains(&row.short_key());
            if is_drawn {
                row.whole().set(settings, row.whole().from_travel(rng.f64()));
            }
        }
        set(
            rng,
            settings,
            lane,
            &[
                ("loop.steps", &["0", "0", "7", "16"]),
                ("loop.start", &["0", "-5"]),
                ("loop.variation", &["0", "0.4"]),
                ("loop.evolve", &["0", "3"]),
                ("loop.direction", &["forward", "backward", "pingpong"]),
                ("levels", &["0", "0", "0", "1", "2", "2", "3"]),
                ("bias", &["0", "0.4"]),
            ],
        );
    }
}

fn draw_edits(rng: &mut Rng, settings: &mut Settings, lane: usize) {
    let mut time = -12.0;
    for _ in 0..rng.usize(..8) {
        let from = time + if rng.bool() { 0.0 } else { 4.0 * rng.f64() };
        time = from + 0.1 + 6.0 * rng.f64();
        let mut edit = Edit::new(from, time);
        let mut sometimes = || (rng.u8(..4) == 0).then(|| rng.f64());
        edit.value_seed = sometimes().map(|part| (999.0 * part) as u16);
        edit.shift = sometimes().map_or(0.0, |part| 40.0 * part - 20.0);
        (edit.vary, edit.fade) = (sometimes().unwrap_or(0.0), 3.0 * sometimes().unwrap_or(0.0));
        (edit.value, edit.rest) =
            (sometimes().map(|part| (2.0 * part).round() / 2.0), sometimes().is_some());
        edit.shape = sometimes().map(|part| HoldShape::from_index((6.0 * part) as usize));
        edit.velocity = sometimes().map(|part| 1 + (126.0 * part) as u8);
        settings.edits.insert(lane, edit).unwrap();
    }
}

/// A random patch in which [`LANE`] is stepped, in a song in 4/4, 7/8 or 5/4.
fn draw_draft(rng: &mut Rng) -> Draft {
    let mut settings = Settings::blank();
    draw_pattern(rng, &mut settings);
    for lane in 0..=LANE {
        set(
            rng,
            &mut settings,
            lane,
            &[
                ("on", &["on"]),
                ("clock", &["sync", "sync", "free"]),
                ("division", &["1/16", "1/16", "1/8t", "1/4d", "1/64"]),
                ("rate_hz", &["0.7", "7.3", "40"]),
                ("offset", &["0", "0", "2.5", "-0.3"]),
                ("swing", &["0", "0.4"]),
                ("follow_bars", &["on", "off"]),
                ("move", &["0", "0.6"]),
                ("lead", &["0", "0.5"]),
                ("hold.shape", &["flat", "ratchet", "swell", "ring"]),
                ("hold.chance", &["1", "0.5"]),
                ("midi.send", &["note"]),
                ("midi.chance", &["1", "0.7"]),
                ("midi.accent", &["0.8"]),
            ],
        );
        draw_edits(rng, &mut settings, lane);
    }
    set(
        rng,
        &mut settings,
        LANE,
        &[
            ("link.lane", &["0", "1"]),
            ("link.mode", &["time", "multiply"]),
            ("link.clocked", &["off", "on"]),
        ],
    );
    settings.lanes[LANE].sample |= !settings.lanes[LANE].is_stepped();
    let mut snapshot = Snapshot::default();
    (snapshot.sample_rate, snapshot.tempo) = (RATE, TEMPO);
    let (count, unit) = [(4.0, 4.0), (7.0, 8.0), (5.0, 4.0)][rng.usize(..3)];
    snapshot.bars = Bars::from(Meter::new(count, unit).unwrap());
    Draft { settings: Box::new(settings), snapshot, within: super::draft::WHOLE_SONG }
}

fn draw_selection(rng: &mut Rng) -> Range<f64> {
    let start = f64::from(rng.i32(-16..24)) / 2.0;
    start..start + f64::from(rng.i32(1..24)) / 2.0
}

/// One to three whole bars.
fn draw_bars(rng: &mut Rng, draft: &Draft) -> Range<f64> {
    let (first, bars) = (rng.i32(-2..3), draft.snapshot.bars);
    bars.start_beats(first.into())..bars.start_beats((first + rng.i32(1..4)).into())
}

/// Every sample of every lane's value and gate, and every MIDI message.
fn play(draft: &Draft) -> ([[Vec<f32>; 2]; LANES], Vec<MidiEvent>) {
    let [first, end] = [SONG.start, SONG.end].map(|beats| (beats * RATE * 60.0 / TEMPO) as i64);
    let silence = vec![0.0; (end - first) as usize];
    let mut lanes: [_; LANES] = std::array::from_fn(|_| [silence.clone(), silence.clone()]);
    let (mut audio, mut midi) = (silence, Vec::new());
    let mut main = [audio.as_mut_slice()];
    let mut block = Block::new(&mut main);
    block.cv = lanes.each_mut().map(|[value, gate]| CvOut { value, gate });
    let mut engine = Engine::new(RATE, &draft.settings);
    engine.set_bars(draft.snapshot.bars);
    engine.process(&Transport::rolling(first, RATE, TEMPO), block, &[], &mut |event| {
        midi.push(event);
        true
    });
    (lanes, midi)
}

fn steps_in(draft: &Draft, beats: &Range<f64>) -> Range<i64> {
    let (times, grid) = (draft.times(LANE, beats), draft.list(LANE).grid);
    grid.first_step(times.start)..grid.first_step(times.end)
}

/// The value of each of `steps`, and whether a hold begins there. The first step is taken to begin
/// one.
fn holds(pattern: &Pattern, steps: Range<i64>) -> Vec<(f64, bool)> {
    let first = steps.start;
    steps.map(|step| (pattern.before_range(step), step == first || pattern.changed(step))).collect()
}

fn holds_in(draft: &Draft, steps: &Range<i64>) -> Vec<(f64, bool)> {
    holds(draft.forecast().pattern(LANE), steps.clone())
}

#[test]
fn keep_changes_no_sample_or_note_and_its_holds_outlast_any_other_pattern() {
    let (mut notes, mut whole_holds, mut refusals) = (0, 0, 0);
    // The four extra seeds give rarer cases in which a pass of a repeat cannot be copied exactly.
    for case in (0..CASES).chain([450, 465, 755, 1350]) {
        let rng = &mut Rng::with_seed(case);
        let mut draft = draw_draft(rng);
        if case % 5 == 0 {
            let beats = if rng.bool() { draw_bars(rng, &draft) } else { draw_selection(rng) };
            draft.repeat(&[LANE], &beats).unwrap();
        }
        // Each round keeps more bars, beside or over those of the rounds before.
        for round in 0..3 {
            let (before, heard, beats) = (draft.clone(), play(&draft), draw_selection(rng));
            let kept = draft.keep(LANE, &beats);
            if kept == Err(OFF_THE_BARS.to_owned()) {
                assert!(draft == before && draft.settings.clock_of(LANE).follow_bars);
                refusals += 1;
                continue;
            }
            assert!(kept == Ok(Kept::Holds), "case {case}.{round}");
            draft.keep(0, &beats).unwrap();
            assert!(play(&draft) == heard, "case {case}.{round}");
            notes += heard.1.len();

            let saved = Patch { settings: *draft.settings, ..Patch::default() };
            assert_eq!(
                Patch::from_toml(&saved.to_toml()).unwrap().settings.edits,
                saved.settings.edits
            );

            draw_pattern(rng, &mut draft.settings);
            let steps = steps_in(&draft, &beats);
            assert_eq!(holds_in(&draft, &steps), holds_in(&before, &steps), "case {case}.{round}");
            // If the lane had no edit or repeat before, Keep must also have recorded the whole of
            // the holds at the selection's two ends.
            let (was, is) = (before.forecast(), draft.forecast());
            let is_alone = !super::draft::has_any(&before.settings, LANE);
            for step in [steps.start, steps.end - 1] {
                let hold = was.pattern(LANE).hold(step);
                if is_alone && !hold.open_start && !hold.open_end && !steps.is_empty() {
                    assert_eq!(is.pattern(LANE).hold(step), hold, "case {case}.{round}");
                    whole_holds += 1;
                }
            }
            draft.settings.lanes[LANE].sample |= !draft.settings.lanes[LANE].is_stepped();
        }
    }
    assert!(notes > 50_000 && whole_holds > 25, "{notes} messages, {whole_holds} whole holds");
    assert!((1..40).contains(&refusals), "{refusals} refusals");
}

#[test]
fn a_repeat_plays_what_the_selection_showed_and_leaves_other_kept_bars_alone() {
    for case in 0..CASES {
        let rng = &mut Rng::with_seed(case);
        let mut draft = draw_draft(rng);
        if case % 3 == 0 {
            draft.repeat(&[0, LANE], &draw_bars(rng, &draft)).unwrap();
        }
        let (beats, elsewhere) = (draw_selection(rng), 200.0..208.0);
        // Loop refuses to overwrite edits that an earlier repeat hides.
        for lane in [0, LANE] {
            if !draft
                .list(lane)
                .hidden(draft.times(lane, &(beats.start - 4.0..beats.end)))
                .is_empty()
            {
                draft.clear(lane, &(beats.start - 4.0..beats.end)).unwrap();
            }
        }
        if draft.keep(LANE, &elsewhere) == Err(OFF_THE_BARS.to_owned()) {
            draft.take(LANE, &elsewhere, 1).unwrap();
        }
        if rng.bool()
            && let Err(refusal) = draft.keep(LANE, &beats)
        {
            assert_eq!(refusal, OFF_THE_BARS);
        }
        let before = draft.clone();
        draft.repeat(&[0, LANE], &beats).unwrap();

        let (steps, kept) = (steps_in(&draft, &beats), steps_in(&draft, &elsewhere));
        let (was, is) = (before.forecast(), draft.forecast());
        let (was, is) = (was.pattern(LANE), is.pattern(LANE));
        assert_eq!(holds(is, kept.clone()), holds(was, kept), "case {case}");
        // These passes lie clear of every other edit.
        for passes in [0, -9000, 9000] {
            let by = passes * (steps.end - steps.start);
            assert_eq!(
                holds(is, steps.start + by..steps.end + by),
                holds(was, steps.clone()),
                "case {case}"
            );
            for step in steps.start + 1..steps.end - 1 {
                let hold = was.hold(step);
                if hold.start == step && hold.end < steps.end {
                    assert_eq!(is.notes(&is.hold(step + by)), was.notes(&hold), "case {case}");
                }
            }
        }
    }
}

#[test]
fn kept_holds_are_copied_and_moved_with_inserted_bars() {
    for case in 0..CASES {
        let rng = &mut Rng::with_seed(case);
        let mut draft = draw_draft(rng);
        let bar = draft.snapshot.bars.meter().bar_beats();
        // Use a clock with which every bar is a whole number of steps.
        let clock_lane = draft.settings.clock_lane(LANE);
        set(
            rng,
            &mut draft.settings,
            clock_lane,
            &[("clock", &["sync"]), ("division", &["1/16", "1/64"])],
        );
        let beats = bar..3.0 * bar;
        draft.keep(LANE, &beats).unwrap();
        let holds_from = |draft: &Draft, first: f64| {
            holds_in(draft, &steps_in(draft, &(first * bar..(first + 2.0) * bar)))
        };
        let kept = holds_from(&draft, 1.0);
        draw_pattern(rng, &mut draft.settings);
        draft.copy(LANE, &beats, 9.0 * bar).unwrap();
        assert_eq!(holds_from(&draft, 9.0), kept, "case {case}");

        let inserted = [0.0, 2.0][rng.usize(..2)] * bar;
        let inserted = inserted..inserted + 4.0 * bar;
        for (are_removed, first, copy) in [(false, None, 13.0), (true, Some(1.0), 9.0)] {
            for lane in [LANE, 0] {
                draft.move_song(lane, &inserted, are_removed).unwrap();
            }
            for first in first.into_iter().chain([copy]) {
                assert_eq!(holds_from(&draft, first), kept, "case {case}, bar {first}");
            }
        }
    }
}
