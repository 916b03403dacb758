//! What each field of an edit does, and that it does nothing else.

use std::ops::Range;

use fermata_dsp::settings::{CvMode, Edit, EditError, Edits, MidiSend};
use fermata_dsp::{Forecast, LANES, Pattern, Settings, Snapshot};
use proptest::prelude::*;

use crate::rig::{Rig, STEP, jumps, patch, steepest};
use crate::strategies::{any_edit, bars, seeded, timeline_patch};

const NOTE_ON: u8 = 0x90;
const NOTE_OFF: u8 = 0x80;

fn edit(from: f64, to: f64, change: impl FnOnce(&mut Edit)) -> Edit {
    let mut edit = Edit::new(from, to);
    change(&mut edit);
    edit
}

fn with(assignments: &str, edits: &[Edit]) -> Settings {
    let mut settings = patch(assignments);
    edits.iter().for_each(|edit| settings.edits.insert(0, *edit).unwrap());
    settings
}

fn held(settings: &Settings, steps: Range<i64>) -> Vec<f64> {
    let pattern = Pattern::new(settings, 0);
    steps.map(|step| pattern.held(step)).collect()
}

fn rhythm(values: &[f64]) -> Vec<bool> {
    values.windows(2).map(|pair| pair[0] != pair[1]).collect()
}

#[test]
fn a_list_keeps_its_order_and_refuses_what_cannot_be_played() {
    let mut edits = Edits::default();
    let starts = |edits: &Edits, lane| Vec::from_iter(edits.of_lane(lane).map(|edit| edit.from));
    for (lane, from, to) in [(1, 8.0, f64::INFINITY), (2, 1.0, 9.0), (1, 0.0, 4.0), (1, 4.0, 8.0)] {
        edits.insert(lane, Edit::new(from, to)).unwrap();
    }
    for (refused, error) in [
        (Edit::new(-1.0, 0.5), EditError::Overlap(Edit::new(0.0, 4.0))),
        (Edit::new(-1.0, -1.0), EditError::Backward),
        (Edit::new(f64::NAN, -1.0), EditError::OutOfRange),
        (edit(-2.0, -1.0, |edit| edit.value = Some(1.5)), EditError::OutOfRange),
    ] {
        assert_eq!(edits.insert(1, refused), Err(error));
    }
    let fits = |&beat: &i32| edits.insert(0, Edit::new(beat.into(), (beat + 1).into())).is_ok();
    assert_eq!((0..).take_while(fits).count(), Edits::MAX - 4);
    assert_eq!(edits.insert(3, Edit::new(0.0, 1.0)), Err(EditError::Full));
    edits.clear(0);
    assert_eq!([0, 1, 2].map(|lane| starts(&edits, lane)), [&[][..], &[0.0, 4.0, 8.0], &[1.0]]);
}

#[test]
fn lists_that_differ_in_any_field_are_unequal() {
    let changes: [fn(&mut Edit); 13] = [
        |_| {},
        |e| e.from = 1.0,
        |e| e.to = 3.0,
        |e| e.seed = Some(0),
        |e| e.rhythm_seed = Some(0),
        |e| e.value_seed = Some(0),
        |e| e.shift = 1.0,
        |e| e.vary = 1.0,
        |e| e.value = Some(0.0),
        |e| e.rest = true,
        |e| e.fade = 1.0,
        |e| e.fade_in = false,
        |e| e.fade_out = false,
    ];
    let lists = changes.map(|change| Box::new(with("", &[edit(0.0, 2.0, change)]).edits));
    for (a, b) in (0..lists.len()).flat_map(|a| (0..lists.len()).map(move |b| (a, b))) {
        assert_eq!(lists[a] == lists[b], a == b, "{a} and {b}");
    }
}

#[test]
fn an_edit_has_the_steps_whose_unswung_start_is_in_it() {
    let pin = |from, to| [edit(from, to, |edit| edit.value = Some(1.0))];
    for (lane, from, to, steps) in [
        ("lane1.division=1/16", 33.5, 34.0, 134..136),
        ("lane1.division=1/8 lane1.swing=0.9", 33.5, 34.0, 67..68),
        ("lane1.division=1/8t", 1.0 / 3.0, 100.0 / 3.0, 1..100),
        ("lane1.division=1/4 lane1.offset=10.5", -2.0, 1.0, 9..12),
        ("lane1.clock=free lane1.rate_hz=10", 0.3, 0.7, 3..7),
        ("lane1.restart=play", 0.0, 9.0, 0..0),
    ] {
        let pattern = Pattern::new(&with(lane, &pin(from, to)), 0);
        let pinned = (-500..500).filter(|&step| pattern.held(step) == 1.0);
        assert_eq!(Vec::from_iter(pinned), Vec::from_iter(steps), "{lane}");
    }
}

