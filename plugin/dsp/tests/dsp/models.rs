//! Moves, edits, kept holds and `vary`, each compared with a model that is written out here.
//!
//! `promise.rs` compares the fast path with the slow definition. Those two share the code for
//! moves, edits and `vary`, so a fault in that code would agree with itself. The models here follow
//! the rules in `docs/lanes.md` and `docs/edits.md`. They get their values straight from the
//! generators, and use none of the lane's code.

use std::f64::consts::TAU;
use std::ops::Range;

use fermata_dsp::generators::{Fpsr, Generator, RLine, Salts, Sm, mix};
use fermata_dsp::settings::{Edit, HoldSettings, HoldShape, LaneSettings};
use fermata_dsp::{Pattern, Settings};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::lanes::held;
use crate::rig::{Rig, edited, largest_gap, patch};
use crate::strategies::{any_edit, insert_kept, kept_holds, seeded};

/// These settings give lane 1 a step every [`STEP_SAMPLES`], and [`STEPS_PER_SECOND`].
const FAST_CLOCK: &str = "lane1.clock=free lane1.rate_hz=480";
const STEP_SAMPLES: usize = 100;
const STEPS_PER_SECOND: f64 = 480.0;

/// The most steps of a hold that a move or a figure uses.
const LONGEST_HOLD: i64 = 256;

fn lerp(from: f64, to: f64, part: f64) -> f64 {
    from + (to - from) * part
}

/// The value of the SM generator at `step`.
fn sm(algorithm: Sm, rand: Salts, step: i64) -> f64 {
    Fpsr { rand, ..Fpsr::new(algorithm) }.value(step)
}

/// Groups neighbouring `steps` of equal value into holds.
fn holds_of(steps: Range<i64>, value_at: impl Fn(i64) -> f64) -> Vec<(Range<i64>, f64)> {
    let mut holds: Vec<(Range<i64>, f64)> = Vec::new();
    for step in steps {
        match (holds.last_mut(), value_at(step)) {
            (Some((hold, held)), value) if *held == value => hold.end += 1,
            (_, value) => holds.push((step..step + 1, value)),
        }
    }
    holds
}

/// A figure's value at `progress` through its hold, given the values of the previous hold, this
/// hold and the next.
fn figure(hold: &HoldSettings, [before, own, next]: [f64; 3], progress: f64) -> f64 {
    let left = 1.0 - progress;
    let strokes = |shorter: f64, lower: f64| {
        let count = 1 + (7.0 * hold.amount).ceil() as i32;
        let mut position = progress * (0..count).map(|stroke| shorter.powi(stroke)).sum::<f64>();
        for stroke in 0..count {
            let length = shorter.powi(stroke);
            if position < length - 1e-9 {
                return own * lower.powi(stroke) * (1.0 - position / length).powi(2);
            }
            position -= length;
        }
        0.0
    };
    match hold.shape {
        HoldShape::Flat => own,
        HoldShape::Decay => lerp(own, own * left.powi(3), hold.amount),
        HoldShape::Swell => lerp(own, next, hold.amount * progress.powi(2)),
        HoldShape::Ring => {
            let ring = (own - before) * left.powi(2) * (3.0 * TAU * progress).sin();
            (own + hold.amount * ring).clamp(0.0, 1.0)
        }
        HoldShape::Ratchet => strokes(1.0, 1.0),
        HoldShape::Bounce => strokes(0.7, 0.85),
        other => panic!("{other:?} has no model"),
    }
}

