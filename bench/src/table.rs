//! Prints the results as a Markdown table, which is the one in `docs/performance.md`.

use crate::RATE;
use crate::measure::{Time, Work, percentile, time};

/// The size of the blocks whose time is compared with their deadline: the time that they play for.
pub const DEADLINE_FRAMES: usize = 64;

/// The target for Fermata's figure, relative to the baseline's.
#[derive(Clone, Copy)]
pub enum Target {
    AtMostTimes(f64),
    TimesFaster(f64),
    AtMostPercent(f64),
    /// The row is there to explain another, and is not judged.
    None,
}

impl Target {
    /// Formats the `ratio` of Fermata's figure to the baseline's in the same terms as the target.
    fn show(self, ratio: f64) -> String {
        match self {
            Self::AtMostTimes(_) | Self::None => format!("{ratio:.2} times"),
            Self::TimesFaster(_) => format!("{} times faster", figure(ratio.recip())),
            Self::AtMostPercent(_) => format!("{} %", figure(ratio * 100.0)),
        }
    }
}

/// Formats `value` with about three significant digits, and at most three decimals.
fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize)
}

pub fn print_heading() {
    println!(
        "| What is measured | Fermata | Compared with | Baseline | Ratio | Target | Met | Ratio of quickest pieces |"
    );
    println!("|---|---|---|---|---|---|---|---|");
}

/// Times Fermata against a baseline that no other row uses, and prints the row.
pub fn race(name: &str, ours: Work<'_>, peer: &str, baseline: Vec<Work<'_>>, target: Target) {
    let [ours, baseline] = time([vec![ours], baseline]);
    print_times(name, ours, peer, baseline, target);
}

/// Prints both medians, their ratio and whether it meets the target. The ratio of the quickest
/// pieces comes last, and is not judged.
pub fn print_times(name: &str, ours: Time, peer: &str, baseline: Time, target: Target) {
    let cells = cells(name, ours.median, peer, baseline.median, "ns", target);
    println!("{cells} {} |", target.show(ours.quickest / baseline.quickest));
}

pub fn print_budget(name: &str, ours: f64, budget: f64, unit: &str) {
    println!("{} |", cells(name, ours, "the budget", budget, unit, Target::AtMostPercent(100.0)));
}

/// Prints a row for each of `limits`. A limit is a percentile of the blocks' times, and the
/// percentage of the deadline that this time may take.
pub fn print_deadline(name: &str, microseconds: Vec<f64>, limits: &[(f64, f64)]) {
    let deadline_ms = DEADLINE_FRAMES as f64 / RATE * 1e3;
    for (place, &(percent, most)) in limits.iter().enumerate() {
        let name = if place == 0 { name } else { "The same block" };
        let name = if percent == 50.0 {
            format!("{name}, median")
        } else {
            format!("{name}, {percent}th percentile")
        };
        let time_ms = percentile(microseconds.clone(), percent) / 1e3;
        let target = Target::AtMostPercent(most);
        println!("{} |", cells(&name, time_ms, "the block's deadline", deadline_ms, "ms", target));
    }
}

/// Prints a figure that has no baseline and no target.
pub fn print_figure(name: &str, value: f64, unit: &str) {
    println!("| {name} | {} {unit} | | | | none | | |", figure(value));
}

/// Prints the time of one candidate for the worst case, if `FERMATA_BENCH_ALL` is set.
pub fn show_case(microseconds: f64, case: &str) {
    if std::env::var_os("FERMATA_BENCH_ALL").is_some() {
        eprintln!("{microseconds:8.1} µs  {case}");
    }
}

fn cells(name: &str, ours: f64, peer: &str, baseline: f64, unit: &str, target: Target) -> String {
    let ratio = ours / baseline;
    let verdict = |is_met: bool| if is_met { "yes" } else { "**no**" };
    let (wanted, met) = match target {
        Target::AtMostTimes(most) => (format!("at most {most}"), verdict(ratio <= most)),
        Target::TimesFaster(least) => (format!("at least {least}"), verdict(ratio * least <= 1.0)),
        Target::AtMostPercent(most) => {
            (format!("at most {most} %"), verdict(ratio * 100.0 <= most))
        }
        Target::None => ("none".to_owned(), ""),
    };
    let (ours, baseline, ratio) = (figure(ours), figure(baseline), target.show(ratio));
    format!("| {name} | {ours} {unit} | {peer} | {baseline} {unit} | {ratio} | {wanted} | {met} |")
}