#[test]
fn a_pinned_value_comes_before_the_range_and_outlasts_seeds_and_sources() {
    let pin = [edit(2.0, f64::INFINITY, |edit| edit.value = Some(0.75))];
    for lane in ["seed=5", "lane1.source=bd lane1.levels=2", "lane1.source=noise"] {
        let settings = with(&format!("{lane} lane1.min=0.5"), &pin);
        let played = Rig::new(&settings).seek(9_000_000).play(20_000).cut();
        assert!(played.values[0].iter().all(|&value| value == 0.875), "{lane}");
    }
}

#[test]
fn the_dice_spare_a_kept_stretch_and_a_value_seed_keeps_the_rhythm() {
    let edits = [
        edit(0.0, 16.0, |e| [e.seed, e.rhythm_seed, e.value_seed] = [Some(0); 3]),
        edit(16.0, 32.0, |e| e.value_seed = Some(7)),
    ];
    let rolled = with("seed=9 lane1.rhythm_seed=3 lane1.value_seed=4", &edits);
    assert_eq!(held(&rolled, 0..64), held(&patch(""), 0..64));
    let (plain, other) = (held(&patch(""), 64..128), held(&with("", &edits), 64..128));
    assert_eq!(rhythm(&plain), rhythm(&other));
    assert!(plain.iter().zip(&other).all(|(a, b)| a != b));
}

#[test]
fn a_shifted_stretch_repeats_the_notes_that_chance_let_through() {
    let lane = "lane1.midi.send=note lane1.midi.chance=0.6 lane1.loop.steps=37";
    let settings = with(lane, &[edit(24.0, 32.0, |edit| edit.shift = -16.01)]);
    let take = Rig::new(&settings).play(128 * STEP).cut();
    let notes = |steps: Range<usize>| -> Vec<_> {
        let notes = take.messages(NOTE_ON).into_iter();
        let within = notes.filter(|note| steps.contains(&(note.timing / STEP)));
        within.map(|note| (note.timing - steps.start * STEP, note.bytes)).collect()
    };
    assert!(notes(33..64).len() > 3);
    assert_eq!(notes(97..128), notes(33..64));
}

#[test]
fn vary_changes_its_share_of_the_holds_in_the_same_rhythm_and_more_only_adds() {
    for lane in ["", "lane1.levels=4", "lane1.levels=5 lane1.bias=0.8", "lane1.source=bd"] {
        let varied = |share| held(&with(lane, &[edit(-1.0, 9e3, |e| e.vary = share)]), 0..8000);
        let plain = varied(0.0);
        let starts: Vec<_> = (1..plain.len()).filter(|&i| plain[i] != plain[i - 1]).collect();
        let mut before = plain.clone();
        for share in [0.1, 0.3, 0.7, 1.0] {
            let now = varied(share);
            assert_eq!(rhythm(&now), rhythm(&plain), "{lane} at {share}");
            let changed = starts.iter().filter(|&&i| now[i] != plain[i]).count() as f64;
            assert!((changed / starts.len() as f64 - share).abs() < 0.04, "{lane} at {share}");
            assert!((0..now.len()).all(|i| before[i] == plain[i] || before[i] == now[i]), "{lane}");
            before = now;
        }
    }
}

#[test]
fn vary_keeps_a_very_long_hold_whole_and_a_gate_on_its_two_levels() {
    let all = [edit(-1.0, 9e3, |edit| edit.vary = 1.0)];
    let slow = "lane1.sm.min_hold=200 lane1.sm.max_hold=900 lane1.sm.reseed=4000";
    let (plain, varied) = (held(&patch(slow), 0..9000), held(&with(slow, &all), 0..9000));
    assert_eq!(rhythm(&plain), rhythm(&varied));
    assert!(plain.iter().zip(&varied).all(|(a, b)| a != b));

    let gate = "lane1.levels=2";
    let turned_over: Vec<_> = held(&patch(gate), 0..500).iter().map(|value| 1.0 - value).collect();
    assert_eq!(held(&with(gate, &all), 0..500), turned_over);
}

