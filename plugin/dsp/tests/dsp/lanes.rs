//! What each stage of a lane does, against a model written out in the test.

use fermata_dsp::generators::{Fpsr, Generator, RLine, Sm, Tm};
use fermata_dsp::settings::Bank;
use fermata_dsp::{Pattern, Settings};

use crate::rig::{Rig, STEP, edited, jumps, largest_gap, patch, steepest};

pub fn held(settings: &Settings, lane: usize, steps: std::ops::Range<i64>) -> Vec<f64> {
    let pattern = Pattern::new(settings, lane);
    steps.map(|step| pattern.held(step)).collect()
}

fn lane_1(assignments: &str, steps: std::ops::Range<i64>) -> Vec<f64> {
    held(&patch(assignments), 0, steps)
}

#[test]
fn a_loop_repeats_its_window_in_both_directions() {
    let window = lane_1("", 37..44);
    assert_eq!(lane_1("lane1.loop.steps=7 lane1.loop.start=37", -5..58), window.repeat(9));
}

#[test]
fn unhashed_sm_climbs_a_staircase() {
    let sm = Fpsr::new(Sm::default());
    let stairs: Vec<_> =
        (-40..40).map(|step| sm.state(step).rem_euclid(16) as f64 / 16.0).collect();
    assert_eq!(lane_1("lane1.hashed=off lane1.stair_steps=16", -40..40), stairs);
}

#[test]
fn rise_and_fall_keep_the_phrases_highest_and_lowest_so_far() {
    let source = lane_1("", -24..24);
    for (rule, pick) in [("rise", f64::max as fn(f64, f64) -> f64), ("fall", f64::min)] {
        let so_far = |phrase: &[f64]| {
            (1..=12).map(|n| phrase[..n].iter().copied().reduce(pick).unwrap()).collect::<Vec<_>>()
        };
        assert_eq!(
            lane_1(&format!("lane1.rule={rule} lane1.phrase=12"), -24..24),
            source.chunks(12).flat_map(so_far).collect::<Vec<_>>()
        );
    }
}

#[test]
fn phrases_count_from_the_start_of_the_loop() {
    let ruled =
        lane_1("lane1.rule=rise lane1.phrase=8 lane1.loop.steps=20 lane1.loop.start=3", 3..43);
    let source = lane_1("", 3..23);
    assert!([0, 8, 16].into_iter().all(|i| ruled[i] == source[i]));
    assert!(ruled[..20].chunks(8).all(|phrase| phrase.is_sorted()) && ruled[..20] == ruled[20..]);
}

#[test]
fn threshold_accepts_only_what_reaches_the_linked_lanes_source() {
    let plain = patch("lane1.source=bd lane1.rule=fall lane1.loop.steps=3 lane1.division=1/1");
    let (bar, own) = (lane_1("lane1.source=bd", 0..64), held(&plain, 1, 0..64));
    let mut expected = own.clone();
    (1..64).filter(|&i| i % 16 != 0 && own[i] < bar[i]).for_each(|i| expected[i] = expected[i - 1]);
    assert_ne!(expected, own);
    assert_eq!(
        held(
            &edited(plain, "lane2.rule=threshold lane2.link.lane=1 lane2.link.amount=0"),
            1,
            0..64
        ),
        expected
    );
}

#[test]
fn time_links_nest_through_a_chain_of_lanes_that_are_off() {
    let settings = patch(
        "lane1.on=off lane1.source=tm lane1.loop.steps=2 lane2.link.lane=1 lane2.link.amount=0.5 lane3.link.lane=2 lane3.link.amount=0.25
         lane2.rhythm_seed=0 lane2.value_seed=0 lane3.rhythm_seed=0 lane3.value_seed=0",
    );
    let (sm, tm) = (Fpsr::new(Sm::default()), Fpsr::new(Tm::default()));
    let second = |step: i64| sm.value(step + (32.0 * tm.value(step)) as i64);
    let third: Vec<_> =
        (-200..200).map(|step| sm.value(step + (16.0 * second(step)) as i64)).collect();
    assert_eq!(held(&settings, 2, -200..200), third);
}

#[test]
fn each_mixing_link_combines_the_two_values_before_the_range() {
    let plain = patch("lane1.source=rline lane1.max=0.8 lane2.on=on lane2.division=1/32");
    let alone = Rig::new(&plain).play(8 * STEP).cut().values;
    type Mix = fn(f32, f32) -> f32;
    let modes: [(&str, Mix); 6] = [
        ("add", |a, b| a + b),
        ("multiply", |a, b| a * b),
        ("difference", |a, b| (a - b).abs()),
        ("min", f32::min),
        ("max", f32::max),
        ("morph", |_, b| b),
    ];
    for (mode, whole) in modes {
        let linked = edited(
            plain,
            &format!(
                "lane1.on=off lane2.link.lane=1 lane2.link.mode={mode} lane2.link.amount=0.75 lane2.min=1 lane2.max=0"
            ),
        );
        let expected: Vec<_> = (alone[1].iter().zip(&alone[0]))
            .map(|(&own, &other)| 1.0 - (own * 0.25 + whole(own, other) * 0.75).min(1.0))
            .collect();
        assert!(
            largest_gap(&Rig::new(&linked).play(8 * STEP).cut().values[1], &expected) < 1e-6,
            "{mode}"
        );
    }
}

