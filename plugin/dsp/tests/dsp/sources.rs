//! The characters of the walk, the attractor and the automaton, over fixed seeds.

use crate::lanes::held;
use crate::rig::patch;

fn source(keys: &str, steps: std::ops::Range<i64>) -> Vec<f64> {
    held(&patch(&format!("lane1.source={keys}")), 0, steps)
}

fn range(values: &[f64]) -> f64 {
    assert!(!values.is_empty(), "no values to measure");
    values.iter().fold(0.0, |most: f64, &value| most.max(value))
        - values.iter().fold(1.0, |least: f64, &value| least.min(value))
}

#[test]
fn a_walk_takes_steps_of_its_stride_and_covers_the_range() {
    for stride in [0.03, 0.08, 0.2] {
        let values = source(&format!("walk lane1.walk.stride={stride}"), -50_000..50_000);
        let steps: Vec<_> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        let usual = (steps.iter().map(|step| step * step).sum::<f64>() / steps.len() as f64).sqrt();
        assert!((0.85..1.02).contains(&(usual / stride)), "{stride}: {usual}");
        assert!(steps.iter().all(|&step| step < 4.5 * stride));
        for tenth in 0..10 {
            let share =
                values.iter().filter(|&&value| (value * 10.0) as i32 == tenth).count() as f64 / 1e5;
            assert!((0.075..0.125).contains(&share), "{stride}: {share} in tenth {tenth}");
        }
    }
}

#[test]
fn the_attractor_s_phrases_share_an_opening_and_then_part() {
    let apart = |nudge: f64, step: usize| {
        let gaps = (0..50).map(|seed| {
            let values =
                source(&format!("attractor lane1.attractor.nudge={nudge} seed={seed}"), 0..64);
            (values[step] - values[32 + step]).abs()
        });
        gaps.sum::<f64>() / 50.0
    };
    assert!(apart(0.6, 3) < 0.01 && apart(0.6, 30) > 0.15, "{} {}", apart(0.6, 3), apart(0.6, 30));
    assert!(apart(0.0, 31) == 0.0 && apart(1.0, 3) > 0.15);
}

#[test]
fn the_attractor_never_collapses_to_a_point() {
    for (seed, nudge, axis) in
        (0..300).map(|seed| (seed, f64::from(seed % 11) / 10.0, ["x", "y"][seed as usize % 2]))
    {
        let keys = format!(
            "attractor lane1.attractor.steps=128 lane1.attractor.nudge={nudge} lane1.attractor.axis={axis} seed={seed}"
        );
        for phrase in source(&keys, 1 << 40..(1 << 40) + 512).chunks(128) {
            assert!(range(&phrase[96..]) > 0.3 && range(phrase) > 0.7, "{keys}");
        }
    }
}

#[test]
fn life_is_still_alive_after_a_million_steps() {
    for rule in ["conway", "day-and-night"] {
        for births in [1, 3] {
            let keys = format!(
                "life lane1.life.rule={rule} lane1.life.births={births} lane1.life.passes=64 lane1.life.fade=0"
            );
            let values = source(&keys, 1 << 20..(1 << 20) + 40 * 1024);
            let alive = |passes: std::ops::Range<usize>| {
                let cells = values
                    .chunks(1024)
                    .flat_map(|phrase| &phrase[16 * passes.start..16 * passes.end]);
                cells.sum::<f64>() / (40 * 16 * passes.len()) as f64
            };
            assert!((0.25..0.35).contains(&alive(0..1)), "{keys}: {}", alive(0..1));
            assert!(alive(48..64) > 0.015 * f64::from(births), "{keys}: {}", alive(48..64));
        }
    }
}

#[test]
fn a_dead_cell_fades_with_each_pass() {
    let values = source("life", 0..512);
    let pairs = values.iter().zip(&values[16..]);
    assert!(pairs.clone().all(|(before, now)| *now == 1.0 || *now == before * 0.92));
    assert!(pairs.filter(|(_, now)| (0.1..0.9).contains(*now)).count() > 100);
}