#[test]
fn a_rest_has_no_note_and_no_gate_and_cuts_a_note_that_runs_into_it() {
    // A note begins every four steps, and lasts three.
    let lane = "lane1.source=wave lane1.wave.shape=square lane1.wave.steps=8 lane1.sample=on \
                lane1.midi.send=note lane1.midi.gate=0.75";
    let take = Rig::new(&with(lane, &[edit(1.5, 3.25, |e| e.rest = true)])).play(20 * STEP).cut();
    assert_eq!(take.times(NOTE_ON), [0, 4, 16].map(|step| step * STEP));
    assert_eq!(take.times(NOTE_OFF), [3, 6, 19].map(|step| step * STEP));
    assert_eq!(jumps(&take.gates[0]), [3, 4, 6, 16, 19].map(|step| step * STEP));
    assert_eq!(take.values, Rig::new(&patch(lane)).play(20 * STEP).cut().values);
}

#[test]
fn a_fade_crosses_from_the_unedited_lane_and_back_inside_its_stretch() {
    let weights = |change: fn(&mut Edit)| -> Vec<f64> {
        let mut pin = edit(1.0, 4.0, |edit| (edit.value, edit.fade) = (Some(1.0), 1.0));
        change(&mut pin);
        held(&with("lane1.levels=1", &[pin]), 3..17)
            .iter()
            .map(|value| 16.0 * value - 8.0)
            .collect()
    };
    assert_eq!(weights(|_| {}), [0, 1, 3, 5, 7, 8, 8, 8, 8, 7, 5, 3, 1, 0].map(f64::from));
    let one_end = weights(|edit| edit.fade_out = false);
    assert_eq!(one_end, [0, 1, 3, 5, 7, 8, 8, 8, 8, 8, 8, 8, 8, 0].map(f64::from));
    assert_eq!(weights(|edit| edit.fade = 50.0), weights(|edit| edit.fade = 1.5));
}

#[test]
fn a_flowing_source_joins_its_edits_without_a_jump() {
    let edits = [
        edit(1.0, 2.0, |e| e.seed = Some(3)),
        edit(2.0, 2.25, |e| e.value = Some(1.0)),
        edit(2.25, 3.0, |e| e.shift = 17.0),
        edit(3.25, 3.5, |e| e.value = Some(0.0)),
        edit(4.0, 6.0, |e| e.vary = 0.7),
        edit(7.0, 9.0, |e| (e.value_seed, e.fade) = (Some(1), 0.6)),
    ];
    for source in ["rline", "rline lane1.rline.jitter=0.5", "noise", "wave", "keys"] {
        let lane = format!("lane1.source={source} lane1.swing=0.2");
        let played = &Rig::new(&with(&lane, &edits)).play(40 * STEP).cut().values[0];
        assert!(steepest(played) < 1e-3, "{source}");
        assert_eq!([played[8 * STEP + 9], played[14 * STEP - 9]], [1.0, 0.0], "{source}");
    }
}

#[test]
fn an_edit_that_changes_nothing_leaves_a_saw_its_drop() {
    let saw = "lane1.source=wave lane1.wave.shape=saw";
    let [plain, kept] = [patch(saw), with(saw, &[edit(4.0, 8.0, |edit| edit.seed = Some(0))])]
        .map(|settings| Rig::new(&settings).play(40 * STEP).cut());
    assert!(plain == kept);
}

#[test]
fn a_rest_beside_an_edit_does_not_move_their_join() {
    let (take, rest) = (edit(1.0, 2.0, |e| e.seed = Some(3)), edit(2.0, 3.0, |e| e.rest = true));
    let [alone, beside] = [&[take][..], &[take, rest]]
        .map(|edits| Rig::new(&with("lane1.source=noise", edits)).play(12 * STEP).cut().values);
    assert!(alone == beside);
}

