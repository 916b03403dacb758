//! Timing, and the table that it goes into.

use std::time::Instant;

/// Samples in one timed batch: 11 seconds of sound, so that it takes in many holds.
const BATCH_SAMPLES: usize = 1 << 19;
const ROUNDS: usize = 41;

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

/// Times the two in turn, so that both meet the same machine, and prints their medians.
pub fn race(
    name: &str,
    mut ours: Work<'_>,
    baseline_name: &str,
    mut baseline: Work<'_>,
    target: Target,
) {
    let rounds: Vec<_> = (0..ROUNDS)
        .map(|_| (ours.nanoseconds_a_sample(), baseline.nanoseconds_a_sample()))
        .collect();
    let (ours, baseline) = rounds.into_iter().unzip();
    print_row(
        name,
        percentile(ours, 50.0),
        baseline_name,
        percentile(baseline, 50.0),
        "ns",
        target,
    );
}

pub fn percentile(mut values: Vec<f64>, percent: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * percent / 100.0).ceil() as usize]
}

pub fn print_heading() {
    println!("| Work | Ours | Baseline | Its figure | Ratio | Target | Met |");
    println!("|---|---|---|---|---|---|---|");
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
