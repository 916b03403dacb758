//! A lane picks its hits by band and by level, and follows only part of a feature's range.

use std::f64::consts::TAU;

use fermata_dsp::settings::Feature;
use fermata_dsp::{Choice, Settings};

use crate::rig::{RATE, Rig, Take, edited, jumps, noise, patch, sine};

/// The sixteenths of one bar at 120 BPM. The drums strike together on steps 0, 8 and 10.
const KICKS: [usize; 5] = [0, 3, 8, 10, 13];
const HATS: [usize; 10] = [0, 2, 4, 6, 8, 9, 10, 12, 14, 15];
const SIXTEENTH_SECONDS: f64 = 0.125;
const BARS: usize = 2;
/// The silence before the first bar.
const LEAD_SECONDS: f64 = 0.1;
/// The longest that a hit may be late by, when it is well above the threshold.
const DELAY_SECONDS: f64 = 0.025;

/// A lane that is 0 only on the sample where it restarts.
const RESTARTING: &str =
    "lane1.restart=onset lane1.source=wave lane1.wave.shape=saw lane1.wave.steps=4096";
/// A lane whose value is its feature, unsmoothed.
const FOLLOWING: &str =
    "lane1.react.mode=blend lane1.react.amount=1 lane1.react.attack_ms=0 lane1.react.release_ms=0";

fn amplitude(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}

/// The times of a drum's strikes, in seconds.
fn times(steps: &[usize]) -> impl Iterator<Item = f64> {
    let all = (0..BARS).flat_map(move |bar| steps.iter().map(move |step| 16 * bar + step));
    all.map(|step| LEAD_SECONDS + step as f64 * SIXTEENTH_SECONDS)
}

/// A kick whose pitch falls from 150 to 50 Hz.
fn kick(seconds: f64) -> f64 {
    let turns = 50.0 * seconds + 2.0 * (1.0 - (-seconds / 0.02).exp());
    0.7 * (-seconds / 0.07).exp() * (TAU * turns).sin()
}

/// A hi-hat of bright noise, with a little white noise that reaches down into the bass.
fn hat(seconds: f64, sample: i64) -> f64 {
    let bright = noise(sample) - noise(sample - 1) + 0.3 * noise(!sample);
    0.15 * (-seconds / 0.02).exp() * f64::from(bright)
}

fn drum_loop(rate: f64) -> impl Fn(i64) -> f32 + Copy {
    move |sample| {
        let since = |steps| {
            let ages = times(steps).map(move |time| sample as f64 / rate - time);
            ages.filter(|age| (0.0..1.0).contains(age))
        };
        let hats = since(&HATS).map(|age| hat(age, sample));
        since(&KICKS).map(kick).chain(hats).sum::<f64>() as f32
    }
}

fn loop_frames(rate: f64) -> usize {
    (rate * (LEAD_SECONDS + 16.0 * BARS as f64 * SIXTEENTH_SECONDS)) as usize
}

fn play_loop(assignments: &str, rate: f64, blocks: &[usize]) -> Take {
    let mut rig = Rig::at_rate(rate, &patch(assignments)).hearing(drum_loop(rate));
    rig.play_in(loop_frames(rate), blocks).cut()
}

/// The samples on which a lane jumps to exactly `value`.
fn jumps_to(value: f32, values: &[f32]) -> Vec<usize> {
    jumps(values).into_iter().filter(|&sample| values[sample] == value).collect()
}

#[track_caller]
fn assert_one_for_each(steps: &[usize], samples: &[usize], rate: f64, delay: f64, case: &str) {
    let found = Vec::from_iter(samples.iter().map(|&sample| sample as f64 / rate));
    let is_in_time = |(time, found): (f64, &f64)| (0.0..delay).contains(&(found - time));
    assert!(
        found.len() == BARS * steps.len() && times(steps).zip(&found).all(is_in_time),
        "{case} at {rate} Hz: {found:?}"
    );
}