#[test]
fn levels_and_banks_snap_every_value() {
    let distinct = |settings: &Settings| {
        let mut values = held(settings, 0, 0..2000);
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let mut settings = patch("lane1.levels=5");
    assert_eq!(distinct(&settings), [0.0, 0.25, 0.5, 0.75, 1.0]);
    settings.lanes[0].bank = Bank::new(&[0.9, 0.1, 0.4]);
    assert_eq!(distinct(&settings), [0.1, 0.4, 0.9]);
}

#[test]
fn a_move_takes_its_part_of_the_hold_and_arrives() {
    let settings =
        patch("lane1.sm.min_hold=4 lane1.sm.max_hold=4 lane1.move=0.25 lane1.ease=in-quad");
    let values = &Rig::new(&settings).seek(4 * STEP as i64).play(4 * STEP).cut().values[0];
    let [from, to] = [3, 4].map(|step| Pattern::new(&settings, 0).held(step) as f32);
    assert_eq!((values[0], values[STEP], values[4 * STEP - 1]), (from, to, to));
    assert!((values[STEP / 2] - (from + (to - from) / 4.0)).abs() < 1e-6);
}

#[test]
fn to_a_move_a_long_hold_counts_as_256_steps() {
    let settings = patch(
        "lane1.source=tm lane1.tm.period_a=1000 lane1.tm.switch=4096 lane1.move=0.5 lane1.ease=linear lane1.clock=free lane1.rate_hz=4800",
    );
    assert_eq!(jumps(&Rig::new(&settings).play(9000).cut().values[0]).last(), Some(&1280));
}

#[test]
fn an_rline_lane_passes_through_its_points_and_jitter_only_moves_them() {
    let points = RLine { seed: 12_345 };
    let played = |more: &str| {
        Rig::new(&edited(patch("lane1.source=rline lane1.rline.seed=12345"), more))
            .play(20 * STEP)
            .cut()
            .values[0]
            .clone()
    };
    let (even, jittered) = (played(""), played("lane1.rline.jitter=1"));
    let mut strayed = 0;
    for step in 1..19 {
        let point = points.point(step as i64);
        assert_eq!(even[step * STEP], point);
        assert!(
            jittered[step * STEP - STEP / 2..step * STEP + STEP / 2]
                .iter()
                .any(|value| (value - point).abs() < 1e-3)
        );
        strayed += usize::from((jittered[step * STEP] - point).abs() > 0.01);
    }
    assert!(strayed > 9);
}

#[test]
fn flowing_sources_never_jump_and_sampled_ones_only_jump() {
    let noises = ["value", "gradient", "cell", "sines"]
        .map(|kind| format!("noise lane1.noise.kind={kind} lane1.noise.warp=0.5"));
    for source in
        noises.iter().map(String::as_str).chain(["rline lane1.rline.jitter=0.5", "wave", "keys"])
    {
        let settings =
            patch(&format!("lane1.source={source} lane1.loop.steps=64 lane1.loop.variation=0.3"));
        let flowing = &Rig::new(&settings).play(32 * STEP).cut().values[0];
        assert!(steepest(flowing) < 2e-3, "{source}");
        let (low, high) = flowing
            .iter()
            .fold((1.0, 0.0), |(low, high), &value| (value.min(low), value.max(high)));
        assert!(high - low > 0.6, "{source}");

        let sampled = &Rig::new(&edited(settings, "lane1.sample=on lane1.loop.steps=0"))
            .play(32 * STEP)
            .cut()
            .values[0];
        assert!(
            jumps(sampled).len() > 25 && jumps(sampled).iter().all(|sample| sample % STEP == 0),
            "{source}"
        );
    }
}

#[test]
fn qs_steps_any_of_its_waves_or_leaves_them_smooth() {
    let first_wave = |more: &str| {
        lane_1(
            &format!(
                "lane1.source=qs lane1.hashed=off lane1.qs.freq=0.125 lane1.qs.switch=64 {more}"
            ),
            0..8,
        )
    };
    assert_eq!(
        first_wave("lane1.qs.wave=triangle lane1.qs.quantise=off"),
        [0.0, 0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25]
    );
    assert_eq!(
        first_wave("lane1.qs.wave=saw lane1.qs.min_levels=2 lane1.qs.max_levels=2"),
        [0.0, 0.0, 0.0, 0.0, 0.5, 0.5, 0.5, 0.5]
    );
    assert_eq!(first_wave("lane1.qs.wave=square"), [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    let drawn: Vec<_> = lane_1("lane1.source=keys", 0..16).into_iter().step_by(2).collect();
    assert_eq!(first_wave("lane1.qs.wave=keys lane1.qs.quantise=off"), drawn);
}