#[test]
fn edits_reach_an_engine_that_is_playing_and_leave_no_note_hanging() {
    let lane = "lane1.midi.send=note lane1.midi.gate=1";
    let mut rig = Rig::new(&patch(lane));
    rig.play(STEP / 2).engine.set(&with(lane, &[edit(0.0, 1.0, |e| e.value = Some(1.0))]));
    assert!(rig.play(100).take.values[0][STEP / 2..].iter().all(|&value| value == 1.0));
    rig.engine.set(&with(lane, &[edit(0.0, 1.0, |edit| edit.rest = true)]));
    let take = rig.play(100).cut();
    assert_eq!((take.times(NOTE_OFF), take.hanging_notes()), (vec![STEP / 2 + 100], 0));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn seeds_and_a_shift_play_exactly_what_the_lane_would(patch in timeline_patch(), lane in 0..LANES, drawn in any_edit()) {
        let mut plain = *patch.0;
        plain.edits.clear(lane);
        plain.edits.set_repeat(lane, None).unwrap();
        // A clocked lane jumps when its leader does. An edit's seed and shift do not apply to the
        // leader, so the link is unclocked when the edit has either.
        plain.lanes[lane].link.clocked &= drawn.seed.is_none() && drawn.shift == 0.0;
        let (mut edited, grid) = (plain, Pattern::new(&plain, lane).grid());
        let mut edit = Edit::new(grid.time(-150), grid.time(150));
        (edit.seed, edit.rhythm_seed, edit.value_seed, edit.shift) = (drawn.seed, drawn.rhythm_seed, drawn.value_seed, drawn.shift);
        edited.edits.insert(lane, edit).unwrap();
        plain.seed = edit.seed.unwrap_or(plain.seed);
        let own = &mut plain.lanes[lane];
        own.rhythm_seed = edit.rhythm_seed.unwrap_or(own.rhythm_seed);
        own.value_seed = edit.value_seed.unwrap_or(own.value_seed);
        let shift = (edit.shift * grid.rate()).round() as i64;
        let [plain, edited] = [plain, edited].map(|settings| Pattern::new(&settings, lane));
        for step in -150..150 {
            prop_assert_eq!((edited.held(step), edited.source(step)), (plain.held(step + shift), plain.source(step + shift)));
        }
    }

    #[test]
    fn an_edit_changes_nothing_outside_itself_but_the_two_holds_at_its_edges(
        patch in timeline_patch(),
        (lane, bars, mut edit) in (0..LANES, bars(), any_edit()),
        (from, length) in (0.0..1.2, 0.0..1.2),
    ) {
        const RATE: f64 = 8000.0;
        const FRAMES: usize = 16_000;
        let mut without = *patch.0;
        without.bypass = false;
        without.midi.thru = false;
        for (index, own) in without.lanes.iter_mut().enumerate() {
            (own.on, own.cv, own.midi.send) = (index == lane, CvMode::Unipolar, MidiSend::Note);
        }
        (edit.from, edit.to) = (from, from + length + 1e-3);
        let others = Vec::from_iter(without.edits.of_lane(lane));
        without.edits.clear(lane);
        // A repeat would carry the edit to other places.
        without.edits.set_repeat(lane, None).unwrap();
        for other in others.into_iter().filter(|other| other.to <= edit.from || edit.to <= other.from) {
            without.edits.insert(lane, other).unwrap();
        }
        let mut with = without;
        with.edits.insert(lane, edit).unwrap();

        let mut snapshot = Snapshot::default();
        (snapshot.sample_rate, snapshot.bars) = (RATE, bars);
        let forecasts = [&without, &with].map(|settings| Forecast::new(settings, &snapshot));
        let grid = forecasts[0].pattern(lane).grid();
        let inside = grid.first_step(edit.from)..grid.first_step(edit.to);
        let edge = |step: i64| forecasts.each_ref().map(|forecast| forecast.pattern(lane).hold(step));
        let first = edge(inside.start - 1).map(|hold| hold.start).into_iter().min().unwrap();
        let end = edge(inside.end).map(|hold| hold.end).into_iter().max().unwrap();

        for step in (inside.start - 300..inside.start).chain(inside.end..inside.end + 300) {
            prop_assert_eq!(forecasts[0].pattern(lane).held(step), forecasts[1].pattern(lane).held(step));
        }
        let takes = [&without, &with].map(|settings| Rig { bars, ..Rig::at_rate(RATE, settings) }.play(FRAMES).cut());
        let is_outside = |frame: usize| !(first..end).contains(&forecasts[0].step(lane, 2.0 * frame as f64 / RATE));
        for frame in (0..FRAMES).filter(|&frame| is_outside(frame)) {
            let [a, b] = takes.each_ref().map(|take| (take.values[lane][frame], take.gates[lane][frame]));
            prop_assert_eq!(a, b, "frame {}", frame);
        }
        let [a, b] = takes.map(|take| Vec::from_iter(take.messages(NOTE_ON).into_iter().filter(|note| is_outside(note.timing))));
        prop_assert_eq!(a, b);
    }
}
