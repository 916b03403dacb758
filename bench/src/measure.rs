//! Timing, and the table that it goes into.

use std::time::Instant;

use crate::{BLOCK, RATE};

/// Samples in one timed batch: 11 seconds of sound, so that it takes in many holds.
const BATCH_SAMPLES: usize = 1 << 19;
const ROUNDS: usize = 81;
/// Other work on the processor only ever slows a batch, so the quick ones say the most.
const QUICK_PERCENT: f64 = 10.0;
/// The length of the blocks that are held to their deadline.
pub const DEADLINE_FRAMES: usize = 64;

/// On a cache line, as a host's buffers are, so that neither side is timed on split stores.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Samples(pub [f32; BLOCK]);

/// Some work, and how many samples one call of it covers.
pub struct Work<'a>(pub usize, pub Box<dyn FnMut() + 'a>);

impl<'a> Work<'a> {
    pub fn new(samples: usize, call: impl FnMut() + 'a) -> Self {
        Self(samples, Box::new(call))
    }

    fn nanoseconds_a_sample(&mut self) -> f64 {
        let start = Instant::now();
        (0..BATCH_SAMPLES / self.0).for_each(|_| self.1());
        start.elapsed().as_secs_f64() * 1e9 / BATCH_SAMPLES as f64
    }
}

/// What our figure should be beside the baseline's.
#[derive(Clone, Copy)]
pub enum Target {
    AtMostTimes(f64),
    TimesFaster(f64),
    AtMostPercent(f64),
}

/// Times all the work in turn, so that it meets the same machine. For each entrant it returns the
/// nanoseconds a sample of the fastest among its ways of doing the work.
pub fn time<const N: usize>(mut entrants: [Vec<Work<'_>>; N]) -> [f64; N] {
    let mut times = entrants.each_ref().map(|ways| vec![Vec::new(); ways.len()]);
    for _ in 0..ROUNDS {
        for (way, times) in entrants.iter_mut().flatten().zip(times.iter_mut().flatten()) {
            times.push(way.nanoseconds_a_sample());
        }
    }
    times.map(|ways| {
        ways.into_iter().map(|way| percentile(way, QUICK_PERCENT)).fold(f64::MAX, f64::min)
    })
}

/// Times ours beside a baseline that serves no other row.
pub fn race(
    name: &str,
    ours: Work<'_>,
    baseline_name: &str,
    baseline: Vec<Work<'_>>,
    target: Target,
) {
    let [ours, baseline] = time([vec![ours], baseline]);
    print_row(name, ours, baseline_name, baseline, "ns", target);
}

pub fn percentile(mut values: Vec<f64>, percent: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * percent / 100.0).ceil() as usize]
}

pub fn print_heading() {
    println!("| Work | Ours | Baseline | Its figure | Ratio | Target | Met |");
    println!("|---|---|---|---|---|---|---|");
}

pub fn print_budget(name: &str, ours: f64, budget: f64, unit: &str) {
    print_row(name, ours, "the budget", budget, unit, Target::AtMostPercent(100.0));
}

/// A row for each percentile of some blocks' times, with the most of the deadline that it may take.
pub fn print_deadline(name: &str, microseconds: Vec<f64>, limits: &[(f64, f64)]) {
    let deadline = DEADLINE_FRAMES as f64 / RATE * 1e6;
    for (place, &(percent, most)) in limits.iter().enumerate() {
        let name =
            format!("{}, {percent}th percentile", if place == 0 { name } else { "The same" });
        let time = percentile(microseconds.clone(), percent);
        print_row(&name, time, "its deadline", deadline, "µs", Target::AtMostPercent(most));
    }
}

/// Prints one of the cases among which the worst is sought, if `FERMATA_BENCH_ALL` is set.
pub fn show_case(microseconds: f64, case: &str) {
    if std::env::var_os("FERMATA_BENCH_ALL").is_some() {
        eprintln!("{microseconds:8.1} µs  {case}");
    }
}

pub fn print_row(
    name: &str,
    ours: f64,
    baseline_name: &str,
    baseline: f64,
    unit: &str,
    target: Target,
) {
    let ratio = ours / baseline;
    let (result, wanted, met) = match target {
        Target::AtMostTimes(most) => {
            (format!("{ratio:.2} times"), format!("at most {most}"), ratio <= most)
        }
        Target::TimesFaster(least) => (
            format!("{:.1} times faster", ratio.recip()),
            format!("{least} or more"),
            ratio * least <= 1.0,
        ),
        Target::AtMostPercent(most) => {
            (format!("{:.1} %", ratio * 100.0), format!("at most {most} %"), ratio * 100.0 <= most)
        }
    };
    let figure = |value: f64| {
        format!("{value:.*} {unit}", (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize)
    };
    let met = if met { "yes" } else { "**no**" };
    println!(
        "| {name} | {} | {baseline_name} | {} | {result} | {wanted} | {met} |",
        figure(ours),
        figure(baseline)
    );
}