/// The value of a lane that plays `holds`, at a `position` in steps.
fn moved(lane: &LaneSettings, holds: &[(Range<i64>, f64)], position: f64) -> f64 {
    let swung = |step: i64| step as f64 + lane.swing * step.rem_euclid(2) as f64;
    let index = holds.partition_point(|(steps, _)| swung(steps.end) <= position);
    let [earlier, before, own, next] = std::array::from_fn(|place| holds[index + place - 2].1);
    let steps = &holds[index].0;
    let (start, end) = (swung(steps.start), swung(steps.end));
    // The move into a long hold uses its first steps. The figure and the lead use its last.
    let head = swung(steps.end.min(steps.start + LONGEST_HOLD)) - start;
    let tail = end - swung(steps.start.max(steps.end - LONGEST_HOLD));

    // The last steps of a long hold follow no jump, so a ring has nothing to overshoot there.
    let jumped_from = if steps.end - steps.start > LONGEST_HOLD { own } else { before };
    let value =
        figure(&lane.hold, [jumped_from, own, next], (1.0 - (end - position) / tail).max(0.0));
    let arriving = head * lane.move_part * (1.0 - lane.lead);
    let leaving = tail * lane.move_part * lane.lead;
    if position < start + arriving {
        let progress = lerp(lane.lead, 1.0, (position - start) / arriving);
        lerp(figure(&lane.hold, [earlier, before, own], 1.0), value, lane.ease.at(progress))
    } else if position >= end - leaving {
        lerp(value, next, lane.ease.at(lane.lead * (1.0 - (end - position) / leaving)))
    } else {
        value
    }
}

#[test]
fn every_sample_of_a_move_and_a_figure_is_where_the_model_puts_it() {
    const LONG: &str = "lane1.sm.min_hold=200 lane1.sm.max_hold=400 lane1.sm.reseed=4000";
    for (lengths, steps) in [("", 150), (LONG, 1200)] {
        let plain = patch(&format!("{FAST_CLOCK} lane1.swing=0.25 {lengths}"));
        let source = plain.lanes[0].sm;
        let holds = holds_of(-2000..3000, |step| sm(source, Salts::default(), step));
        let mut heard = holds.iter().filter(|(hold, _)| (0..steps).contains(&hold.start));
        assert_eq!(heard.any(|(hold, _)| hold.end - hold.start > LONGEST_HOLD), lengths == LONG);
        for shape in ["flat", "decay", "swell", "ring", "ratchet", "bounce"] {
            for moves in [
                "0",
                "0.6 lane1.ease=out-cubic",
                "0.7 lane1.lead=0.3 lane1.ease=in-quad",
                "1 lane1.lead=0.5 lane1.ease=smoothstep",
                "0.4 lane1.lead=1 lane1.ease=linear",
            ] {
                let keys =
                    format!("lane1.hold.shape={shape} lane1.hold.amount=0.4 lane1.move={moves}");
                let settings = edited(plain, &keys);
                let samples = steps as usize * STEP_SAMPLES;
                let expected: Vec<_> = (0..samples)
                    .map(|sample| sample as f64 / STEP_SAMPLES as f64)
                    .map(|position| moved(&settings.lanes[0], &holds, position) as f32)
                    .collect();
                let gap =
                    largest_gap(&Rig::new(&settings).play(samples).cut().values[0], &expected);
                assert!(gap < 1e-5, "{lengths} {keys}: {gap}");
            }
        }
    }
}

/// An edit's time in a lane on the [`FAST_CLOCK`], in steps.
fn in_steps(seconds: f64) -> f64 {
    seconds * STEPS_PER_SECOND
}

/// The edit of `lane` that `step` belongs to.
fn edit_at(settings: &Settings, lane: usize, step: i64) -> Option<Edit> {
    let has_step = |edit: &Edit| (in_steps(edit.from)..in_steps(edit.to)).contains(&(step as f64));
    settings.edits.of_lane(lane).find(has_step)
}

/// The kept hold of `lane` that plays at `step`, as its first step and its value, with its edit.
fn kept_at(settings: &Settings, lane: usize, step: i64) -> Option<(i64, f64, Edit)> {
    let edit = edit_at(settings, lane, step)?;
    let (_, holds) = settings.edits.with_holds(lane).find(|(other, _)| *other == edit)?;
    let holds =
        holds.iter().map(|hold| (in_steps(edit.from + hold.at).ceil() as i64, hold.value, edit));
    holds.rev().find(|&(first, ..)| first <= step)
}

