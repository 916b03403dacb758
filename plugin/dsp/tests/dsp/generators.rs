//! The generators as a library: any parameters, any step.

use fermata_dsp::generators::{
    Bd, BitOp, Combine, Ease, Edition, Fpsr, Generator, KeyPoint, Keys, Qs, RLineStream, Salts, Sm,
    Tm,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::strategies::seeded;

fn parameter() -> impl Strategy<Value = i32> {
    prop_oneof![8 => -3..40, 2 => -5000..5000, 1 => select(vec![i32::MIN, i32::MAX]), 1 => any::<i32>()]
}

fn step() -> impl Strategy<Value = i64> {
    let edges = select(vec![0, i64::MIN, i64::MAX, i32::MIN.into(), i32::MAX.into()]);
    prop_oneof![
        any::<i64>(),
        -100_000..100_000_i64,
        (edges, -300..300_i64).prop_map(|(edge, by)| edge.saturating_add(by))
    ]
}

struct Any(Box<dyn Generator>, String);

impl std::fmt::Debug for Any {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.1)
    }
}

fn boxed(generator: impl Generator + std::fmt::Debug + 'static) -> Any {
    let text = format!("{generator:?}");
    Any(Box::new(generator), text)
}

/// Any hashed generator.
fn generator() -> impl Strategy<Value = Any> {
    let form = (0..4, select(Edition::ALL.to_vec()), any::<(bool, u64, u64)>());
    let ops = (select(BitOp::ALL.to_vec()), select(Combine::ALL.to_vec()));
    let speed = || prop_oneof![8 => -0.1..0.2, 1 => any::<f64>(), 1 => select(vec![0.0, f64::NAN, f64::INFINITY])];
    (form, prop::array::uniform9(parameter()), ops, speed(), speed()).prop_map(
        |((kind, edition, (flag, rhythm, value)), n, (op, combine), freq, ratio)| {
            fn with<A>(algorithm: A, edition: Edition, rand: Salts) -> Fpsr<A> {
                Fpsr { algorithm, edition, hashed: true, rand }
            }
            let salts = Salts { rhythm, value };
            match kind {
                0 => boxed(with(
                    Sm {
                        min_hold: n[0],
                        max_hold: n[1],
                        reseed: n[2],
                        inner: n[3],
                        outer: n[4],
                        one_line: flag,
                    },
                    edition,
                    salts,
                )),
                1 => boxed(with(
                    Tm { period_a: n[0], period_b: n[1], switch: n[2], inner: n[3], outer: n[4] },
                    edition,
                    salts,
                )),
                2 => {
                    let [
                        min_levels,
                        max_levels,
                        offset_1,
                        offset_2,
                        level_offset_1,
                        level_offset_2,
                        switch,
                        level_hold_1,
                        level_hold_2,
                    ] = n;
                    let qs = Qs {
                        freq,
                        ratio: ratio * 30.0,
                        min_levels,
                        max_levels,
                        offset_1,
                        offset_2,
                        level_offset_1,
                        level_offset_2,
                        switch,
                        level_hold_1,
                        level_hold_2,
                        quantise: flag,
                        ..Qs::default()
                    };
                    boxed(with(qs, edition, salts))
                }
                _ => {
                    let bd = Bd {
                        block: n[0] % 5000,
                        streams: n[1] % 10,
                        stream_offset: n[2],
                        op,
                        shift: n[3],
                        shift_bits: n[4],
                        combine,
                        value_offset: n[5],
                    };
                    boxed(with(bd, edition, salts))
                }
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_run_equals_its_steps_and_stays_in_range(generator in generator(), first in step()) {
        let mut run = [f64::NAN; 150];
        generator.0.fill(first, &mut run);
        for (i, value) in run.into_iter().enumerate() {
            prop_assert_eq!(value, generator.0.value(first.wrapping_add(i as i64)), "step {}", i);
            prop_assert!((0.0..=1.0).contains(&value));
        }
    }

    #[test]
    fn hold_queries_equal_a_scan(generator in generator(), step in step(), limit in 0..60_u32) {
        let generator = generator.0;
        generator.hold(step, limit);
        let step = step.clamp(i64::MIN + 200, i64::MAX - 200);
        let (hold, value, reach) = (generator.hold(step, limit), generator.value(step), i64::from(limit));
        let (mut start, mut end) = (step, step + 1);
        while start > step - reach && generator.value(start - 1) == value {
            start -= 1;
        }
        while end <= step + reach && generator.value(end) == value {
            end += 1;
        }
        prop_assert_eq!((hold.start, hold.end, hold.value), (start, end, value));
        prop_assert_eq!((hold.open_start, hold.open_end), (!generator.changed(start), !generator.changed(end)));
        prop_assert_eq!(hold.progress(step), (step - start) as f64 / (end - start) as f64);
        prop_assert_eq!(generator.previous_hold(&hold, limit).map(|hold| hold.end), (!hold.open_start).then_some(start));
        prop_assert_eq!(generator.next_hold(&hold, limit).map(|hold| hold.start), (!hold.open_end).then_some(end));
    }

    #[test]
    fn the_rline_stream_stays_in_range_at_any_rate(seed: u32, rates in prop::collection::vec(prop::num::f32::ANY, 20)) {
        let mut stream = RLineStream::new(48_000.0, seed);
        for rate in rates {
            prop_assert!((0.0..=1.0).contains(&stream.tick(0.0, 1.0, rate)));
        }
    }
}

#[test]
fn the_classic_edition_keeps_its_few_values_and_its_long_hold_at_zero() {
    let distinct: std::collections::HashSet<u64> =
        (0..200_000).map(|n| Edition::Classic.rand(n).to_bits()).collect();
    assert_eq!(distinct.len(), 7_324);

    let even = Fpsr::new(Tm { period_a: 8, period_b: 8, ..Tm::default() });
    let (current, classic) =
        (even.hold(0, 99), Fpsr { edition: Edition::Classic, ..even }.hold(0, 99));
    assert_eq!((current.start..current.end, classic.start..classic.end), (0..8, -7..8));
}

#[test]
fn each_ease_has_the_right_ends_and_midpoint() {
    let expo = 31.0 / 1023.0;
    let midpoints = [
        0.5,
        0.25,
        0.75,
        0.5,
        0.125,
        0.875,
        0.5,
        expo,
        1.0 - expo,
        1.0 + expo / 2.0,
        0.765_625,
        0.5,
        0.5,
    ];
    assert_eq!(midpoints.len(), Ease::ALL.len());
    for (ease, midpoint) in Ease::ALL.into_iter().zip(midpoints) {
        assert_eq!((ease.at(0.0), ease.at(1.0)), (0.0, 1.0), "{ease:?}");
        assert!((ease.at(0.5) - midpoint).abs() < 1e-9, "{ease:?} {}", ease.at(0.5));
        let steepest = (0..10_000)
            .map(|i| (ease.at(f64::from(i + 1) / 1e4) - ease.at(f64::from(i) / 1e4)).abs());
        assert!(steepest.fold(0.0, f64::max) < 2e-3, "{ease:?} has a step in it");
    }
}

#[test]
fn a_drawn_curve_jumps_at_twin_points_and_leads_round_to_its_start() {
    let point = |step, value| KeyPoint { step, value, ease: Ease::Linear };
    let keys = Keys::new(8, &[point(6.0, 0.5), point(2.0, 0.0), point(2.0, 1.0), point(9.0, 0.3)]);
    let levels = [0, 2, 4, 6, 7].map(|step| keys.value_at(step - 16, 0.0));
    assert_eq!(levels, [0.25, 1.0, 0.75, 0.5, 0.375]);
    assert!(keys.value_at(1, 0.99) < 0.01);
}