#[test]
fn a_lane_restarts_on_each_kick_and_on_no_hi_hat() {
    for (choice, delay) in [
        ("lane1.react.band=bass", DELAY_SECONDS),
        ("lane1.react.band=sub", DELAY_SECONDS),
        ("lane1.react.threshold_db=-20", DELAY_SECONDS),
        ("lane1.react.band=bass lane1.react.threshold_db=-30", DELAY_SECONDS),
        // The kick's pitch takes a while to fall into the sub band.
        ("lane1.react.band=sub lane1.react.threshold_db=-24", 0.06),
    ] {
        for rate in [22_050.0, 44_100.0, 48_000.0, 96_000.0] {
            let assignments = format!("{RESTARTING} {choice}");
            let restarts = [&[512][..], &[1, 37, 0, 4096]]
                .map(|blocks| jumps_to(0.0, &play_loop(&assignments, rate, blocks).values[0]));
            assert_one_for_each(&KICKS, &restarts[0], rate, delay, choice);
            assert_eq!(restarts[0], restarts[1], "{choice} at {rate} Hz");
        }
    }
}

#[test]
fn with_once_a_lane_plays_one_envelope_for_each_kick() {
    // A saw that falls from 1 to 0 in a sixteenth note, and would then start again.
    let falling = "lane1.restart=onset lane1.react.band=bass lane1.source=wave lane1.wave.shape=saw
        lane1.wave.steps=1 lane1.min=1 lane1.max=0";
    let values = &play_loop(&format!("{falling} lane1.once=1"), RATE, &[512]).values[0];
    let starts = jumps_to(1.0, values);
    assert_one_for_each(&KICKS, &starts, RATE, DELAY_SECONDS, "once");
    let length = (SIXTEENTH_SECONDS * RATE) as usize;
    for (sample, &value) in values.iter().enumerate() {
        let age = starts.iter().rfind(|&&start| start <= sample).map(|start| sample - start);
        let expected = age.map_or(0.0, |age| (1.0 - age as f32 / length as f32).max(0.0));
        assert!((value - expected).abs() < 1e-5, "{value} at {sample}, not {expected}");
    }
}

#[test]
fn lanes_on_one_input_pick_the_kicks_the_hi_hats_and_every_hit() {
    let lanes = ["bass", "high", "all"].into_iter().zip(1..).map(|(band, lane)| {
        let own = format!("{RESTARTING} lane1.on=on lane1.react.band={band} ");
        own.replace("lane1", &format!("lane{lane}"))
    });
    let lanes: String = lanes.collect();
    let either = Vec::from_iter((0..16).filter(|step| KICKS.contains(step) || HATS.contains(step)));
    for rate in [44_100.0, 96_000.0] {
        let take = play_loop(&lanes, rate, &[512]);
        for (values, steps) in take.values.iter().zip([&KICKS[..], &HATS, &either]) {
            assert_one_for_each(steps, &jumps_to(0.0, values), rate, DELAY_SECONDS, "three lanes");
        }
    }
}

#[test]
fn the_onset_feature_pulses_on_the_same_hits_as_a_restart() {
    for choice in ["lane1.react.band=bass", "lane1.react.threshold_db=-20"] {
        let take =
            play_loop(&format!("{FOLLOWING} lane1.react.feature=onset {choice}"), RATE, &[64]);
        let pulse = &take.values[0];
        let rises = Vec::from_iter(jumps(pulse).into_iter().filter(|&i| pulse[i] > pulse[i - 1]));
        assert_one_for_each(&KICKS, &rises, RATE, DELAY_SECONDS, choice);
        let restarting = play_loop(&format!("{RESTARTING} {choice}"), RATE, &[64]);
        assert_eq!(rises, jumps_to(0.0, &restarting.values[0]));
    }
}

/// How many times a lane restarts in a second of `input`, not counting its first 0.2 s.
fn restarts(assignments: &str, input: impl Fn(i64) -> f32 + Copy + 'static) -> usize {
    let mut rig = Rig::new(&patch(&format!("{RESTARTING} {assignments}"))).hearing(input);
    rig.play(9600).cut();
    jumps_to(0.0, &rig.play(38_400).cut().values[0]).len()
}

#[test]
fn a_tone_is_a_hit_in_its_own_band_if_it_peaks_above_the_threshold() {
    let tones = [("sub", 35.0), ("bass", 140.0), ("low-mid", 370.0), ("mid", 1000.0)];
    let tones = [&tones[..], &[("high-mid", 3500.0), ("high", 9000.0)]].concat();
    for &(own_band, hz) in &tones {
        let tone = move |n| if n < 24_000 { 0.0 } else { sine(hz, RATE, amplitude(-12.0))(n) };
        for band in tones.iter().map(|tone| tone.0).chain(["all"]) {
            let counts = [-13.5, -10.5].map(|db| {
                restarts(&format!("lane1.react.band={band} lane1.react.threshold_db={db}"), tone)
            });
            let is_in_band = band == own_band || band == "all";
            assert_eq!(counts, [usize::from(is_in_band), 0], "{hz} Hz in {band}");
        }
    }
}