/// Whether a kept hold begins or ends at `step`, and is not tied there.
fn is_break(settings: &Settings, lane: usize, step: i64) -> bool {
    match (kept_at(settings, lane, step - 1), kept_at(settings, lane, step)) {
        (_, Some((first, _, edit))) => {
            first == step && !(edit.tie_in && first == in_steps(edit.from).ceil() as i64)
        }
        (Some((.., edit)), None) => !edit.tie_out,
        (None, None) => false,
    }
}

/// The value at `step` of an SM lane with edits, which may be clocked by another such lane.
fn spliced(settings: &Settings, index: usize, step: i64) -> f64 {
    if let Some((_, value, edit)) = kept_at(settings, index, step) {
        return edit.value.unwrap_or(value);
    }
    let lane = &settings.lanes[index];
    let mut read = step;
    if lane.link.clocked {
        let leader = |step: i64| spliced(settings, usize::from(lane.link.lane) - 1, step);
        let held = leader(step);
        while leader(read - 1) == held {
            read -= 1;
        }
    }
    let salts = Salts::from_seeds(lane.rhythm_seed, lane.value_seed, settings.seed);
    let unedited = sm(lane.sm, salts, read);
    let Some(edit) = edit_at(settings, index, step) else { return unedited };

    let salts = Salts::from_seeds(
        edit.rhythm_seed.unwrap_or(lane.rhythm_seed),
        edit.value_seed.unwrap_or(lane.value_seed),
        edit.seed.unwrap_or(settings.seed),
    );
    let shifted = read + in_steps(edit.shift).round() as i64;
    let value = edit.value.unwrap_or(sm(lane.sm, salts, shifted));

    // A fade is read in the middle of each step. Two fades share the edit between them at most.
    let (first, end) = (in_steps(edit.from).ceil(), in_steps(edit.to).ceil());
    let room = (end - first) / if edit.fade_in && edit.fade_out { 2.0 } else { 1.0 };
    let (fade, middle) = (in_steps(edit.fade).min(room), read as f64 + 0.5);
    let weights = [(edit.fade_in, middle - first), (edit.fade_out, end - middle)]
        .map(|(fades, inside)| if fades && fade > 0.0 { (inside / fade).max(0.0) } else { 1.0 });
    match weights[0].min(weights[1]) {
        1.0.. => value,
        weight => lerp(unedited, value, weight),
    }
}

