//! How the values are distributed. Everything is a function of its seeds, so nothing here is flaky.

use fermata_dsp::Settings;

use crate::lanes::held;
use crate::rig::{edited, patch};

/// QS is given many levels: with a few dozen values in all, two seeds correlate by chance.
const RANDOM_SOURCES: [&str; 7] = [
    "sm",
    "sm lane1.edition=classic",
    "tm",
    "qs lane1.qs.min_levels=200 lane1.qs.max_levels=400",
    "bd",
    "rline",
    "noise",
];

fn mean(values: &[f64]) -> f64 {
    assert!(!values.is_empty(), "no values to average");
    values.iter().sum::<f64>() / values.len() as f64
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let covariance = |a: &[f64], b: &[f64]| {
        mean(&a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<_>>()) - mean(a) * mean(b)
    };
    let correlation = covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt();
    // A constant series gives NaN, which a caller's `max` would silently drop.
    assert!(correlation.is_finite());
    correlation
}

fn changes(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| f64::from(pair[0] != pair[1])).collect()
}

/// The share of the values in each fifth of the range.
fn histogram(assignments: &str) -> [f64; 5] {
    let values = held(&patch(assignments), 0, 0..40_000);
    std::array::from_fn(|bin| {
        mean(
            &values
                .iter()
                .map(|value| f64::from(((value * 5.0) as usize).min(4) == bin))
                .collect::<Vec<_>>(),
        )
    })
}

#[test]
fn default_lanes_are_uncorrelated() {
    let lanes: Vec<_> = (0..4).map(|lane| held(&Settings::default(), lane, 0..40_000)).collect();
    for (a, b) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        assert!(correlation(&lanes[a], &lanes[b]).abs() < 0.03, "lanes {a} and {b}");
    }
}

#[test]
fn neighbouring_seeds_are_unrelated_and_not_shifted_copies() {
    for source in RANDOM_SOURCES {
        for (key, seed) in [
            ("lane1.value_seed", 0),
            ("lane1.value_seed", 1),
            ("lane1.value_seed", 65_534),
            ("seed", 0),
            ("seed", 7),
        ] {
            let [a, b] = [seed, seed + 1].map(|seed| {
                held(&patch(&format!("lane1.source={source} {key}={seed}")), 0, 0..12_000)
            });
            for shift in 0..4 {
                let worst = correlation(&a[shift..], &b[..12_000 - shift])
                    .abs()
                    .max(correlation(&b[shift..], &a[..12_000 - shift]).abs());
                assert!(worst < 0.12, "{source}, {key} {seed}, shift {shift}: {worst}");
            }
        }
    }
}

#[test]
fn the_value_seed_leaves_the_jumps_in_place_and_the_rhythm_seed_moves_them() {
    for source in ["sm", "tm", "qs", "qs lane1.qs.wave=noise", "bd"] {
        let values =
            |seeds: &str| held(&patch(&format!("lane1.source={source} {seeds}")), 0, -3000..3000);
        let (plain, revalued) = (values(""), values("lane1.value_seed=5"));
        assert!(changes(&plain) == changes(&revalued), "{source}");
        assert!(plain.iter().zip(&revalued).all(|(a, b)| a != b), "{source}");
        assert!(changes(&plain) != changes(&values("lane1.rhythm_seed=5")), "{source}");
    }
}

#[test]
fn spread_narrows_or_widens_the_histogram() {
    assert!(histogram("").iter().all(|share| (share - 0.2).abs() < 0.015), "{:?}", histogram(""));
    let [narrow, wide] = ["lane1.spread=-0.6", "lane1.spread=0.6"].map(histogram);
    assert!(narrow[0] + narrow[4] == 0.0 && narrow[2] > 0.45);
    assert!(wide[0] > 0.28 && wide[4] > 0.28 && wide[2] < 0.1);
    assert_eq!(histogram("lane1.spread=-1")[2], 1.0);
    assert!(
        held(&patch("lane1.spread=1"), 0, 0..1000)
            .iter()
            .all(|&value| value == 0.0 || value == 1.0)
    );
}

#[test]
fn bias_tilts_the_histogram_even_of_the_extremes() {
    let [low, high] = ["lane1.bias=-0.4", "lane1.bias=0.4"].map(histogram);
    assert!(high.is_sorted() && low.iter().rev().is_sorted() && low[0] > 0.4 && high[4] > 0.4);
    assert!((histogram("lane1.spread=1 lane1.bias=0.5")[4] - 0.8).abs() < 0.02);
}

#[test]
fn variation_redraws_its_share_of_whole_holds_on_each_pass() {
    let looped = patch("lane1.loop.steps=64");
    let window = held(&looped, 0, 0..64);
    assert!(held(&looped, 0, -6400..6400) == window.repeat(200));

    let varied = held(&edited(looped, "lane1.loop.variation=0.25"), 0, -6400..6400);
    let starts: Vec<_> = (0..64).filter(|&i| i == 0 || window[i] != window[i - 1]).collect();
    let redrawn: Vec<_> = varied
        .chunks(64)
        .flat_map(|pass| starts.iter().map(|&i| f64::from(pass[i] != window[i])))
        .collect();
    assert!((mean(&redrawn) - 0.25).abs() < 0.02, "{}", mean(&redrawn));
    assert!(varied.chunks(64).all(|pass| changes(pass) == changes(&window)));
    assert!(
        correlation(&redrawn[starts.len()..], &redrawn[..redrawn.len() - starts.len()]).abs()
            < 0.05
    );
}