#[test]
fn a_quiet_hit_does_not_borrow_the_level_of_a_loud_bass_note() {
    let input = |n: i64| {
        let hat = if n < 24_000 { 0.0 } else { hat((n - 24_000) as f64 / RATE, n) };
        sine(80.0, RATE, 0.5)(n) + hat as f32
    };
    let counts = [-50, -20].map(|db| restarts(&format!("lane1.react.threshold_db={db}"), input));
    assert_eq!(counts, [1, 0]);
}

#[test]
fn a_band_neither_borrows_the_level_of_a_steady_note_nor_is_hidden_by_its_neighbour() {
    let counts = |steady: (f64, f64), struck: (f64, f64)| {
        let [steady, struck] = [steady, struck].map(|(hz, peak)| sine(hz, RATE, peak));
        let input = move |n| steady(n) + if n < 24_000 { 0.0 } else { struck(n) };
        ["sub", "bass"].map(|band| {
            restarts(&format!("lane1.react.band={band} lane1.react.threshold_db=-20"), input)
        })
    };
    assert_eq!(counts((35.0, 0.2), (190.0, 0.7)), [0, 1]);
    assert_eq!(counts((190.0, 0.5), (35.0, 0.3)), [1, 0]);
}

#[test]
fn a_kick_is_found_in_the_long_tail_of_a_softer_one() {
    let ringing = |start: i64, n: i64| {
        let age = (n - start).max(0) as f64 / RATE;
        kick(age) * (age / 0.07 - age / 0.12).exp()
    };
    for band in ["sub", "bass"] {
        for gap in (6000..7000).step_by(200) {
            let input = move |n| (0.5 * ringing(12_000, n) + ringing(12_000 + gap, n)) as f32;
            assert_eq!(restarts(&format!("lane1.react.band={band}"), input), 2, "{band}, {gap}");
        }
    }
}

#[test]
fn two_equal_kicks_a_sixteenth_apart_are_two_hits_in_the_bass() {
    for gap in (6000..7000).step_by(200) {
        let since = |start: i64, n: i64| (n - start).max(0) as f64 / RATE;
        let input = move |n| (kick(since(12_000, n)) + kick(since(12_000 + gap, n))) as f32;
        assert_eq!(restarts("lane1.react.band=bass", input), 2, "{gap} samples apart");
    }
}

#[test]
fn a_hi_hat_just_before_a_kick_does_not_hide_it() {
    for choice in ["lane1.react.band=bass", "lane1.react.threshold_db=-20"] {
        for gap in [500, 1500, 2500, 3500] {
            let input = move |n: i64| {
                let age = |start: i64| (n >= start).then(|| (n - start) as f64 / RATE);
                let hat = age(24_000 - gap).map_or(0.0, |age| hat(age, n));
                (hat + age(24_000).map_or(0.0, kick)) as f32
            };
            assert_eq!(restarts(choice, input), 1, "{choice}, {gap} samples apart");
        }
    }
}

#[test]
fn changing_the_band_or_the_threshold_in_a_steady_sound_is_no_hit() {
    let chord = |n| [40.0, 140.0, 1000.0, 9000.0].map(|hz| sine(hz, RATE, 0.2)(n)).iter().sum();
    let mut settings = patch(RESTARTING);
    let mut rig = Rig::new(&settings).hearing(chord);
    assert_eq!(jumps_to(0.0, &rig.play(24_000).cut().values[0]).len(), 1);
    for change in
        "threshold_db=-40 band=sub band=bass threshold_db=-3 threshold_db=-70 band=mid band=all"
            .split(' ')
    {
        settings = edited(settings, &format!("lane1.react.{change}"));
        rig.engine.set(&settings);
        assert!(!rig.play(24_000).cut().values[0].contains(&0.0), "{change}");
    }
}

#[test]
fn a_threshold_just_above_the_lowest_changes_no_sample() {
    let onset = format!("{FOLLOWING} lane1.react.feature=onset");
    let [lowest, raised] = [-70.0, -69.9].map(|db| {
        let settings = patch(&format!("{onset} lane1.react.threshold_db={db}"));
        // The loop fades out, so that some hits are barely found and the last are not.
        let fading = |n| drum_loop(RATE)(n) * amplitude(-20.0 * n as f64 / RATE) as f32;
        Rig::new(&settings).hearing(fading).play(loop_frames(RATE)).cut().values[0].clone()
    });
    assert!((10..20).contains(&jumps_to(1.0, &lowest).len()));
    assert!(lowest == raised);
}