/// Short edits without `vary` or a figure, for a lane on the [`FAST_CLOCK`]. Half of them touch the
/// edit before, and each begins and ends halfway between two steps.
fn short_edits() -> impl Strategy<Value = Vec<Edit>> {
    let gap = prop_oneof![Just(0), 1..12];
    vec((gap, 1..16, any_edit()), 12).prop_map(|drawn| {
        let mut step = -20.5;
        let mut seconds_after = |steps: i32| {
            step += f64::from(steps);
            step / STEPS_PER_SECOND
        };
        let placed = drawn.into_iter().map(|(gap, length, mut edit)| {
            (edit.from, edit.to) = (seconds_after(gap), seconds_after(length));
            (edit.shift, edit.fade) = (edit.shift / 100.0, edit.fade / 50.0);
            (edit.vary, edit.shape) = (0.0, None);
            edit
        });
        placed.collect()
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn edited_and_clocked_lanes_play_the_values_and_notes_of_the_model(
        edits in [short_edits(), short_edits(), short_edits()],
        kept in vec(kept_holds(), 36),
        seed: u16,
    ) {
        const STEPS: i64 = 150;
        // Lane 1 clocks lane 2, which clocks lane 4. Lane 3 lies between them and must play no
        // part.
        let mut settings = patch(&format!(
            "{FAST_CLOCK} seed={seed} lane1.rhythm_seed=5 lane1.value_seed=6 lane1.midi.send=note
             lane2.on=on lane2.link.lane=1 lane2.link.amount=0 lane2.link.clocked=on
             lane4.on=on lane4.link.lane=2 lane4.link.amount=0 lane4.link.clocked=on"
        ));
        const LANES: [usize; 3] = [0, 1, 3];
        let mut kept = kept.into_iter();
        for (lane, edits) in LANES.into_iter().zip(edits) {
            edits.into_iter().zip(&mut kept).for_each(|(edit, holds)| insert_kept(&mut settings, lane, edit, holds));
        }
        let take = Rig::new(&settings).play(STEPS as usize * STEP_SAMPLES).cut();
        for lane in LANES {
            let expected = Vec::from_iter((0..STEPS).map(|step| spliced(&settings, lane, step) as f32));
            let played = Vec::from_iter(take.values[lane].iter().copied().step_by(STEP_SAMPLES));
            let looked_up = Vec::from_iter(held(&settings, lane, 0..STEPS).iter().map(|&value| value as f32));
            prop_assert!(largest_gap(&played, &expected) < 1e-6, "lane {lane}, played");
            prop_assert!(largest_gap(&looked_up, &expected) < 1e-6, "lane {lane}, looked up");
        }

        // Playback may begin inside a hold, so the notes are compared from step 1 on.
        let begins = |&step: &i64| spliced(&settings, 0, step) != spliced(&settings, 0, step - 1) || is_break(&settings, 0, step);
        let expected = (1..STEPS).filter(begins).filter_map(|start| {
            let edit = edit_at(&settings, 0, start).unwrap_or(Edit::new(0.0, 0.0));
            let velocity = edit.velocity.unwrap_or(settings.lanes[0].midi.velocity);
            (!edit.rest).then_some((start as usize * STEP_SAMPLES, velocity))
        });
        let notes = take.messages(0x90).into_iter().filter(|note| note.timing > 0);
        prop_assert_eq!(Vec::from_iter(notes.map(|note| (note.timing, note.bytes[2]))), Vec::from_iter(expected));
    }
}

const RLINE: &str = "lane1.source=rline lane1.rline.seed=12345";

/// The point that the [`RLINE`] lane passes through where `step` begins.
fn rline_point(step: i64) -> f64 {
    RLine { seed: 12_345 }.point(step).into()
}

/// Gives lane 1, on the [`FAST_CLOCK`], an edit over `steps`.
fn add_edit(settings: &mut Settings, steps: Range<i64>, change: impl FnOnce(&mut Edit)) {
    let [from, to] = [steps.start, steps.end].map(|step| (step as f64 - 0.5) / STEPS_PER_SECOND);
    let mut edit = Edit::new(from, to);
    change(&mut edit);
    settings.edits.insert(0, edit).unwrap();
}

#[test]
fn a_flowing_lane_plays_each_edit_exactly_and_bends_the_step_beside_it() {
    let mut settings = patch(&format!("{FAST_CLOCK} {RLINE}"));
    add_edit(&mut settings, 3..6, |edit| edit.value = Some(0.9));
    add_edit(&mut settings, 9..12, |edit| edit.shift = 40.0 / STEPS_PER_SECOND);
    add_edit(&mut settings, 12..14, |edit| edit.value = Some(0.1));
    add_edit(&mut settings, 14..17, |edit| edit.shift = -30.0 / STEPS_PER_SECOND);
    // R-Line runs straight from point to point, and a straight line stays straight when it is bent.
    // An edit has the points at both its ends, except where it meets a pin.
    let point = |step: i64| match step {
        3..=6 => 0.9,
        9..=11 => rline_point(step + 40),
        12..=14 => 0.1,
        15..=17 => rline_point(step - 30),
        _ => rline_point(step),
    };
    let expected: Vec<_> = (0..20 * STEP_SAMPLES)
        .map(|sample| ((sample / STEP_SAMPLES) as i64, sample % STEP_SAMPLES))
        .map(|(step, late)| {
            lerp(point(step), point(step + 1), late as f64 / STEP_SAMPLES as f64) as f32
        })
        .collect();
    let played = &Rig::new(&settings).play(expected.len()).cut().values[0];
    assert!(largest_gap(played, &expected) < 1e-5);
}

#[test]
fn kept_holds_stay_level_in_a_flowing_lane_which_bends_to_meet_them() {
    let mut settings = patch(&format!("{FAST_CLOCK} {RLINE} lane1.midi.send=note"));
    let edit = Edit::new(2.5 / STEPS_PER_SECOND, 10.5 / STEPS_PER_SECOND);
    insert_kept(&mut settings, 0, edit, (vec![(0.0, 0.9), (0.25, 0.2), (0.75, 0.2)], [false; 2]));
    let expected = Vec::from_iter((0..14 * STEP_SAMPLES).map(|sample| {
        let step = (sample / STEP_SAMPLES) as i64;
        let (from, to) = match step {
            2 => (rline_point(2), 0.9),
            3..5 => (0.9, 0.9),
            5..11 => (0.2, 0.2),
            11 => (0.2, rline_point(12)),
            _ => (rline_point(step), rline_point(step + 1)),
        };
        lerp(from, to, (sample % STEP_SAMPLES) as f64 / STEP_SAMPLES as f64) as f32
    }));
    let take = Rig::new(&settings).play(expected.len()).cut();
    assert!(largest_gap(&take.values[0], &expected) < 1e-5);
    assert_eq!(take.times(0x90), [0, 1, 2, 3, 5, 9, 11, 12, 13].map(|step| step * STEP_SAMPLES));
}

#[test]
fn a_repeat_plays_its_stretch_everywhere_but_in_pins_and_kept_bars() {
    let mut settings = patch(FAST_CLOCK);
    add_edit(&mut settings, 5..14, |edit| (edit.value_seed, edit.fade) = (Some(3), 0.01));
    add_edit(&mut settings, 16..18, |edit| edit.value = Some(0.9));
    add_edit(&mut settings, 40..60, |edit| edit.shift = 1.0);
    add_edit(&mut settings, 70..75, |edit| edit.value = Some(0.1));
    add_edit(&mut settings, 90..99, |edit| {
        [edit.seed, edit.rhythm_seed, edit.value_seed] = [Some(4); 3]
    });
    let origin = |step: i64| match step {
        70..75 | 90..99 => step,
        _ => 10 + (step - 10).rem_euclid(13),
    };
    let expected =
        Vec::from_iter((-50..150).map(|step| spliced(&settings, 0, origin(step)) as f32));
    settings.edits.set_repeat(0, Some(9.5 / STEPS_PER_SECOND..22.5 / STEPS_PER_SECOND)).unwrap();
    let looked_up = Vec::from_iter(held(&settings, 0, -50..150).iter().map(|&value| value as f32));
    assert!(largest_gap(&looked_up, &expected) < 1e-6);
    let take = Rig::new(&settings).play(150 * STEP_SAMPLES).cut();
    let played = Vec::from_iter(take.values[0].iter().copied().step_by(STEP_SAMPLES));
    assert!(largest_gap(&played, &expected[50..]) < 1e-6);
}

#[test]
fn a_flowing_lane_bends_the_last_step_of_each_pass_of_a_repeat_to_meet_the_next() {
    let mut settings = patch(&format!("{FAST_CLOCK} {RLINE}"));
    settings.edits.set_repeat(0, Some(5.5 / STEPS_PER_SECOND..10.5 / STEPS_PER_SECOND)).unwrap();
    let point = |step: usize| rline_point(6 + (step as i64 - 6).rem_euclid(5));
    let expected = Vec::from_iter((0..20 * STEP_SAMPLES).map(|sample| {
        let (step, late) = (sample / STEP_SAMPLES, sample % STEP_SAMPLES);
        lerp(point(step), point(step + 1), late as f64 / STEP_SAMPLES as f64) as f32
    }));
    assert!(
        largest_gap(&Rig::new(&settings).play(expected.len()).cut().values[0], &expected) < 1e-5
    );
}

/// Number `index` of the random sequence that `salt` picks, in 0..1.
fn random(index: i64, salt: u64) -> f64 {
    (mix(salt.wrapping_add(index as u64)) >> 11) as f64 / 2f64.powi(53)
}

/// The salts from which `vary` draws which holds change, and to what. The manual leaves the random
/// numbers open, but saved songs depend on them, so they are stated here.
fn vary_salts(Salts { rhythm, value }: Salts) -> (u64, u64) {
    (mix(!mix(rhythm ^ mix(value))), mix(mix(value)))
}

/// Snaps `value` to one of `levels` even levels, or leaves it alone if `levels` is 0.
fn snapped(value: f64, levels: u64) -> f64 {
    if levels == 0 { value } else { (value * levels as f64).floor() / (levels - 1) as f64 }
}

/// Varies a `share` of `holds` one at a time, in the order of their draws. The engine cannot work
/// this way, since it must answer for a single hold without knowing the others.
fn vary(holds: &mut [(Range<i64>, f64)], share: f64, levels: u64, salts: Salts) {
    let (which, what) = vary_salts(salts);
    let mut turns = Vec::from_iter(
        (1..holds.len() - 1).map(|index| (random(holds[index].0.start, which), index)),
    );
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, index) in turns.into_iter().take_while(|&(draw, _)| draw < share) {
        let [before, own, next] = [index - 1, index, index + 1].map(|index| holds[index].1);
        // Six random values are tried, and then each level in turn.
        let salt = mix(what.wrapping_add(holds[index].0.start as u64));
        let drawn = (0..6).map(|attempt| snapped(random(attempt, salt), levels));
        let in_turn =
            (0..levels).map(|level| (((salt >> 32) + level) % levels) as f64 / (levels - 1) as f64);
        let others = Vec::from_iter(drawn.chain(in_turn).filter(|&value| value != own));
        let apart = others.iter().find(|&&value| value != before && value != next);
        holds[index].1 = *apart.unwrap_or(&others[0]);
    }
}

#[test]
fn vary_gives_each_hold_the_value_that_varying_them_one_by_one_would() {
    const SHIFT: i64 = 77;
    for (levels, share) in [(0, 0.3), (0, 1.0), (2, 0.5), (3, 0.8), (4, 0.4), (4, 1.0)] {
        let mut settings = patch(&format!("{FAST_CLOCK} seed=3 lane1.levels={levels}"));
        add_edit(&mut settings, 0..3000, |edit| {
            (edit.vary, edit.value_seed) = (share, Some(9));
            edit.shift = SHIFT as f64 / STEPS_PER_SECOND;
        });
        let (source, salts) = (settings.lanes[0].sm, Salts::from_seeds(0, 9, 3));
        let mut holds = holds_of(-500..3500, |step| snapped(sm(source, salts, step), levels));
        vary(&mut holds, share, levels, salts);
        let steps = holds.into_iter().flat_map(|(hold, value)| hold.map(move |_| value));
        let expected = Vec::from_iter(steps.skip(500 + SHIFT as usize).take(3000));
        assert!(held(&settings, 0, 0..3000) == expected, "{levels} levels, a share of {share}");
    }
}

#[test]
fn vary_moves_its_share_of_the_points_of_a_flowing_lane() {
    let mut settings = patch(&format!("{FAST_CLOCK} {RLINE}"));
    add_edit(&mut settings, 0..500, |edit| edit.vary = 0.4);
    let (pattern, (which, what)) = (Pattern::new(&settings, 0), vary_salts(Salts::default()));
    for step in 0..500 {
        let is_varied = random(step, which) < 0.4;
        let expected = if is_varied { random(step, what) } else { rline_point(step) };
        assert!((pattern.held(step) - expected).abs() < 1e-6, "step {step}");
    }
}
