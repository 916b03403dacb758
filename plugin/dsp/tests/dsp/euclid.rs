//! The Euclid source jumps on the pulses of its rhythm, and nowhere else.

use std::ops::Range;

use fermata_dsp::Settings;

use crate::lanes::held;
use crate::rig::{Rig, STEP, edited, jumps, patch};

fn euclid(pulses: i64, steps: i64, rotate: i64) -> Settings {
    patch(&format!(
        "lane1.source=euclid lane1.euclid.pulses={pulses} lane1.euclid.steps={steps} lane1.euclid.rotate={rotate}"
    ))
}

/// An `x` for each of `steps` on which the lane jumps, and a dot for each of the others.
fn rhythm(settings: &Settings, steps: Range<i64>) -> String {
    let values = held(settings, 0, steps.start - 1..steps.end);
    values.windows(2).map(|pair| if pair[0] == pair[1] { '.' } else { 'x' }).collect()
}

#[test]
fn the_well_known_rhythms_repeat_on_both_sides_of_step_0() {
    for (name, pulses, rotate, cycle) in [
        ("tresillo", 3, 0, "x..x..x."),
        ("cinquillo", 5, 2, "x.xx.xx."),
        ("the standard bell pattern", 7, 7, "x.x.xx.x.x.x"),
        ("bossa nova", 5, 10, "x..x..x...x..x.."),
    ] {
        let steps = cycle.len() as i64;
        let played = rhythm(&euclid(pulses, steps, rotate), -2 * steps..2 * steps);
        assert_eq!(played, cycle.repeat(4), "{name}");
    }
}

#[test]
fn every_rhythm_follows_the_formula_anywhere_in_the_song() {
    for steps in (1..=17).chain([64, 127, 128]) {
        for pulses in (0..=18).chain([63, 127, 128]) {
            for (rotate, first) in [(0, -150), (5, 1 << 40), (-128, -(1 << 33) - 7), (128, 0)] {
                let is_pulse = |step: i64| ((step + rotate) * pulses).rem_euclid(steps) < pulses;
                let range = first..first + 300;
                let wanted: String =
                    range.clone().map(|step| if is_pulse(step) { 'x' } else { '.' }).collect();
                let played = rhythm(&euclid(pulses, steps, rotate), range);
                assert_eq!(played, wanted, "{pulses} in {steps}, rotated by {rotate}");
            }
        }
    }
}

#[test]
fn no_pulses_hold_one_value_and_too_many_play_like_one_on_every_step() {
    assert_eq!(rhythm(&euclid(0, 8, 3), -500..500), ".".repeat(1000));
    assert_eq!(held(&euclid(11, 8, 0), 0, -20..20), held(&euclid(8, 8, 0), 0, -20..20));
    assert_eq!(rhythm(&euclid(11, 8, 0), -20..20), "x".repeat(40));
}

#[test]
fn the_values_cover_the_range_evenly_and_only_the_value_seed_picks_them() {
    let settings = euclid(1, 1, 0);
    let values = held(&settings, 0, -10_000..10_000);
    for tenth in 0..10 {
        let count = values.iter().filter(|&&value| (value * 10.0) as i32 == tenth).count();
        assert!((1850..2150).contains(&count), "{count} in tenth {tenth}");
    }
    let with = |seed| held(&edited(settings, seed), 0, -10_000..10_000);
    assert_eq!(with("lane1.rhythm_seed=9"), values);
    assert!(with("lane1.value_seed=9").iter().zip(&values).all(|(new, old)| new != old));
}

#[test]
fn a_pulse_keeps_its_value_when_pulses_are_added_or_the_rhythm_is_rotated() {
    let tresillo = held(&euclid(3, 8, 0), 0, 0..16);
    let busier = held(&euclid(6, 8, 0), 0, 0..16);
    assert!([0, 3, 6, 8, 11, 14].iter().all(|&step| busier[step] == tresillo[step]));
    assert_eq!(held(&euclid(3, 8, 2), 0, -2..14), tresillo);
}

#[test]
fn the_engine_jumps_and_plays_a_note_on_the_first_sample_of_each_pulse() {
    let settings = edited(euclid(3, 8, 0), "lane1.midi.send=note");
    let take = Rig::new(&settings).seek(-8 * STEP as i64).play(16 * STEP).cut();
    let pulses = [0, 3, 6, 8, 11, 14].map(|step| step * STEP);
    assert_eq!(take.times(0x90), pulses);
    assert_eq!(jumps(&take.values[0]), pulses[1..]);
}