/// The lowest and highest value of a lane that has settled on a tone with this RMS level.
fn opening(settings: &Settings, level_db: f64) -> (f32, f32) {
    let tone = sine(750.0, RATE, 2_f64.sqrt() * amplitude(level_db));
    let take = Rig::new(settings).hearing(tone).play(9600).cut();
    take.values[0][4800..].iter().fold((1.0, 0.0), |(low, high), &at| (at.min(low), at.max(high)))
}

#[test]
fn a_follower_stays_shut_at_minus_24_dbfs_and_is_fully_open_at_minus_12() {
    let settings = patch(&format!("{FOLLOWING} lane1.react.low=0.5 lane1.react.high=0.9"));
    for (level_db, wanted) in [(-24.0, 0.0), (-21.0, 0.25), (-18.0, 0.5), (-12.0, 1.0)] {
        let (low, high) = opening(&settings, level_db);
        assert!((low - wanted).abs() < 1e-5 && (high - wanted).abs() < 1e-5, "{level_db} dBFS");
    }
    assert_eq!([-30.0, -24.01].map(|db| opening(&settings, db)), [(0.0, 0.0); 2]);
    assert_eq!([-11.99, -3.0].map(|db| opening(&settings, db)), [(1.0, 1.0); 2]);
}

#[test]
fn a_high_that_is_not_above_low_makes_a_switch_at_low() {
    for high in [0.5, 0.2] {
        let settings = patch(&format!("{FOLLOWING} lane1.react.low=0.5 lane1.react.high={high}"));
        assert_eq!([-24.1, -23.9].map(|db| opening(&settings, db)), [(0.0, 0.0), (1.0, 1.0)]);
    }
}

#[test]
fn a_narrow_range_opens_and_closes_at_the_pace_of_attack_and_release() {
    let timed = format!("{FOLLOWING} lane1.react.attack_ms=100 lane1.react.release_ms=500");
    let [whole, narrow] = ["", "lane1.react.low=0.5 lane1.react.high=0.6"].map(|range| {
        let mut rig = Rig::new(&patch(&format!("{timed} {range}")))
            .hearing(|n| if n < 25_600 { 2.0 } else { 0.0 });
        rig.play(50_000).cut().values[0].clone()
    });
    assert!(whole[25_000] > 0.99 && whole == narrow);
}

#[test]
fn the_snapshot_reads_each_level_in_the_decibels_that_its_feature_states() {
    let levels =
        Feature::ALL.into_iter().filter_map(|feature| Some((feature, feature.range_db()?)));
    let levels = Vec::from_iter(levels);
    let pitches = [750.0, 35.0, 140.0, 370.0, 1000.0, 3500.0, 9000.0];
    assert_eq!(levels.len(), pitches.len());
    for ((feature, (bottom, top)), hz) in levels.into_iter().zip(pitches) {
        let words =
            format!("{FOLLOWING} lane1.react.low=0.95 lane1.react.feature={}", feature.name());
        let tone = sine(hz, RATE, 2_f64.sqrt() * amplitude(-30.0));
        let lane = Rig::new(&patch(&words)).hearing(tone).play(9600).engine.snapshot().lanes[0];
        let read = bottom + f64::from(lane.feature) * (top - bottom);
        assert!((read + 30.0).abs() < 0.5 && lane.value == 0.0, "{feature:?} reads {read} dBFS");
    }
}

#[test]
fn the_snapshot_has_the_peak_of_the_latest_hit_even_if_it_did_not_count() {
    for choice in ["", "lane1.react.band=mid lane1.react.threshold_db=-6"] {
        let bursts = |n: i64| {
            let (peak, seconds) = (if n < 24_000 { 0.4 } else { 0.1 }, (n % 24_000) as f64 / RATE);
            sine(1000.0, RATE, peak * ((0.2 - seconds) / 0.1).clamp(0.0, 1.0))(n)
        };
        let mut rig = Rig::new(&patch(&format!("{RESTARTING} {choice}"))).hearing(bursts);
        for peak in [0.4, 0.1] {
            let read = rig.play(24_000).engine.snapshot().lanes[0].hit_peak;
            assert!((read / peak - 1.0).abs() < 0.02, "{choice}: {read} for {peak}");
        }
    }
}
